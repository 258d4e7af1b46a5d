# Set SECRET_KEY and POSTGRES_PASSWORD in .env; see docs/operations.md.

x-product: &product
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://bridgeapp:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres/bridgeapp
    REDIS_URL: redis://redis:6379/0
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-localhost,127.0.0.1}
    BEHIND_TLS_PROXY: ${BEHIND_TLS_PROXY:-0}
    TIME_ZONE: ${TIME_ZONE:-UTC}
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_healthy

services:
  web:
    <<: *product
    ports:
      - "127.0.0.1:8000:8000"

  worker:
    <<: *product
    command: ["celery", "-A", "bridgeapp", "worker", "--concurrency=2", "--loglevel=info"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: bridgeapp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=bridgeapp"]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--appendonly", "yes"]
    volumes:
      - redis:/data
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s
      retries: 20

volumes:
  postgres:
  redis:
