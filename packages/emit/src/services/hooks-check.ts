import type { ModelApi } from "@create-routes/core";
import { HOOKS } from "@create-routes/core";
import { literal } from "../print/escape.js";
import type { Output } from "../print/output.js";
import { hooksNamespace } from "./symbols.js";

/** The files that make `tsc` fail on a hook that no service calls yet. */
export function emitHooksCheck(models: readonly ModelApi[], output: Output): void {
  const written = models.filter((api) => api.service.updateOne);
  if (written.length === 0) return;
  const file = output.file("hooks-check");
  const union = (names: Iterable<string>): string => [...names].map(literal).join(" | ");
  const modules = written.map((api) => ({
    specifier: literal(file.specifier(hooksNamespace(api, output).from)),
    called: union(api.hooks),
  }));
  file.add(output.render("service/hooks-check", { hooks: union(HOOKS), modules }));
  const pattern = output.layout.moduleSystem === "esm" ? "*.hooks.js" : "*.hooks";
  output
    .file("no-hooks.d")
    .add(
      `// Stands in for the hooks of a model that has none.\ndeclare module ${literal(pattern)} {\nexport {};\n}`,
    );
}
