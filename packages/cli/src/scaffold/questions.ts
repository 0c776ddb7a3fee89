import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { PromptObject } from "prompts";
import prompts from "prompts";
import { UserError } from "../user-error.js";
import type { Database } from "./databases.js";
import { DATABASES } from "./databases.js";
import type { FirstLogin } from "./first-login.js";
import { exampleLogin, firstLogin } from "./first-login.js";
import type { Flags } from "./flags.js";
import type { OwnSchema } from "./own-schema.js";
import { readOwnSchema } from "./own-schema.js";

export interface Choices {
  /** Absolute. */
  root: string;
  /** A valid name for a package. */
  name: string;
  database: Database;
  /** Without one, the app is the example. */
  schema?: OwnSchema;
  /** Absent for an app without login. */
  login?: FirstLogin;
  /** Login was wanted, but the schema has no model for it. */
  lacksUserModel: boolean;
  install: boolean;
  git: boolean;
}

const DEFAULT_FOLDER = "my-api";

/** Asks what the flags leave open, and refuses what cannot work. It writes nothing. */
export async function decide(flags: Flags): Promise<Choices> {
  const ask = !flags.yes && process.stdin.isTTY && process.stdout.isTTY ? prompt : takeDefault;

  const folder =
    flags.folder ??
    (await ask(DEFAULT_FOLDER, {
      type: "text",
      message: "Folder for the app",
      initial: DEFAULT_FOLDER,
      validate: (text: string) => folderFault(text) ?? true,
    }));
  const fault = folderFault(folder);
  if (fault) throw new UserError(fault, "Name a new or empty folder.");

  const schemaPath =
    flags.schema ??
    (await ask(undefined, {
      type: "text",
      message: "Path of your Prisma schema (leave empty for an example)",
      validate: (text: string) => text === "" || existsSync(text) || `There is nothing at ${text}.`,
      format: (text: string) => text || undefined,
    }));
  const schema = schemaPath === undefined ? undefined : readOwnSchema(schemaPath);
  if (schema && flags.db && flags.db !== schema.database) {
    const message = `--db says ${flags.db}, but the schema is written for ${schema.model.provider}.`;
    throw new UserError(message, "Leave out --db, or change the schema's provider.", 2);
  }

  const database =
    schema?.database ??
    flags.db ??
    (await ask<Database>("sqlite", {
      type: "select",
      message: "Database",
      choices: Object.entries(DATABASES).map(([value, { title }]) => ({ value, title })),
    }));

  const confirm = (message: string): Promise<boolean> =>
    ask(true, { type: "confirm", message, initial: true });
  const possible = schema ? firstLogin(schema.model) : exampleLogin();
  const login = flags.auth && possible && (await confirm("Add login?")) ? possible : undefined;
  const lacksUserModel = flags.auth && !possible;
  const install = flags.install && (await confirm("Install the packages now?"));
  const git = flags.git && (await confirm("Start a git repository?"));

  const root = resolve(folder);
  return { root, name: packageName(root), database, schema, login, lacksUserModel, install, git };
}

async function prompt<T>(_fallback: T, question: Omit<PromptObject, "name">): Promise<T> {
  const answers = await prompts({ ...question, name: "answer" });
  if (!("answer" in answers)) throw new UserError("Cancelled. Nothing was written.");
  return answers.answer as T;
}

function takeDefault<T>(fallback: T, _question: Omit<PromptObject, "name">): Promise<T> {
  return Promise.resolve(fallback);
}

function folderFault(folder: string): string | undefined {
  const path = resolve(folder);
  if (!existsSync(path)) return undefined;
  if (!statSync(path).isDirectory()) return `${path} is a file.`;
  return readdirSync(path).length > 0 ? `${path} is not empty.` : undefined;
}

function packageName(root: string): string {
  const plain = basename(root).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.match(/[a-z0-9]+/g)?.join("-") ?? "app";
}
