import { CONFIG_FILES } from "@create-routes/core";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { InitializationOptions } from "../protocol.js";
import { rootAbove, rootsBelow } from "./discovery.js";
import type { Disk } from "./disk.js";
import { Project } from "./project.js";
import type { Snapshot } from "./snapshot.js";
import { pathOf } from "./uris.js";

/** The open documents, and the projects that they and the workspace's folders belong to. */
export class Workspace {
  /** Called when some project has to be analysed again, has come or has gone. */
  onChange: () => void = () => undefined;
  options: InitializationOptions = {};
  readonly #buffers = new Map<string, TextDocument>();
  readonly #projects = new Map<string, Project>();
  readonly #folders = new Set<string>();

  constructor(private readonly disk: Disk) {}

  get projects(): Project[] {
    return [...this.#projects.values()];
  }

  addFolder(uri: string): void {
    const folder = pathOf(uri);
    if (folder === undefined) return;
    this.#folders.add(folder);
    for (const root of rootsBelow(folder, this.disk)) this.#add(root);
  }

  removeFolder(uri: string): void {
    this.#folders.delete(pathOf(uri) ?? "");
    this.refresh();
  }

  /** Takes a document that was opened or edited. */
  setBuffer(document: TextDocument): void {
    const path = pathOf(document.uri);
    if (path === undefined) return;
    const isNew = !this.#buffers.has(path);
    this.#buffers.set(path, document);
    if (isNew) this.discover(document.uri);
    this.#noteBuffer(path);
  }

  closeBuffer(uri: string): void {
    const path = pathOf(uri);
    if (path === undefined) return;
    this.#buffers.delete(path);
    this.#noteBuffer(path);
    this.refresh();
  }

  /** Adds the project above a file, if there is one. */
  discover(uri: string): void {
    const root = rootAbove(pathOf(uri) ?? "/", (folder) => this.#hasConfig(folder));
    if (root !== undefined) this.#add(root);
  }

  /** Looks for changes on the disk, and drops the projects that are no longer wanted. */
  refresh(): void {
    for (const [root, project] of this.#projects) {
      const inUse = [...this.#folders, ...this.#buffers.keys()].some(
        (path) => isWithin(root, path) || isWithin(path, root),
      );
      const isGone = !inUse || !this.#hasConfig(root);
      if (isGone) this.#projects.delete(root);
      if (isGone || project.refresh()) this.onChange();
    }
  }

  /** The analysis that a file takes part in. Of several projects, the nearest has it. */
  find(uri: string): { snapshot: Snapshot; file: string } | undefined {
    const file = pathOf(uri);
    if (file === undefined) return undefined;
    const nearness = ({ root }: Project): number => (isWithin(file, root) ? root.length : 0);
    const project = this.projects
      .sort((a, b) => nearness(b) - nearness(a))
      .find((each) => each.snapshot.project.reads(file));
    return project && { snapshot: project.snapshot, file };
  }

  #noteBuffer(path: string): void {
    for (const project of this.#projects.values()) if (project.noteBuffer(path)) this.onChange();
  }

  #hasConfig(folder: string): boolean {
    return CONFIG_FILES.map((name) => `${folder}/${name}`).some(
      (path) => this.#buffers.has(path) || this.disk.stamp(path) !== "",
    );
  }

  #add(root: string): void {
    const { only, except } = this.options;
    const isIn = (uris: string[]): boolean => uris.some((uri) => pathOf(uri) === root);
    if (this.#projects.has(root) || root.includes("/node_modules/")) return;
    if ((only && !isIn(only)) || (except && isIn(except))) return;
    this.#projects.set(root, new Project(root, this.disk, this.#buffers));
    this.onChange();
  }
}

function isWithin(path: string, folder: string): boolean {
  return `${path}/`.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}
