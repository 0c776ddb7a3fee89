import Handlebars from "handlebars";

/** The `templates` folder, from wherever the caller keeps it. */
export class Templates {
  readonly #compiled = new Map<string, (view: object) => string>();

  /** `source` takes a path such as `lib/keys.ts`, and gives undefined if there is no such file. */
  constructor(private readonly source: (path: string) => string | undefined) {}

  read(path: string): string | undefined {
    return this.source(path)?.replaceAll("\r\n", "\n");
  }

  /** Fills `module/<name>.hbs`. The view holds finished, escaped code. */
  render(name: string, view: object): string {
    const template = this.#compiled.get(name) ?? this.#compile(name);
    this.#compiled.set(name, template);
    return template(view).trimEnd();
  }

  #compile(name: string): (view: object) => string {
    const text = this.read(`module/${name}.hbs`);
    if (text === undefined) throw new Error(`There is no template named ${name}.`);
    return Handlebars.compile(text, { noEscape: true });
  }
}
