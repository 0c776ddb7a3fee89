import type { Code, EndpointOperation } from "@create-routes/core";
import { expressPath, upperFirst } from "@create-routes/core";
import { docComment, literal } from "../../print/escape.js";
import type { Output } from "../../print/output.js";
import { fromPackage } from "../../print/output.js";
import type { SourceFile } from "../../print/source-file.js";
import { linksCode, linksReadValues } from "./links-code.js";
import { sqlCode } from "./sql-code.js";
import { CONTEXT_FILE, writeStub } from "./stubs.js";
import type { Signature } from "./typed-code.js";
import { callCode, carryFunction } from "./typed-code.js";
import type { Unit } from "./units.js";
import { baseFile, hasCaller, needsLogin, readerOf, userType, valuesType } from "./units.js";

type Step = "Query" | "NoData" | "Decrypt" | "Error";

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
  /** The variables that the code written so far reads. */
  readonly #read = new Set<"cls" | "context" | "req">();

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
    const caller = (home: SourceFile): string => userType(needsLogin(unit), home, this.output);
    const view = {
      run: this.#run(),
      decrypt: typeof decrypt === "object" && this.#call(decrypt, "Decrypt", caller, "context"),
      noData:
        noData &&
        this.#call(noData, "NoData", () => "undefined", "{ ...context, user: undefined }"),
      onError: onError && this.#call(onError, "Error", caller, "{ ...context, error }"),
      shaped: operation && this.#shaped(operation),
      links: operation && linksCode(operation, file, this.output),
    };
    if (view.links) this.#read.add("req");
    if (view.decrypt || (operation && linksReadValues(operation))) this.#read.add("cls");
    const setUp = this.#values(this.#read.has("cls"));
    if (noData || this.#read.has("context")) setUp.push(`const context = ${this.#context()};`);
    // `Decrypt` is where an endpoint reads who is calling, also in an app without login.
    if (decrypt)
      setUp.unshift(`${file.use(this.output.lib("http/private-answer", "keepPrivate"))}(res);`);
    file.add(
      this.output.render("endpoints/handler", {
        ...view,
        setUp,
        name: unit.name,
        req: this.#read.has("req") ? "req" : "_req",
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
    if (reader || (decrypt === true && isUsed)) this.#read.add("req");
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

  #cls(): string {
    this.#read.add("cls");
    return "cls";
  }

  /** `shared` is an expression that reads the variable `context`. Without it, one is made on the spot. */
  #context(shared?: string): string {
    this.#read.add(shared ? "context" : "req");
    if (shared) return shared;
    const contextOf = this.file.use(this.output.generated(CONTEXT_FILE, "contextOf"));
    const user = needsLogin(this.unit) ? `<${userType(true, this.file, this.output)}>` : "";
    return `${contextOf}${user}(req, res)`;
  }

  /** `context` is the second argument, when that is not made on the spot. */
  #call(code: Code, step: Step, user: (home: SourceFile) => string, context?: string): string {
    const { unit, file, output } = this;
    const signature: Signature = {
      type: step === "Error" ? "Recover" : "Query",
      typeArguments: (home) => [valuesType(unit, home, output), user(home)],
    };
    const verb = unit.operation ? unit.handler.method.toLowerCase() : "before";
    const name = carryFunction(code, verb + unit.subject + step, signature, file, output);
    if (step === "Query" || step === "NoData") this.#sources.push(name);
    const given = { cls: () => this.#cls(), context: () => this.#context(context) };
    return callCode(code, name, given, file, output);
  }

  #run(): string {
    const { unit, file, output } = this;
    const { query, decrypt, noData, onError } = unit.handler;
    if (query.kind === "sql") {
      if (query.parts.some((part) => typeof part !== "string")) this.#read.add("cls");
      return sqlCode(query, onError ? "    " : "  ", file, output);
    }
    const shared = typeof decrypt === "object" || onError ? "context" : undefined;
    const context = noData ? "{ ...context, user: context.user }" : shared;
    if (query.kind === "function") {
      const user = (home: SourceFile): string => userType(hasCaller(unit), home, output);
      return `await ${this.#call(query.code, "Query", user, context)}`;
    }
    const stub = `${file.use(writeStub(unit, this.#about, output))}.query`;
    this.#sources.push(stub);
    return `await ${stub}(${this.#cls()}, ${this.#context(context)})`;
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
}
