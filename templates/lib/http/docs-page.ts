import { dirname } from "node:path";
import { Router } from "express";

interface DocsOptions {
  /** Already fit for HTML. */
  title: string;
  /** The URL paths of the page and of the OpenAPI document. */
  page: string;
  document: string;
  /** Finds a file of swagger-ui-dist. It is called on first use. */
  resolve: (specifier: string) => string;
}

const ASSETS = ["swagger-ui.css", "swagger-ui-bundle.js", "favicon-32x32.png"];
// In place of helmet's policy, whose upgrade-insecure-requests breaks the page on plain HTTP.
const POLICY =
  "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; base-uri 'none'; frame-ancestors 'self'";

/** The interactive API page. All that it loads comes from this server. */
export function docsPage({ title, page, document, resolve }: DocsOptions): Router {
  const router = Router();
  const settings = {
    url: document,
    dom_id: "#docs",
    validatorUrl: null,
    deepLinking: true,
    filter: true,
    defaultModelsExpandDepth: 0,
  };

  router.get("/", (_req, res) => {
    res.set("Content-Security-Policy", POLICY).type("html").send(`<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="icon" href="${page}/favicon-32x32.png">
    <link rel="stylesheet" href="${page}/swagger-ui.css">
  </head>
  <body>
    <div id="docs"></div>
    <script src="${page}/swagger-ui-bundle.js"></script>
    <script src="${page}/start.js"></script>
  </body>
</html>
`);
  });
  router.get("/start.js", (_req, res) => {
    res.type("js").send(`SwaggerUIBundle(${JSON.stringify(settings)});\n`);
  });
  for (const asset of ASSETS) {
    router.get(`/${asset}`, (_req, res) => {
      res.sendFile(asset, { root: dirname(resolve("swagger-ui-dist/package.json")) });
    });
  }
  return router;
}
