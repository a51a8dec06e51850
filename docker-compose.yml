# PostgreSQL, the API and any number of workers. docs/operations.md has the three commands that start them.
x-voltlane: &voltlane
  build: .
  init: true
  restart: unless-stopped
  # Longer than VOLTLANE_DRAIN_SECONDS, so that runs can end or be handed back.
  stop_grace_period: 45s
  env_file: .env
  environment:
    DATABASE_URL: postgresql://voltlane:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@database/voltlane
  depends_on:
    database:
      condition: service_healthy

services:
  database:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: voltlane
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first-time set-up already answers on the socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "voltlane"]
      interval: 5s
      retries: 12

  api:
    <<: *voltlane
    command: ["serve", "--workers", "0"]
    ports:
      - "127.0.0.1:4000:4000"

  worker:
    <<: *voltlane
    command: ["worker", "--port", "4000"]
    deploy:
      replicas: 2

volumes:
  database:
