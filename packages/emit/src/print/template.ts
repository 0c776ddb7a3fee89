import { readFileSync } from "node:fs";
import Handlebars from "handlebars";
import { templatePath } from "../../../cli/src/assets.js";
import type { Output } from "./output.js";
import type { SourceFile } from "./source-file.js";

const compiled = new Map<string, (view: object) => string>();

/** Fills `templates/module/<name>.hbs`. The view holds finished, escaped code. */
export function render(name: string, view: object): string {
  let template = compiled.get(name);
  if (!template) {
    const text = readFileSync(templatePath(`module/${name}.hbs`), "utf8").replaceAll("\r\n", "\n");
    template = Handlebars.compile(text, { noEscape: true });
    compiled.set(name, template);
  }
  return template(view).trimEnd();
}

/** For a view: `{{lib "reply" "rowReply"}}` imports a helper into `file`, and gives its name there. */
export function libHelper(
  file: SourceFile,
  output: Output,
): (module: string, name: string) => string {
  return (module, name) => file.use(output.lib(module, name));
}
