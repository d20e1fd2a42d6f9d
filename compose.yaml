# Untested: see "Containers" in docs/operation.md.
services:
  tracker:
    build: .
    # Every setting in this file reaches the server, but for those fixed below.
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: 8080
      TRACKER_DATA_DIR: /data
      DATABASE_URL: postgres://tracker@database/tracker?sslmode=disable
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    ports:
      - 127.0.0.1:8080:8080
    # The documents and the generated secret.
    volumes:
      - tracker:/data
    depends_on:
      database:
        condition: service_healthy
    healthcheck:
      test: [CMD, assettracker, ready]
      interval: 10s
      timeout: 5s
      # A migration may take this long.
      start_period: 5m
    # Requests have 30 s to finish, and jobs 10 s more.
    stop_grace_period: 45s
    restart: unless-stopped

  database:
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: tracker
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=tracker]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  tracker:
  database:
