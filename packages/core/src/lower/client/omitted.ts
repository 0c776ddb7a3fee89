import { spanOfCode } from "../../config/syntax.js";
import type { Field } from "../../schema/data-model.js";
import { valueFields } from "../../schema/data-model.js";
import type { Span } from "../../source/span.js";
import { startOf } from "../../source/span.js";
import { lowerFirst } from "../../source/words.js";
import type { BaseContext } from "../../table/context.js";
import { findConstructions } from "./constructions.js";
import { openDbModule } from "./db-module.js";
import { isFalsy, OptionReader } from "./options.js";
import type TS from "typescript";

const HINT =
  "Write `omit` out where the client is made. Or list any omitted fields under `hidden`, and put `// routes-ignore not-static` above this line.";

/**
 * The fields in the `omit` of the app's Prisma client, each with its place. Generated queries name
 * their fields, which overrides `omit`, so these must be hidden by us.
 */
export function readOmitted(context: BaseContext): Map<Field, Span> {
  const { findings, schema } = context;
  const omitted = new Map<Field, Span>();
  const { module, sources } = openDbModule(context) ?? {};
  if (!module || !sources) return omitted;
  const exported = sources.ofExport(module, "prisma");
  const { clients, calls } = findConstructions(exported, sources);
  const [unread] = sources.unread;
  if (clients.length === 0 && unread) {
    const message = `The Prisma client comes from "${unread.text}", which is not read. If it has an \`omit\`, those fields are served.`;
    findings.warn("not-static", spanOf(unread), message, { hint: HINT });
  } else if (exported.length === 0 && module.exports.named.size > 0 && !module.syntaxError) {
    const message = "This module does not export `prisma`, which the generated code imports.";
    findings.warn("bad-import", startOf(module.path), message, {
      hint: "Export the Prisma client under that name, or name another module under `db` in the config.",
    });
  }

  const reader = new OptionReader(sources, calls);
  const options = clients.flatMap((client) => client.arguments?.slice(0, 1) ?? []);
  const omits = options.flatMap((node) => reader.members(node, "omit"));
  for (const { key, value } of omits.flatMap((omit) => reader.members(omit.value))) {
    const model = schema.models.find(({ name }) => lowerFirst(name) === lowerFirst(key));
    for (const member of model ? reader.members(value) : []) {
      const field = model && valueFields(model).find(({ name }) => name === member.key);
      // One that is omitted only at times is hidden always.
      if (!field || reader.values(member.value).every(isFalsy)) continue;
      if (!model.key?.fields.includes(field)) omitted.set(field, spanOf(member.name));
      else {
        const message = `"${field.name}" is the key of ${model.name}, so it is served despite \`omit\`.`;
        findings.warn("bad-value", spanOf(member.name), message, {
          hint: "To keep the whole model private, set disabled: true on it in the config.",
        });
      }
    }
  }
  for (const node of reader.unknown) {
    const message =
      "This is only known when the code runs. If it puts fields in the client's `omit`, they are served.";
    findings.warn("not-static", spanOf(node), message, { hint: HINT });
  }
  return omitted;
}

function spanOf(node: TS.Node): Span {
  return spanOfCode({ node, file: node.getSourceFile() });
}
