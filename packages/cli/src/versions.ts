/** The one table of the versions that we put into an app's package.json. */
export const VERSIONS = {
  "@prisma/adapter-libsql": "7.10.0",
  "@prisma/adapter-mariadb": "7.10.0",
  "@prisma/adapter-pg": "7.10.0",
  "@prisma/client": "7.10.0",
  "@types/compression": "^1.8.1",
  "@types/cors": "^2.8.19",
  "@types/express": "^5.0.6",
  "@types/multer": "^2.3.0",
  "@types/node": "^20.19.43",
  bcryptjs: "^3.0.3",
  "class-transformer": "^0.5.1",
  "class-validator": "^0.15.1",
  compression: "^1.8.2",
  concurrently: "^9.2.1",
  cookie: "^1.1.1",
  cors: "^2.8.6",
  express: "^5.3.0",
  "express-rate-limit": "^8.7.6",
  "file-type": "^21.3.4",
  helmet: "^8.3.1",
  jose: "^6.3.1",
  libsql: "^0.5.29",
  multer: "^2.5.0",
  pino: "^10.4.0",
  "pino-http": "^11.0.0",
  prisma: "7.10.0",
  "rate-limit-redis": "^6.0.1",
  redis: "^6.4.0",
  "reflect-metadata": "^0.2.2",
  "swagger-ui-dist": "^5.36.0",
  tsx: "^4.23.16",
  typescript: "~6.0.3",
  zod: "^4.6.7",
} as const;

/** Prisma 7 has no client for MongoDB. */
export const PRISMA_FOR_MONGODB = "6.19.0";

export type PackageName = keyof typeof VERSIONS;
