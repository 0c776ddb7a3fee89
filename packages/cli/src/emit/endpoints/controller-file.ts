import type { Code, EndpointOperation, LinkPart } from "@create-routes/core";
import { expressPath, upperFirst, wireNames } from "@create-routes/core";
import type { Property } from "../escape.js";
import { docComment, literal, member, objectLiteral } from "../escape.js";
import type { Output } from "../output.js";
import { fromPackage } from "../output.js";
import type { SourceFile } from "../source-file.js";
import { render } from "../template.js";
import { sqlCode, templateText, valueCode } from "./sql-code.js";
import { CONTEXT_FILE, writeStub } from "./stubs.js";
import { carryFunction } from "./typed-code.js";
import type { Unit } from "./units.js";
import { baseFile, hasCaller, needsLogin, readerOf, userType, valuesType } from "./units.js";

/** The variables that the handler's template declares. */
const TEMPLATE_LOCALS = ["cls", "context", "credentials", "result", "error"];

/** `<base>.controller.ts`: a function for each method and each `MID`. */
export function emitController(base: string, units: readonly Unit[], output: Output): void {
  const file = output.file(baseFile(base, "controller"));
  file.declare(...TEMPLATE_LOCALS, ...units.flatMap((unit) => [unit.name, resultType(unit)]));
  for (const unit of units) new HandlerWriter(unit, file, output).write();
}

function resultType({ name }: Unit): string {
  return `${upperFirst(name)}Result`;
}

class HandlerWriter {
  /** The functions whose result may be the handler's. */
  readonly #sources: string[] = [];
  readonly #about: string;

  constructor(
    readonly unit: Unit,
    readonly file: SourceFile,
    readonly output: Output,
  ) {
    const { handler, operation } = unit;
    const { prefix } = output.table.settings;
    const lines = operation?.paths.map((path) => `${handler.method} ${prefix}${expressPath(path)}`);
    const owner = handler.endpoint === "/" ? handler.base : handler.endpoint;
    this.#about = lines?.join("\n") ?? `Runs before ${owner} and every endpoint below it.`;
  }

  write(): void {
    const { unit, file } = this;
    const { handler, operation } = unit;
    const { decrypt, noData, onError } = handler;
    const isShared = typeof decrypt === "object" || noData !== undefined || onError !== undefined;
    const step = (code: Code, name: string, type: "Query" | "Recover" = "Query"): string =>
      this.#carry(code, name, type, (home) => userType(needsLogin(unit), home, this.output));
    const stranger = noData && this.#carry(noData, "NoData", "Query", () => "undefined");
    if (stranger) this.#sources.push(stranger);
    const view = {
      run: this.#run(isShared),
      decrypt: typeof decrypt === "object" && `${step(decrypt, "Decrypt")}(cls, context)`,
      noData: stranger && `${stranger}(cls, { ...context, user: undefined })`,
      onError: onError && `${step(onError, "Error", "Recover")}(cls, { ...context, error })`,
      shaped: operation && this.#shaped(operation),
      links: operation && this.#links(operation),
    };
    const usesValues = Object.values(view).some((code) => code && /\bcls[.,[]/.test(code));
    const setUp = [
      ...this.#values(usesValues),
      ...(isShared ? [`const context = ${this.#context()};`] : []),
    ];
    const usesRequest = [...setUp, view.run, view.links].some(
      (code) => code && /[({]req[,.)]/.test(code),
    );
    file.add(
      render("endpoints/handler", {
        ...view,
        setUp,
        name: unit.name,
        req: usesRequest ? "req" : "_req",
        comment: docComment([this.#about, operation?.doc.summary].filter(Boolean).join("\n")),
        RequestHandler: file.useType(fromPackage("express", "RequestHandler")),
        isMid: !operation,
        hasAnswered: !operation && this.#lib("result", "hasAnswered"),
        reply: (operation ?? onError) && this.#lib("result", "reply"),
      }),
    );
  }

  #lib(module: string, name: string): string {
    return this.file.use(this.output.lib(`endpoints/${module}`, name));
  }

  /** The statements that make `cls`. Parameters are checked even when nothing reads them. */
  #values(isUsed: boolean): string[] {
    const { params, decrypt } = this.unit.handler;
    const reader = params.length > 0 && this.file.use(readerOf(this.unit, this.output));
    if (decrypt !== true || !(isUsed || reader)) {
      if (!isUsed) return reader ? [`${reader}(req);`] : [];
      const isOpen = decrypt ? `: ${valuesType(this.unit, this.file, this.output)}` : "";
      return [`const cls${isOpen} = ${reader ? `${reader}(req)` : "{}"};`];
    }
    const credentials = `${this.#lib("credentials", "basicCredentials")}(req)`;
    if (!reader) return [`const cls = ${credentials};`];
    const read = `${reader}(req, credentials)`;
    const values = isUsed ? `const cls = { ...credentials, ...${read} };` : `${read};`;
    return [`const credentials = ${credentials};`, values];
  }

  #context(): string {
    const contextOf = this.file.use(this.output.generated(CONTEXT_FILE, "contextOf"));
    const user = needsLogin(this.unit) ? `<${userType(true, this.file, this.output)}>` : "";
    return `${contextOf}${user}(req, res)`;
  }

  #carry(
    code: Code,
    step: string,
    type: "Query" | "Recover",
    user: (home: SourceFile) => string,
  ): string {
    const { unit, output } = this;
    const typeArguments = (home: SourceFile): string[] => [
      valuesType(unit, home, output),
      user(home),
    ];
    const verb = unit.operation ? unit.handler.method.toLowerCase() : "before";
    return carryFunction(
      code,
      verb + unit.subject + step,
      { type, typeArguments },
      this.file,
      output,
    );
  }

