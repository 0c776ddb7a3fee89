# `docker compose up --build` serves http://127.0.0.1:3000.
# The app gets its settings from .env. Add DATABASE_PASSWORD there: letters and digits, since it goes into a URL.
services:
  app:
    build:
      context: .
      args:
        # The `uploads.dir` of routes.config.ts, from /app.
        UPLOADS_VOLUME: &uploads /app/uploads
    ports: ["127.0.0.1:3000:3000"]
    env_file: .env
    # These win over .env, whose values for them are meant for development.
    environment:
      NODE_ENV: production
      HOST: 0.0.0.0
      PORT: "3000"
      DATABASE_URL: &database postgresql://app:${DATABASE_PASSWORD}@database:5432/app
      JWT_SECRET: ${JWT_SECRET:?Set JWT_SECRET in .env}
      REDIS_URL: redis://redis:6379
    volumes:
      - { type: volume, source: uploads, target: *uploads }
    depends_on:
      tables: { condition: service_completed_successfully }
      redis: { condition: service_started }
    stop_grace_period: 15s
    restart: unless-stopped

  # Brings the tables in line with the schema. It fails rather than drop data.
  tables:
    build: { context: ., target: build }
    command: npm run db:push
    environment:
      DATABASE_URL: *database
    depends_on:
      database: { condition: service_healthy }

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: app
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Set DATABASE_PASSWORD in .env}
    volumes: ["data:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username app
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  uploads:
