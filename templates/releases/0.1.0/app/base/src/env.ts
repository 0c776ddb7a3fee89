import { existsSync } from "node:fs";
import { z } from "zod";

// A variable that is already set wins over the file.
if (existsSync(".env")) process.loadEnvFile();

const list = z.string().transform((text) => text.split(",").map((item) => item.trim()));

const origin = z.string().refine((text) => URL.parse(text)?.origin === text, {
  error: "Expected origins such as https://app.example.com, with no path",
});

const proxy = z.union([
  z.enum(["loopback", "linklocal", "uniquelocal"]),
  z.ipv4(),
  z.ipv6(),
  z.cidrv4(),
  z.cidrv6(),
]);

const settings = z.object({
  PORT: z.coerce.number().int().min(0).max(65_535).default(3000),
  HOST: z.string().default("127.0.0.1"),
  DATABASE_URL: z.string().optional(),
  DATABASE_CONNECT_TIMEOUT_MS: z.coerce.number().int().min(1).default(3000),
  DATABASE_TIMEOUT_MS: z.coerce.number().int().min(0).default(10_000),
  LOG_LEVEL: z.enum(["trace", "debug", "info", "warn", "error", "fatal", "silent"]).default("info"),
  CORS_ORIGINS: list.pipe(z.array(origin)).optional(),
  TRUST_PROXY: z
    .union([z.coerce.number().int().min(0), list.pipe(z.array(proxy))], {
      error: "Expected the number of proxies, or their addresses or subnets",
    })
    .optional(),
});

const given = Object.entries(process.env).filter(([, value]) => value !== "");
const result = settings.safeParse(Object.fromEntries(given));
if (!result.success) {
  console.error(`The environment has invalid settings:\n${z.prettifyError(result.error)}`);
  process.exit(1);
}

export const env = result.data;