  #run(hasContext: boolean): string {
    const { unit, file, output } = this;
    const { query, noData, onError } = unit.handler;
    if (query.kind === "sql") return sqlCode(query, onError ? "    " : "  ", file, output);
    const run =
      query.kind === "stub"
        ? `${file.use(writeStub(unit, this.#about, output))}.query`
        : this.#carry(query.code, "Query", "Query", (home) =>
            userType(hasCaller(unit), home, output),
          );
    this.#sources.push(run);
    if (noData) return `await ${run}(cls, { ...context, user: context.user })`;
    return `await ${run}(cls, ${hasContext ? "context" : this.#context()})`;
  }

  #shaped({ parse, key, query }: EndpointOperation): string {
    if (!parse)
      return key === undefined
        ? "result"
        : `${this.#lib("result", "indexBy")}(result, ${literal(key)})`;
    const { unit, file, output } = this;
    const typeArguments = (home: SourceFile): string[] => {
      const own = this.#sources.map((source) => `ReturnType<typeof ${source}>`);
      const controller = baseFile(unit.handler.base, "controller");
      if (own.length > 0) file.add(`export type ${resultType(unit)} = ${own.join(" | ")};`);
      const row = (): string => home.useType(output.lib("endpoints/functions", "Row"));
      const types = [
        own.length > 0 && home.useType(output.generated(controller, resultType(unit))),
        query.kind === "sql" && (query.returnsRows ? `${row()}[]` : "{ count: number }"),
      ];
      return [types.filter(Boolean).join(" | ")];
    };
    const name = carryFunction(
      parse,
      `parse${unit.subject}`,
      { type: "Parse", typeArguments },
      file,
      output,
    );
    return `await ${this.#lib("result", "shape")}(res, result, ${name})`;
  }

  #links({ links, paging }: EndpointOperation): string | undefined {
    const { prefix } = this.output.table.settings;
    const step = (part: LinkPart): string => {
      if (typeof part === "string") return templateText(encodeURI(part));
      return `\${${"param" in part ? valueCode(part.param) : member("req.params", part.inPath)}}`;
    };
    const members = links.map(({ name, parts }): Property => {
      const path = `\`${prefix}/${parts.map(step).join("/")}\``;
      const isFixed = parts.every((part) => typeof part === "string");
      return [name, isFixed ? path : this.#lib("links", "link") + path];
    });
    if (!paging) return members.length > 0 ? objectLiteral(members) : undefined;
    const position = objectLiteral([
      ["names", literal(wireNames(paging.page))],
      ["page", valueCode(paging.page)],
      ["limit", valueCode(paging.limit)],
    ]);
    const pages = `${this.#lib("links", "pageLinks")}(req, result, ${position})`;
    return members.length > 0 ? objectLiteral([...members, `...${pages}`]) : pages;
  }
}
