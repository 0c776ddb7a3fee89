/** An entry of `routes` that lets a test call the services of these models over HTTP. */
export const SERVICE_ROUTE = `"POST /call/:model/:operation": { authentication: false, handler: callService }`;

/** The import that `SERVICE_ROUTE` needs in the config. */
export const SERVICE_IMPORT = `import { callService } from "./src/call-service.js";`;

/** The handler's file. The body has the `args`, and in `as` what to change about the caller. */
export function serviceRouteFiles(folders: string[]) {
  const imports = folders.map(
    (name, at) => `import * as service${at} from "./generated/${name}/${name}.service.js";`,
  );
  return {
    "src/call-service.ts": `import type { RequestHandler } from "express";
import { toWire } from "./generated/lib/wire.js";
${imports.join("\n")}

const services: any = { ${folders.map((name, at) => `"${name}": service${at}`)} };

export const callService: RequestHandler = async (req: any, res) => {
  const user = req.user && { ...req.user, ...req.body.as };
  const data = await services[req.params.model][req.params.operation]({ user }, req.body.args);
  res.json({ data: toWire(data) });
};
`,
  };
}
