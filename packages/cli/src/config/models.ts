import type { AccessOptions } from "./access.js";
import type { HttpOptions } from "./http.js";

/** The options that every level of every kind of route takes. The more specific value wins. */
export interface RouteOptions extends AccessOptions, HttpOptions {
  /** Leaves the route out of the generated code. */
  disabled?: boolean;
}

/** The options of a model, a resource, or one of their operations. */
export interface ModelRouteOptions extends RouteOptions {
  /** The `fields` of a request that has none, such as `"+author.name,-body"`. */
  select?: string;
  /** The `sort` of a list request that has none, such as `"-createdAt"`. */
  sort?: string;
}

/** Values that the server fills in on create, by field: a literal, `"@now"`, or such as `"@req_user.id"`. */
export type ServerValues = Record<string, string | number | boolean | null>;

/** Adjusts the eight routes of one model. Route options set here hold for all of them. */
export interface ModelConfig extends ModelRouteOptions {
  /** The model's segment in the URL. By default its name, in the plural and in kebab case. */
  path?: string;
  /** `false` gives the model no URL. It keeps its rules, its service, and includes and links to it. */
  routes?: boolean;
  /** Fields that are never returned, filtered, sorted or searched. They can still be written. */
  hidden?: readonly string[];
  /** Fields that clients cannot write. */
  readOnly?: readonly string[];
  /** Fields that clients can write, though by default they could not. */
  writable?: readonly string[];
  /** Fields that the server fills on create, such as `{ authorId: "@req_user.id" }`. Clients cannot write them. */
  set?: ServerValues;
  /** `GET /posts` */
  findMany?: ModelRouteOptions;
  /** `GET /posts/:id` */
  findOne?: ModelRouteOptions;
  /** `POST /posts` */
  createOne?: ModelRouteOptions;
  /** `POST /posts/many` */
  createMany?: ModelRouteOptions;
  /** `PATCH /posts/:id` */
  updateOne?: ModelRouteOptions;
  /** `PATCH /posts/many` */
  updateMany?: ModelRouteOptions;
  /** `DELETE /posts/:id` */
  deleteOne?: ModelRouteOptions;
  /** `DELETE /posts/many` */
  deleteMany?: ModelRouteOptions;
}

/** `true` is short for `{ allow: true }`. */
export type ResourceOperation = boolean | ModelRouteOptions;

/** A model served under a path of its own, or under a parent's. Only the listed operations exist. */
export interface ResourceConfig extends ModelRouteOptions {
  /** The name of the row's parameter in the URL. By default `<model>Id`. */
  param?: string;
  /** The unique field that the parameter is matched against. By default the id. */
  where?: string;
  /** The relation to the parent, when the schema has several. */
  via?: string;
  /** Create: `POST /projects`. The parent's key comes from the URL. */
  c?: ResourceOperation;
  /** Read all: `GET /projects`, with the whole query language. */
  rA?: ResourceOperation;
  /** Read one: `GET /projects/:projectId`. Its rule must also hold for all resources below. */
  r?: ResourceOperation;
  /** Update in part: `PUT` or `PATCH /projects/:projectId`. */
  u?: ResourceOperation;
  /** Delete: `DELETE /projects/:projectId`. */
  d?: ResourceOperation;
}
