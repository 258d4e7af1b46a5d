# Set SECRET_KEY and POSTGRES_PASSWORD in .env; see docs/operations.md.

x-service: &service
  restart: unless-stopped
  logging:
    driver: json-file
    options:
      max-size: 20m
      max-file: "10"

x-product: &product
  <<: *service
  build: .
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgresql://bridgeapp:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres:5432/bridgeapp
    REDIS_URL: redis://redis:6379/0
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:-localhost,127.0.0.1}
    # Optional: empty means unset.
    BEHIND_TLS_PROXY: ${BEHIND_TLS_PROXY:-}
    BRIDGEAPP_LANGUAGE: ${BRIDGEAPP_LANGUAGE:-en}
    TIME_ZONE: ${TIME_ZONE:-}
    LOG_FORMAT: ${LOG_FORMAT:-}
    LOG_LEVEL: ${LOG_LEVEL:-}
    JOB_SILENCE_SECONDS: ${JOB_SILENCE_SECONDS:-}
    SWEEP_SECONDS: ${SWEEP_SECONDS:-}
    SHARING_SECONDS: ${SHARING_SECONDS:-}
    MAP_TILES_URL: ${MAP_TILES_URL:-}
    MAP_TILES_CREDIT: ${MAP_TILES_CREDIT:-}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    OIDC_ISSUER: ${OIDC_ISSUER:-}
    OIDC_CLIENT_ID: ${OIDC_CLIENT_ID:-}
    OIDC_CLIENT_SECRET: ${OIDC_CLIENT_SECRET:-}
    OIDC_NAME: ${OIDC_NAME:-}
  # The web service migrates the database before it is ready.
  depends_on:
    web:
      condition: service_healthy

services:
  web:
    <<: *product
    command: ["bridgeapp", "serve", "--host", "0.0.0.0", "--port", "8000", "--log-only"]
    ports:
      - "127.0.0.1:${WEB_PORT:-8000}:8000"
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - >-
          import http.client, sys; web = http.client.HTTPConnection('127.0.0.1:8000');
          web.request('GET', '/readyz'); sys.exit(web.getresponse().status != 200)
      interval: 10s
      timeout: 10s
      start_period: 10m

  worker:
    <<: *product
    command: ["celery", "--quiet", "-A", "bridgeapp", "worker", "--concurrency=2", "--without-mingle", "--without-gossip"]
    # Running jobs may finish meanwhile.
    stop_grace_period: 5m
    healthcheck:
      test: ["CMD-SHELL", "celery -A bridgeapp inspect ping --timeout 10 --destination celery@$$(uname -n)"]
      interval: 60s
      timeout: 30s
      start_period: 60s

  sweeper:
    <<: *product
    command: ["bridgeapp", "sweep", "--touch", "swept"]
    healthcheck:
      test: ["CMD-SHELL", "find swept -mmin -5 | grep -q swept"]
      interval: 30s
      start_period: 60s

  postgres:
    <<: *service
    image: postgres:17
    # So that a worker whose machine vanishes gives up its locks within a minute.
    command: ["postgres", "-c", "tcp_keepalives_idle=30", "-c", "tcp_keepalives_interval=10", "-c", "tcp_keepalives_count=3"]
    shm_size: 256m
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
    <<: *service
    image: redis:7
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
