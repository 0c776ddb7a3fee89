# `docker compose up --build` serves http://127.0.0.1:3000. JWT_SECRET comes from .env.
services:
  app:
    build: .
    ports: ["127.0.0.1:3000:3000"]
    environment:
      DATABASE_URL: &database file:/data/app.db
      JWT_SECRET: ${JWT_SECRET:?Set JWT_SECRET in .env}
      CORS_ORIGINS: ${CORS_ORIGINS:-}
      TRUST_PROXY: ${TRUST_PROXY:-}
      LOG_LEVEL: ${LOG_LEVEL:-}
    volumes: ["data:/data", "uploads:/app/uploads"]
    depends_on:
      tables: { condition: service_completed_successfully }
    stop_grace_period: 15s
    restart: unless-stopped

  # Brings the tables in line with the schema. It fails rather than drop data.
  tables:
    build: { context: ., target: build }
    command: npm run db:push
    environment:
      DATABASE_URL: *database
    volumes: ["data:/data"]

volumes:
  data:
  uploads:
