import type { Entries } from "../config/expect.js";
import type { Model } from "../schema/data-model.js";
import { groupBy } from "../source/group-by.js";
import type { Context } from "../table/context.js";
import type { ModelApi } from "../table/model-api.js";
import type { Route } from "../table/route.js";
import { NEVER } from "../table/rule.js";
import { checkAdapter } from "./models/check-adapter.js";
import { checkKey } from "./models/check-key.js";
import { exposure } from "./models/exposure.js";
import { folderNames } from "./models/folders.js";
import { readHooks } from "./models/hooks.js";
import { readModelConfigs } from "./models/model-config.js";
import { automaticRoutes } from "./models/model-routes.js";
import { queryDefaults } from "./models/query-defaults.js";
import { linkRuleOf, readRuleOf } from "./models/read-rule.js";
import { serviceRules, serviceSet } from "./models/service-rules.js";
import { isUnrouted } from "./models/unrouted.js";
import { admitUploads } from "./models/upload-only.js";
import { isDisabled } from "./options/resolve.js";
import { readResources } from "./resources/read-resources.js";
import { resourceRoutes } from "./resources/resource-routes.js";

interface LoweredModels {
  models: ModelApi[];
  routes: Route[];
  /** The disabled routes. */
  withheld: Route[];
}

/** The `models` and `resources` sections, together with every model that neither names. */
export function lowerModels(top: Entries<"models" | "resources">, context: Context): LoweredModels {
  const configs = readModelConfigs(top.models?.value, context);
  const resources = readResources(top.resources?.value, context);
  const nested = new Set(resources.map((resource) => resource.model));
  const folders = folderNames(context);

  const disabled = new Set<Model>();
  const unrouted = new Set<Model>();
  for (const [model, config] of configs) {
    const { options, operations } = config;
    if (isUnrouted(model, config, nested.has(model), context)) unrouted.add(model);
    const levels = [{}, ...Object.values(operations).map((operation) => operation.options)];
    const isOff = levels.every((level) => isDisabled([context.defaults, options, level], context));
    if (isOff && !nested.has(model)) disabled.add(model);
  }

  const entries = [...configs].map(([model, config]) => {
    const name = folders.get(model) ?? model.name;
    const api: ModelApi = {
      model,
      name,
      options: config.options,
      isDisabled: disabled.has(model),
      ...exposure(model, configs, (other) => disabled.has(other), context),
      adminOnly: [],
      readRule: NEVER,
      linkRule: NEVER,
      hooks: readHooks(name, context),
      service: {},
      set: serviceSet(config, context),
    };
    const automatic = automaticRoutes(api, config, nested.has(model), context);
    return { api, config, automatic };
  });
  const lowered = [
    ...resourceRoutes(
      resources,
      new Map(entries.map((entry) => [entry.api.model, entry])),
      context,
    ),
    ...entries.flatMap((entry) => entry.automatic),
  ];

  const routes = lowered.filter((item) => !item.disabled).map((item) => item.route);
  const routesByModel = groupBy(routes, (route) => route.target.api);
  for (const { api, config } of entries) {
    checkKey(api, routesByModel.get(api) ?? [], context);
    checkAdapter(api, context);
    admitUploads(api, config, routesByModel.get(api) ?? []);
    api.readRule = readRuleOf(routesByModel.get(api) ?? []);
    api.linkRule = linkRuleOf(api, context);
    api.service = serviceRules(api, config, routesByModel.get(api) ?? [], context);
  }
  const withheld = lowered.filter((item) => item.disabled).map((item) => item.route);
  const served = routes.filter(({ target }) => !unrouted.has(target.api.model));
  const apis = new Map(entries.map(({ api }) => [api.model, api]));
  for (const route of served) route.target.defaults = queryDefaults(route, apis, context);
  return { models: [...apis.values()], routes: served, withheld };
}
