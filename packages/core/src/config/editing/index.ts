// What an editor needs to know of a config's syntax, beyond its values.
export * from "./member-uses.js";
export * from "./mend.js";
export * from "./places.js";
