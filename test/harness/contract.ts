import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

/** Checks responses against an app's OpenAPI document. */
export class Contract {
  readonly #ajv = new Ajv2020({ strict: false, validateSchema: false, logger: false });
  readonly #paths: { template: string; pattern: RegExp }[];

  constructor(readonly document: any) {
    addFormats.default(this.#ajv);
    this.#ajv.addSchema(document, "api");
    const base = document.servers?.[0]?.url.replace(/^(?!\/).*|\/$/, "") ?? "";
    // As in the router, a fixed segment wins over a parameter.
    const shape = (template: string) =>
      template.replace(/[^/]+/g, (segment) => (segment.includes("{") ? "1" : "0"));
    this.#paths = Object.keys(document.paths ?? {})
      .sort((a, b) => (shape(a) < shape(b) ? -1 : Number(shape(a) > shape(b))))
      .map((template) => {
        const fixed = (base + template).replace(/[.*+?^$()|[\]\\]/g, "\\$&");
        return { template, pattern: new RegExp(`^${fixed.replace(/\{.*?\}/g, "[^/]+")}/?$`) };
      });
  }

  /** Says how a JSON response departs from the document, if it does. */
  fault(method: string, path: string, status: number, body: unknown): string | undefined {
    const verb = method.toLowerCase();
    const template = this.#paths.find(({ pattern }) => pattern.test(path))?.template;
    const responses = template && this.document.paths[template][verb]?.responses;
    if (!responses) return undefined;

    const key = [`${status}`, `${Math.floor(status / 100)}XX`, "default"].find((k) => responses[k]);
    if (!key) return `${method} ${template} does not document the status ${status}`;
    const reference: string | undefined = responses[key].$ref;
    const at = reference?.split("/").slice(1) ?? ["paths", template, verb, "responses", key];
    const { content } = at.reduce((node, step) => node[step], this.document);
    if (!content) return `${method} ${template} documents no body for ${status}`;
    if (!content["application/json"]?.schema) return undefined;

    const pointer = [...at, "content", "application/json", "schema"]
      .map((step) => encodeURIComponent(step.replaceAll("~", "~0").replaceAll("/", "~1")))
      .join("/");
    const validate = this.#ajv.getSchema(`api#/${pointer}`)!;
    if (validate(body)) return undefined;
    const errors = this.#ajv.errorsText(validate.errors, { dataVar: "body" });
    return `${method} ${template} answered ${status} against its schema: ${errors}`;
  }
}
