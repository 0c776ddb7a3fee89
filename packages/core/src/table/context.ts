import { Expect } from "../config/expect.js";
import type { Config } from "../config/read-config.js";
import type { Layout } from "../project/layout.js";
import type { DataModel } from "../schema/data-model.js";
import { Findings } from "../source/findings.js";
import type { Host } from "../source/host.js";
import type { Auth } from "./auth.js";
import type { OptionLayer } from "./options.js";
import type { HttpSettings, Settings } from "./settings.js";

/** What the top-level settings are read with. */
export interface BaseContext {
  host: Host;
  layout: Layout;
  schema: DataModel;
  config: Config;
  settings: Settings;
  findings: Findings;
  expect: Expect;
}

/** What routes are lowered with. */
export interface Context extends BaseContext {
  /** Undefined without an `auth` section, and when that section is too broken to use. */
  auth?: Auth;
  /** A guess at the user while the section is too broken to use, for completion. */
  presumedUser?: Pick<Auth, "model" | "password">;
  /** True whenever the section is there, so that a mistake in it is not told again on each rule. */
  hasAuthSection: boolean;
  http: HttpSettings;
  defaults: OptionLayer;
}

const scratch = (): Findings => new Findings();

/** For reading text once more, in a place where its mistakes are none. */
export function quietly(context: Context): Context {
  const findings = context.findings.once(scratch);
  return { ...context, findings, expect: new Expect(findings) };
}
