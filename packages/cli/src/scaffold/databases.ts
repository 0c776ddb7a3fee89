import type { PackageName } from "../versions.js";

interface DatabaseFacts {
  title: string;
  adapter: PackageName;
  /** The URL of a development database of this name. */
  url(name: string): string;
}

/** The databases that the starter runs on. Each has a layer of its name in `templates/app`. */
export const DATABASES = {
  sqlite: {
    title: "SQLite",
    adapter: "@prisma/adapter-libsql",
    url: (): string => "file:./dev.db",
  },
  postgresql: {
    title: "PostgreSQL",
    adapter: "@prisma/adapter-pg",
    url: (name: string): string => `postgresql://USER:PASSWORD@localhost:5432/${name}`,
  },
  mysql: {
    title: "MySQL",
    adapter: "@prisma/adapter-mariadb",
    url: (name: string): string => `mysql://USER:PASSWORD@localhost:3306/${name}`,
  },
} as const satisfies Record<string, DatabaseFacts>;

export type Database = keyof typeof DATABASES;

export function isDatabase(name: string): name is Database {
  return Object.hasOwn(DATABASES, name);
}
