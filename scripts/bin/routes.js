#!/usr/bin/env node
import { ensureBuilt } from "../workspace.js";

ensureBuilt();
await import("../../packages/cli/bin/routes.js");
