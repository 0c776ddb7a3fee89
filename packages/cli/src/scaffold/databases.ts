import type { PackageName } from "../versions.js";

interface DatabaseFacts {
  title: string;
  /** What its layer imports, Prisma's adapter first. */
  packages: readonly PackageName[];
  /** The URL of a development database of this name. */
  url(name: string): string;
}

/** The databases that the starter runs on. Each has a layer of its name in `templates/app`. */
export const DATABASES = {
  sqlite: {
    title: "SQLite",
    packages: ["@prisma/adapter-libsql", "libsql"],
    url: (): string => "file:./dev.db",
  },
  postgresql: {
    title: "PostgreSQL",
    packages: ["@prisma/adapter-pg"],
    url: (name: string): string => `postgresql://USER:PASSWORD@localhost:5432/${name}`,
  },
  mysql: {
    title: "MySQL",
    packages: ["@prisma/adapter-mariadb"],
    url: (name: string): string => `mysql://USER:PASSWORD@localhost:3306/${name}`,
  },
} as const satisfies Record<string, DatabaseFacts>;

export type Database = keyof typeof DATABASES;

export function isDatabase(name: string): name is Database {
  return Object.hasOwn(DATABASES, name);
}
