import { defineConfig } from "prisma/config";

// It loads .env with generated code. `prisma generate` needs no URL, so it works before `routes gen`.
const settings = await import("./src/env.js").catch((error) => void console.warn(String(error)));

export default defineConfig({
  schema: "prisma/schema.prisma",
  datasource: { url: settings && (settings.env.DATABASE_URL ?? "file:./dev.db") },
});
