import type { ProjectReport, RouteReport } from "@create-routes/lsp/protocol";
import * as vscode from "vscode";
import { labelOf } from "./projects.js";
import type { Servers } from "./servers.js";

/** The view need not follow each keystroke. */
const DELAY_MS = 400;

type Item = vscode.TreeItem & { children?: Item[] };

/** The routes of each project, under the first segment of their paths. */
export class RoutesView implements vscode.TreeDataProvider<Item> {
  readonly #changes = new vscode.EventEmitter<void>();
  readonly onDidChangeTreeData = this.#changes.event;

  constructor(private readonly servers: Servers) {
    let timer: NodeJS.Timeout | undefined;
    servers.onDidChange(() => {
      clearTimeout(timer);
      timer = setTimeout(() => this.#changes.fire(), DELAY_MS);
    });
  }

  getTreeItem(item: Item): Item {
    return item;
  }

  async getChildren(parent?: Item): Promise<Item[]> {
    if (parent) return parent.children ?? [];
    const projects = (await this.servers.projects()).map(projectItem);
    return projects.length === 1 ? (projects[0]?.children ?? []) : projects;
  }
}

function projectItem({ root, routes }: ProjectReport): Item {
  const groups = new Map<string, RouteReport[]>();
  for (const route of routes.toSorted((a, b) => a.path.localeCompare(b.path))) {
    groups.set(route.group, [...(groups.get(route.group) ?? []), route]);
  }
  return {
    id: root,
    label: labelOf(vscode.Uri.parse(root)),
    collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
    children: [...groups].map(([group, members]) => ({
      id: `${root} ${group}`,
      label: group,
      description: String(members.length),
      collapsibleState: vscode.TreeItemCollapsibleState.Collapsed,
      children: members.map(routeItem),
    })),
  };
}

function routeItem({ method, path, access, location }: RouteReport): Item {
  const { start, end } = location.range;
  const selection = new vscode.Range(start.line, start.character, end.line, end.character);
  return {
    label: `${method} ${path}`,
    description: access,
    tooltip: `${method} ${path}\n${access}`,
    iconPath: new vscode.ThemeIcon(access === "anyone" ? "globe" : "lock"),
    command: {
      title: "Go to the declaration",
      command: "vscode.open",
      arguments: [vscode.Uri.parse(location.uri), { selection }],
    },
  };
}
