# SQLite:      docker compose up
# PostgreSQL:  POSTGRES_PASSWORD=... docker compose --profile postgres up glyphmap-postgres

x-glyphmap: &glyphmap
  build: .
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  ports: ["127.0.0.1:8000:8000"]
  volumes: ["data:/data"]

services:
  glyphmap: *glyphmap

  glyphmap-postgres:
    <<: *glyphmap
    profiles: [postgres]
    environment:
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
