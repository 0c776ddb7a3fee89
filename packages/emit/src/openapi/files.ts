import type { Layout } from "@create-routes/core";
import { literal } from "../print/escape.js";
import type { Output } from "../print/output.js";
import type { SourceFile } from "../print/source-file.js";

type File = readonly [path: string, text: string];

/**
 * `tsc` copies a JSON file to its output only when it may import it. Where it may not, the app
 * serves the same text from a module.
 */
export function documentFiles(text: string, layout: Layout): { json: File; modules: File[] } {
  const json: File = [`${layout.output}/openapi.json`, text];
  if (layout.importsJson) return { json, modules: [] };
  const quoted = text.replace(/[\\`]|\$(?=\{)/g, "\\$&");
  const module = `export const openApiText: string = \`${quoted}\`;\n`;
  return { json, modules: [[`${layout.output}/openapi-text.ts`, module]] };
}

/** The body of the handler that sends the document. It is loaded on first use, as it can be large. */
export function documentHandler(
  index: SourceFile,
  output: Output,
): { code: string; isAsync: boolean } {
  const { layout } = index;
  const send = index.use(output.lib("http/send-document", "sendDocument"));
  if (layout.importsJson) {
    const load = `const document = await import("./openapi.json", { with: { type: "json" } });`;
    return { code: `${load}\n${send}(req, res, document.default);`, isAsync: true };
  }
  const module = { file: `${layout.output}/openapi-text` };
  // In CommonJS, whether `import()` needs an extension depends on the compiler's settings.
  if (layout.moduleSystem === "commonjs") {
    const text = index.use({ from: module, name: "openApiText" });
    return { code: `${send}(req, res, ${text});`, isAsync: false };
  }
  const load = `const { openApiText } = await import(${literal(index.specifier(module))});`;
  return { code: `${load}\n${send}(req, res, openApiText);`, isAsync: true };
}
