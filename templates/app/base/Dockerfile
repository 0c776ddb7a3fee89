# It has the development tools too, so compose.yaml runs `npm run db:push` in it.
FROM node:22 AS build
RUN install -d -o node -g node /app /data
USER node
WORKDIR /app
# `prisma generate` runs no schema engine, and naming any program keeps it from downloading one.
ARG PRISMA_SCHEMA_ENGINE_BINARY=/bin/true
COPY --chown=node:node package.json package-lock.json ./
COPY --chown=node:node vendor vendor
RUN npm ci --no-audit --no-fund
COPY --chown=node:node . .
RUN npx --no prisma generate && npm run build

FROM build AS pruned
# `--omit=dev` would keep Prisma's CLI and TypeScript, 250 MB, as optional peers of the client.
# So this drops all peers, and then installs the required ones again.
RUN npm pkg delete devDependencies \
  && npm prune --legacy-peer-deps --ignore-scripts --no-audit --no-fund \
  && npm install --ignore-scripts --no-audit --no-fund

FROM node:22-slim
# A new volume gets the owner of the folder that it is mounted on.
ARG UPLOADS_VOLUME=/app/uploads
RUN install -d -o node -g node /app /data "$UPLOADS_VOLUME"
WORKDIR /app
COPY --from=pruned /app/package.json ./
COPY --from=pruned /app/node_modules node_modules
COPY --from=pruned /app/dist dist
ENV NODE_ENV=production HOST=0.0.0.0 PORT=3000 UPLOADS_VOLUME=$UPLOADS_VOLUME
USER node
EXPOSE 3000
HEALTHCHECK CMD node -e "fetch('http://127.0.0.1:' + process.env.PORT + '/ready').then((r) => process.exit(r.ok ? 0 : 1))"
# Not `npm start`, so that SIGTERM reaches the server.
CMD ["node", "--enable-source-maps", "dist/server.js"]
