# The API and its worker, with PostgreSQL and Redis. Settings come from .env: see docs/deploying.md.
x-hub: &hub # The image has the health check of both commands.
  build: .
  init: true
  restart: unless-stopped
  # Longer than the 25 seconds that the hub gives to requests and jobs.
  stop_grace_period: 30s
  env_file: .env
  environment:
    HOST: 0.0.0.0
    PORT: 3005
    WORKER_PORT: 3015
    PUBLIC_URL: ${PUBLIC_URL:-http://localhost:${PORT:-3005}}
    DATA_DIR: /data
    DATABASE_URL: postgres://billing_hub:${POSTGRES_PASSWORD:?Set it in .env}@postgres/billing_hub
    REDIS_URL: redis://redis
    CATALOG: /etc/billing-hub/catalog.yaml
  volumes:
    - hub:/data
    - ./catalog.yaml:/etc/billing-hub/catalog.yaml:ro

services:
  api:
    <<: *hub
    command: [serve, --no-worker]
    ports:
      - 127.0.0.1:${PORT:-3005}:3005
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }

  worker:
    <<: *hub
    command: [worker]
    depends_on:
      api: { condition: service_healthy }

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: billing_hub
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the server that sets up a new volume answers on the socket only, and then stops.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=billing_hub]
      interval: 2s
      retries: 30

  redis:
    image: redis:8
    restart: unless-stopped
    # It holds nothing that PostgreSQL cannot restore, so it has no volume.
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

volumes:
  hub:
  postgres:
