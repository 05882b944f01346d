# A cluster on one Docker host. See docs/operations.md. Both secrets come from the environment, or from a .env file here.
x-sfls: &sfls
  build: .
  image: sfls
  environment:
    SFLS_CLUSTER: Host=postgres;Database=sfls;Username=sfls
    PGPASSWORD: ${SFLS_DB_PASSWORD:?set SFLS_DB_PASSWORD to a secret}
    SFLS_DASHBOARD_TOKEN: ${SFLS_DASHBOARD_TOKEN:?set SFLS_DASHBOARD_TOKEN to a secret}
    SFLS_LISTEN: 0.0.0.0
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: sfls
      POSTGRES_PASSWORD: ${SFLS_DB_PASSWORD:?set SFLS_DB_PASSWORD to a secret}
    # A silo uses up to 16 connections.
    command: [postgres, -c, max_connections=400]
    volumes: ["store:/var/lib/postgresql/data"]
    ports: ["127.0.0.1:${SFLS_DB_PORT:-5432}:5432"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sfls]
      interval: 5s
      retries: 12

  silo:
    <<: *sfls
    # The silo and gateway ports are not published, so only this host and this file's containers reach them.
    command: [silo, --trusted-network, --workers, "${SFLS_WORKERS:-2}"]
    restart: unless-stopped
    stop_grace_period: 15s
    # No fixed host port, so that it scales. `docker compose port silo 8080` tells which it got.
    ports: ["127.0.0.1::8080"]
    healthcheck:
      test: [CMD, sfls, health]
      interval: 15s
      timeout: 10s
      start_period: 30s

  # docker compose run --rm client sweep experiment.yaml
  client:
    <<: *sfls
    profiles: [client]
    # As the user who owns this folder, so that it can write reports and models here.
    user: "${SFLS_USER:-1000:1000}"
    volumes: [".:/work"]

volumes:
  store:
