import { defineConfig } from "prisma/config";
import "./src/env.js";

export default defineConfig({
  schema: "prisma/schema.prisma",
  datasource: { url: process.env.DATABASE_URL },
});
