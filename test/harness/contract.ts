import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

function validatorFor(document: object) {
  const ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    logger: false,
    inlineRefs: false,
    code: { optimize: false },
  });
  return addFormats.default(ajv).addSchema(document, "api") as Ajv2020;
}

/** Checks responses against an app's OpenAPI document. */
export class Contract {
  readonly #whole: Ajv2020;
  /** For requests with `fields`, whose rows may lack properties. */
  readonly #partial: Ajv2020;
  readonly #paths: { template: string; pattern: RegExp }[];

  constructor(readonly document: any) {
    this.#whole = validatorFor(document);
    this.#partial = validatorFor(
      JSON.parse(JSON.stringify(document), (key, value) =>
        key === "required" && Array.isArray(value) ? undefined : value,
      ),
    );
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
  fault(method: string, url: URL, status: number, body: unknown): string | undefined {
    const verb = method.toLowerCase();
    const template = this.#paths.find(({ pattern }) => pattern.test(url.pathname))?.template;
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
    const ajv = url.searchParams.has("fields") ? this.#partial : this.#whole;
    const validate = ajv.getSchema(`api#/${pointer}`)!;
    if (validate(body)) return undefined;
    const errors = ajv.errorsText(validate.errors, { dataVar: "body" });
    return `${method} ${template} answered ${status} against its schema: ${errors}`;
  }
}
