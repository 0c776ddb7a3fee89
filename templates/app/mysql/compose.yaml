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
      DATABASE_URL: &database mysql://app:${DATABASE_PASSWORD}@database:3306/app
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
    command: npx --no prisma db push # MySQL needs Prisma's native engine, which this downloads.
    environment:
      DATABASE_URL: *database
    depends_on:
      database: { condition: service_healthy }

  database:
    image: mariadb:10.11
    environment:
      MARIADB_DATABASE: app
      MARIADB_USER: app
      MARIADB_PASSWORD: ${DATABASE_PASSWORD:?Set DATABASE_PASSWORD in .env}
      MARIADB_RANDOM_ROOT_PASSWORD: "1"
    volumes: ["data:/var/lib/mysql"]
    healthcheck:
      test: healthcheck.sh --connect --innodb_initialized
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    restart: unless-stopped

volumes:
  data:
  uploads:
