FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source \
    && useradd --create-home --uid 10001 bridgeapp

USER 10001
WORKDIR /home/bridgeapp
ENV PYTHONUNBUFFERED=1
EXPOSE 8000
CMD ["bridgeapp", "serve", "--host", "0.0.0.0", "--log-only"]
