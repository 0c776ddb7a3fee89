import { handlerName, stubModule } from "@create-routes/core";
import { docComment, literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import type { Export } from "../../print/source-file.js";
import { SourceFile } from "../../print/source-file.js";
import type { Unit } from "./units.js";

export const CONTEXT_FILE = "endpoints/context";

export function stubId({ handler }: Unit): string {
  return `${handler.base}.${handlerName(handler)}`;
}

/** The user's own function for a method without `Query`. `about` says when it runs. */
export function writeStub(unit: Unit, about: string, output: Output): Export {
  const { layout } = output;
  const path = `${layout.modules}/${stubModule(unit.handler)}`;
  const file = new SourceFile(path, layout);
  const duty = unit.operation ? "Return the result." : "To stop a request, throw or respond.";
  file.add(
    output.render("endpoints/stub", {
      comment: docComment(`${about}\n${duty} This file is yours: \`routes gen\` never changes it.`),
      id: literal(stubId(unit)),
      QueryOf: file.useType(output.generated(CONTEXT_FILE, "QueryOf")),
      HttpError: file.use(output.lib("http-error", "HttpError")),
    }),
  );
  output.stub(file);
  return { from: { file: path }, name: `${unit.name}Module`, as: "namespace" };
}
