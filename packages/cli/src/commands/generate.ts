import { applyPlan } from "../disk/apply-plan.js";
import type { Plan } from "../disk/plan.js";
import { planChanges } from "../disk/plan.js";
import { emitProject } from "../emit-project.js";
import type { LoadOptions, Project } from "./load-project.js";
import { loadProject, withWarnings } from "./load-project.js";

export interface GenerateOptions extends LoadOptions {
  /** Overwrite generated files that were edited by hand. */
  force?: boolean;
  /** Work out the plan, and write nothing. */
  check?: boolean;
}

export interface Generated extends Project {
  plan: Plan;
  /** What the output needs at run time. */
  packages: string[];
}

/** Brings a project's generated source up to date. It prints nothing, and may throw a UserError. */
export async function generate(root: string, options: GenerateOptions = {}): Promise<Generated> {
  const project = loadProject(root, options);
  const { table, layout, config } = project;
  const emitted = await emitProject(table, layout, config, options.host);
  const warnings = withWarnings(project, emitted.warnings, options);
  const plan = planChanges(layout.root, layout.output, emitted);
  if (!options.check) applyPlan(plan, options.force ?? false);
  return { ...project, warnings, plan, packages: emitted.packages };
}
