import { URI } from "vscode-uri";

/** One spelling for each file: clients differ in the case of a drive letter. */
export function canonical(path: string): string {
  return path.replace(/^\/?([a-z]):(?=\/|$)/i, (_, drive: string) => `${drive.toLowerCase()}:`);
}

/** A URI as a path in core's form. Undefined for what is no file, such as a diff's old side. */
export function pathOf(uri: string): string | undefined {
  if (!/^file:/i.test(uri)) return undefined;
  const { authority, path } = URI.parse(uri);
  return (authority ? `//${authority}${path}` : canonical(path)).replace(/(?<=.)\/$/, "");
}

export function uriOf(path: string): string {
  return URI.file(path).toString();
}
