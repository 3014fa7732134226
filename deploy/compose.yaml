# Set POSTGRES_PASSWORD and REDIS_PASSWORD, in letters and digits, as they go into URLs. Then:
#   docker compose --file deploy/compose.yaml up --build --detach
name: chargebook

x-chargebook: &chargebook
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  environment:
    CHARGEBOOK_DATABASE_URL: postgresql://chargebook:${POSTGRES_PASSWORD:?set it}@postgres/chargebook
    CHARGEBOOK_REDIS_URL: redis://:${REDIS_PASSWORD:?set it}@redis
    CHARGEBOOK_CLOSE_AFTER_DAYS: ${CHARGEBOOK_CLOSE_AFTER_DAYS:-}
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
  volumes: ["files:/data"]
  restart: unless-stopped
  stop_grace_period: 1m
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  api:
    <<: *chargebook
    command: [api]
    ports: ["127.0.0.1:8000:8000"]

  consumer:
    <<: *chargebook
    command: [worker, events]
    deploy: {replicas: 2}

  clock:
    <<: *chargebook
    command: [worker, clock]

  close:
    <<: *chargebook
    command: [worker, close]

  outbox:
    <<: *chargebook
    command: [worker, outbox]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: chargebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, chargebook]
      interval: 5s
      retries: 20
    restart: unless-stopped

  # Whoever can write to its streams is trusted as an operator, so it has a password and no published port.
  redis:
    image: redis:7
    command:
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --maxmemory-policy
      - noeviction
      - --requirepass
      - ${REDIS_PASSWORD:?set it}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 20
    restart: unless-stopped

volumes:
  files:
  postgres:
  redis:
