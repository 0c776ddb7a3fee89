import type { Config, Layout, RouteTable } from "@create-routes/core";
import type { Export, ModuleRef } from "./source-file.js";
import { SourceFile } from "./source-file.js";
import type { Templates } from "./template.js";

export function fromPackage(name: string, exported: string, as?: Export["as"]): Export {
  return { from: { package: name }, name: exported, as };
}

/** The files of one run, while the emitters fill them. Nothing here touches the disk. */
export class Output {
  /** By absolute path without extension. */
  readonly sources = new Map<string, SourceFile>();
  /** The user's code that was moved out of the config, by absolute path. */
  readonly texts = new Map<string, string>();
  /** Files for the user to own, by absolute path. Each is written only while it is missing. */
  readonly stubs = new Map<string, string>();
  /** Packages that the output needs although no generated file imports them. */
  readonly packages = new Set<string>();
  /** What the stubs import. */
  readonly stubReferences: ModuleRef[] = [];

  constructor(
    readonly table: RouteTable,
    readonly layout: Layout,
    readonly config: Config,
    readonly templates: Templates,
  ) {}

  /** Fills `templates/module/<name>.hbs`. The view holds finished, escaped code. */
  render(name: string, view: object): string {
    return this.templates.render(name, view);
  }

  /** The generated module at a path such as `post/post.router`, made on first use. */
  file(path: string): SourceFile {
    const absolute = `${this.layout.output}/${path}`;
    const file = this.sources.get(absolute) ?? new SourceFile(absolute, this.layout);
    this.sources.set(absolute, file);
    return file;
  }

  /** Makes a finished file one of the stubs. */
  stub(file: SourceFile): void {
    this.stubs.set(`${file.path}.ts`, file.print());
    this.stubReferences.push(...file.references);
  }

  /** The text of every generated module, by absolute path. */
  print(): Map<string, string> {
    const texts = new Map(this.texts);
    for (const file of this.sources.values()) texts.set(`${file.path}.ts`, file.print());
    return texts;
  }

  /** An export of the generated module at a path such as `post/post.validation`. */
  generated(path: string, name: string, as?: Export["as"]): Export {
    return { from: { file: `${this.layout.output}/${path}` }, name, as };
  }

  /** An export of `templates/lib/<module>.ts`. Importing it is what copies it into the app. */
  lib(module: string, name: string, as?: Export["as"]): Export {
    return this.generated(`lib/${module}`, name, as);
  }

  /** The app's Prisma client. */
  get prisma(): Export {
    return { from: { file: this.layout.db }, name: "prisma" };
  }

  /** An export of the app's Prisma client module, such as `Prisma`. */
  client(name: string): Export {
    const { client } = this.table.schema;
    return {
      from: client.kind === "file" ? { file: client.path } : { package: client.name },
      name,
    };
  }
}

/** For a view: `{{lib "keys" "keyText"}}` imports a helper into `file`, and gives its name there. */
export function libHelper(
  file: SourceFile,
  output: Output,
): (module: string, name: string) => string {
  return (module, name) => file.use(output.lib(module, name));
}
