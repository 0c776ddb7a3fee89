import { UserError } from "../user-error.js";
import { connect } from "./adapters.js";
import type { PrismaProject } from "./prisma-project.js";
import { rowsDoNotFit, wouldLoseData } from "./refusals.js";
import { startWasmEngine } from "./wasm-engine.js";

/** Pushes without the native engine, and tells whether the database changed. */
export async function pushWithWasm(
  project: PrismaProject,
  acceptDataLoss: boolean,
): Promise<boolean> {
  const { files, filters } = project;
  const connection = await connect(project);
  const explain = (error: unknown): never => {
    // The engine's errors end in a trace of its Rust source.
    const reason = connection.failure ?? String(error).replace(/\s+(0: |at __wbg)[^]*/, "");
    throw new UserError(`Pushing the schema failed: ${reason}`);
  };
  try {
    const engine = await startWasmEngine(files, connection.adapter).catch(explain);
    const push = (force: boolean) =>
      engine.schemaPush({ schema: { files }, filters, force }).catch(explain);

    // Never forced at first: that would also attempt the steps that cannot succeed.
    const { unexecutable, warnings, executedSteps } = await push(false);
    if (unexecutable.length > 0) throw rowsDoNotFit(unexecutable);
    if (warnings.length === 0) return executedSteps > 0;
    if (!acceptDataLoss) throw wouldLoseData(warnings);
    await push(true);
    return true;
  } finally {
    await connection.close();
  }
}
