# SQLite:      docker compose up
# PostgreSQL:  POSTGRES_PASSWORD=... docker compose --profile postgres up glyphmap-postgres

# Each of these is passed on if it is set in your shell or in a file named .env.
x-settings: &settings
  GLYPHMAP_WORKERS:
  GLYPHMAP_READERS:
  GLYPHMAP_DATABASE_URL:
  GLYPHMAP_SECRET_KEY:
  GLYPHMAP_EXPIRE_DAYS:
  GLYPHMAP_INVITE_ONLY:
  GLYPHMAP_URL_PREFIX:
  GLYPHMAP_TRUSTED_PROXIES:
  GLYPHMAP_ALLOWED_ORIGINS:
  GLYPHMAP_RATE_LIMIT:
  GLYPHMAP_REDIS_URL:
  GLYPHMAP_RATE_RECOGNITION:
  GLYPHMAP_RATE_WRITES:
  GLYPHMAP_RATE_UPLOADS:
  GLYPHMAP_RATE_TRAINING:
  GLYPHMAP_RATE_WORKSPACES:
  GLYPHMAP_MAX_CHARACTER_POINTS:
  GLYPHMAP_MAX_TEXT_POINTS:
  GLYPHMAP_MAX_TEXT_PIECES:
  GLYPHMAP_MAX_JSON_BYTES:
  GLYPHMAP_MAX_PICTURE_BYTES:
  GLYPHMAP_MAX_JPEG_PIXELS:
  GLYPHMAP_MAX_PICTURE_PIXELS:
  GLYPHMAP_MAX_PAGES:
  GLYPHMAP_MAX_PAGE_SECONDS:
  GLYPHMAP_MAX_LINES:
  GLYPHMAP_MAX_IMPORT_BYTES:
  GLYPHMAP_MAX_SAMPLES:
  GLYPHMAP_MAX_LABELS:
  GLYPHMAP_MAX_WORKSPACE_BYTES:
  GLYPHMAP_MAX_DOCUMENT_BYTES:
  GLYPHMAP_MAX_TOTAL_BYTES:
  GLYPHMAP_MAX_NEURONS:
  GLYPHMAP_MAX_RUNNING:
  GLYPHMAP_MAX_QUEUED:
  GLYPHMAP_MAX_RUN_SECONDS:

x-glyphmap: &glyphmap
  build: .
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  ports: ["127.0.0.1:8000:8000"]
  volumes: ["data:/data"]
  environment: *settings

services:
  glyphmap: *glyphmap

  glyphmap-postgres:
    <<: *glyphmap
    profiles: [postgres]
    environment:
      <<: *settings
      GLYPHMAP_DATABASE_URL: postgresql://glyphmap@postgres/glyphmap
      PGPASSWORD: ${POSTGRES_PASSWORD:-}
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:15
    profiles: [postgres]
    restart: unless-stopped
    environment:
      POSTGRES_USER: glyphmap
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, glyphmap]
      interval: 5s

volumes:
  data:
  postgres:
