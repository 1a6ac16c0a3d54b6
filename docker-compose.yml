# docs/operations.md says how to make the three secrets. More workers: docker compose up --detach --scale worker=4
x-faultcurve: &faultcurve
  build: .
  init: true
  restart: unless-stopped
  # Longer than a worker drains.
  stop_grace_period: 30s
  env_file: .env
  environment:
    FAULTCURVE_DATABASE_URL: postgresql://faultcurve@postgres/faultcurve
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    FAULTCURVE_ADMIN_KEY: ${FAULTCURVE_ADMIN_KEY:?set it in .env}
    FAULTCURVE_SECRET_KEY: ${FAULTCURVE_SECRET_KEY:?set it in .env}
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=300"]
    environment:
      POSTGRES_USER: faultcurve
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "faultcurve"]
      interval: 2s
      retries: 30

  migrate:
    <<: *faultcurve
    command: ["migrate"]
    restart: "no"
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *faultcurve
    command: ["serve", "--workers", "0"]
    ports:
      - "8000:8000"

  worker:
    <<: *faultcurve
    command: ["worker"]
    healthcheck:
      disable: true

volumes:
  postgres:
