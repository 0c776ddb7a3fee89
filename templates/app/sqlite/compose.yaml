# `docker compose up --build` serves http://127.0.0.1:3000. The app gets its settings from .env.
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
      DATABASE_URL: &database file:/data/app.db
      JWT_SECRET: ${JWT_SECRET:?Set JWT_SECRET in .env}
    volumes:
      - data:/data
      - { type: volume, source: uploads, target: *uploads }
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
