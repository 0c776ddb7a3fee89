import { dirname } from "node:path";
import type { RequestHandler } from "express";
import { Router } from "express";
import { mountPathOf } from "./mount-path.js";

interface DocsOptions {
  /** Already fit for HTML. */
  title: string;
  /** The URL paths of the page and of the OpenAPI document, below the mount path. */
  page: string;
  document: string;
  /** Finds a file of swagger-ui-dist. It is called on first use. */
  resolve: (specifier: string) => string;
  /** What a caller must pass. */
  guards?: RequestHandler[];
}

const ASSETS = ["swagger-ui.css", "swagger-ui-bundle.js", "favicon-32x32.png"];
// In place of helmet's policy, whose upgrade-insecure-requests breaks the page on plain HTTP.
const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; base-uri 'none'; frame-ancestors 'self'";

/** The interactive API page. All that it loads comes from this server. */
export function docsPage({ title, page, document, resolve, guards = [] }: DocsOptions): Router {
  const router = Router();
  const settings = {
    dom_id: "#docs",
    validatorUrl: null,
    deepLinking: true,
    filter: true,
    defaultModelsExpandDepth: 0,
  };

  router.get("/", ...guards, (req, res) => {
    const folder = mountPathOf(req) + page;
    res.set("Content-Security-Policy", POLICY).type("html").send(`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="icon" href="${folder}/favicon-32x32.png">
    <link rel="stylesheet" href="${folder}/swagger-ui.css">
  </head>
  <body>
    <div id="docs"></div>
    <script src="${folder}/swagger-ui-bundle.js"></script>
    <script src="${folder}/start.js"></script>
  </body>
</html>
`);
  });
  router.get("/start.js", ...guards, (req, res) => {
    const url = mountPathOf(req) + document;
    res.type("js").send(`SwaggerUIBundle(${JSON.stringify({ url, ...settings })});\n`);
  });
  for (const asset of ASSETS) {
    router.get(`/${asset}`, ...guards, (_req, res) => {
      res.sendFile(asset, { root: dirname(resolve("swagger-ui-dist/package.json")) });
    });
  }
  return router;
}
