// What the server offers beyond the Language Server Protocol. The extension imports this file alone.
import type { Location } from "vscode-languageserver";

export interface InitializationOptions {
  /** Folder URIs: serve these projects and no others. */
  only?: string[];
  /** Folder URIs of projects that another server has. */
  except?: string[];
  /** Whether to send `PROJECTS_CHANGED`. */
  wantsChanges?: boolean;
}

/** A request without parameters. It sends pending diagnostics, then answers `ProjectReport[]`. */
export const PROJECTS = "createRoutes/projects";

/** A notification that the answer to `PROJECTS` may have changed. */
export const PROJECTS_CHANGED = "createRoutes/projectsChanged";

/** A request with a document and a position: whether a name inside a string is being typed there. */
export const IS_IN_NAME = "createRoutes/isInName";

export interface ProjectReport {
  /** The URI of the folder that holds the config. */
  root: string;
  errors: number;
  warnings: number;
  routes: RouteReport[];
}

export interface RouteReport {
  method: string;
  path: string;
  /** The prefix and the first segment, under which a view lists the route. */
  group: string;
  access: string;
  location: Location;
}
