import type { Config, Host, Layout, RouteTable } from "@create-routes/core";
import type { Emitted } from "@create-routes/emit";
import { CarryError, emit } from "@create-routes/emit";
import { diskHost } from "./disk/disk-host.js";
import { importedHelpers } from "./disk/imported-helpers.js";
import { templates } from "./disk/templates.js";
import { UserError } from "./user-error.js";
import { runValidators } from "./validators/load.js";

/** Runs the emitter with what it needs from the disk and from a child process. It writes nothing. */
export async function emitProject(
  table: RouteTable,
  layout: Layout,
  config: Config,
  host: Host = diskHost,
): Promise<Emitted> {
  try {
    return await emit(table, layout, config, {
      templates,
      importedHelpers: importedHelpers(layout, host),
      loadValidators: (job) => runValidators(job, layout.root),
    });
  } catch (error) {
    throw error instanceof CarryError ? new UserError(error.message, error.hint) : error;
  }
}
