# Settings go in a file named .env beside this one: see docs/deployment.md.
name: swingtrace

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  env_file: .env
  environment:
    DATABASE_URL: postgresql://swingtrace:${POSTGRES_PASSWORD:?set it in .env}@postgres/swingtrace
    REDIS_URL: redis://redis:6379/0
  volumes:
    - data:/data
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-check: &check
  interval: 30s
  timeout: 20s
  start_period: 60s

services:
  migrate:
    <<: *app
    command: [swingtrace, manage, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres: { condition: service_healthy }

  web:
    <<: *app
    command: [gunicorn, "--config=python:webapp.ops.gunicorn", "--bind=0.0.0.0:8000"]
    ports:
      - "${SWINGTRACE_LISTEN:-127.0.0.1:8000}:8000"
    healthcheck:
      <<: *check
      test:
        - CMD
        - python
        - -c
        - import urllib.request as web; web.urlopen("http://127.0.0.1:8000/healthz")

  worker:
    <<: *app
    command: [swingtrace, manage, worker]
    stop_grace_period: 1m # a job that needs longer starts again afterwards
    healthcheck:
      <<: *check
      test: [CMD, swingtrace, manage, alive, worker]

  sweeper:
    <<: *app
    command: [swingtrace, manage, sweeper]
    healthcheck:
      <<: *check
      test: [CMD, swingtrace, manage, alive, sweeper]

  postgres:
    image: postgres:17 # the version of the image's pg_dump
    restart: unless-stopped
    environment:
      POSTGRES_USER: swingtrace
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=swingtrace]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7.2
    restart: unless-stopped
    command: [redis-server, --save, ""] # it holds nothing that the database does not
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
