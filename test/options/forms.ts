import { existsSync } from "node:fs";
import type { Project } from "../harness/index.js";

export const PNG = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==",
  "base64",
);

export function png(name = "pixel.png", size = PNG.length) {
  return new File([PNG, Buffer.alloc(size - PNG.length)], name, { type: "image/png" });
}

export function pdf(name = "manual.pdf") {
  return new File(["%PDF-1.4\n%%EOF\n"], name, { type: "application/pdf" });
}

export function form(fields: Record<string, string | File | (string | File)[]>) {
  const data = new FormData();
  for (const [name, values] of Object.entries(fields)) {
    for (const value of [values].flat()) data.append(name, value);
  }
  return data;
}

export function storedFiles(app: Project) {
  return existsSync(app.path("uploads")) ? app.list("uploads") : [];
}
