import type { Layout } from "../project/layout.js";
import type { RouteTable } from "../routes/route.js";
import type { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";

export function checkInterceptors(
  _table: RouteTable,
  _layout: Layout,
  _host: Host,
  _findings: Findings,
): void {}
