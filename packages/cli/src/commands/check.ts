import { analyse } from "@create-routes/core";
import { diskHost } from "../disk/disk-host.js";
import { formatDiagnostics, inSourceOrder, summarise } from "../report/diagnostics.js";
import { locator } from "../report/locator.js";

export function check(root: string, flags: { json?: boolean }): void {
  const { diagnostics, hasErrors } = analyse(root, diskHost).findings;
  if (flags.json) {
    const locate = locator(root, diskHost);
    const rows = inSourceOrder(diagnostics).map(({ code, severity, message, span }) => {
      const { file, line, column } = locate(span);
      return { code, severity, message, file, line, column };
    });
    console.log(JSON.stringify(rows, undefined, 2));
  } else {
    const frames = formatDiagnostics(diagnostics, root, diskHost, process.stdout);
    if (frames) console.log(frames);
    console.log(summarise(diagnostics));
  }
  if (hasErrors) process.exitCode = 1;
}
