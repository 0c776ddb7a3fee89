import { execute } from "../harness/database.js";
import type { App } from "../harness/index.js";
import { emptyDatabase, type Server, succeeded, testDatabase, writeApp } from "../harness/index.js";
import { pushOnce } from "../harness/push-cache.js";

export const isMysql = testDatabase === "mysql";

const FINE = isMysql ? "@db.DateTime(6)" : "@db.Timestamptz(6)";
const LOOSE = isMysql ? "" : "@db.Citext";

const SHARED = `
  model Shift {
    id     Int       @id @default(autoincrement())
    day    DateTime? @db.Date
    starts DateTime? @db.Time(3)
  }
  model Holiday {
    day DateTime @id @db.Date
  }
  model Event {
    id    Int       @id
    kind  Int       @default(0)
    at    DateTime? ${FINE}
    clock DateTime? @db.Time(6)
  }
  model Reading {
    sensor Int
    at     DateTime ${FINE}
    id     Int
    @@id([sensor, at])
  }
  model Country {
    code   String @id ${LOOSE}
    cities City[]
    flag   Flag?
  }
  model City {
    id      Int     @id
    code    String  ${LOOSE}
    country Country @relation(fields: [code], references: [code], onDelete: Cascade)
  }
  model Flag {
    id      Int      @id
    code    String?  @unique ${LOOSE}
    country Country? @relation(fields: [code], references: [code])
  }`;

const MYSQL = `
  model Ledger {
    id     Int      @id @default(autoincrement())
    amount Decimal? @db.Decimal(36, 18)
    serial BigInt?  @db.UnsignedBigInt
  }
  model Coin {
    id     Int     @id
    amount Decimal @db.Decimal(36, 18)
  }
  model Legacy {
    id   Int       @id
    at   DateTime  @db.DateTime(0)
    seen DateTime? @db.DateTime(0)
    day  DateTime? @db.Date
  }
  model Word {
    name  String  @id
    old   String?
    latin String?
    wide  String?
  }`;

const POSTGRESQL = `
  model Call {
    id Int       @id
    at DateTime? @db.Timetz(6)
  }
  model Bundle {
    id     Int        @id @default(autoincrement())
    tags   String[]   @db.Citext
    calls  DateTime[] @db.Timetz(6)
    clocks DateTime[] @db.Time(6)
    days   DateTime[] @db.Date
    prices Decimal[]  @db.Money
    price  Decimal?   @db.Money
    hosts  String[]   @db.Inet
    masks  String[]   @db.VarBit(8)
    oids   Int[]      @db.Oid
    uuids  String[]   @db.Uuid
    notes  Json[]
  }`;

const CONFIG = `
  import { defineRoutes } from "create-routes/config";
  import { z } from "zod";

  export default defineRoutes({
    models: {
      Shift: {
        createMany: { validation: { body: z.object({ day: z.coerce.date() }) } },
        deleteOne: { filter: { and: ["@shift.day=2025-04-08T00:00:00+02:00", "@shift.starts=09:30"] } },
      },
      Country: { filter: "@country.code!=ZZ" },
      Holiday: { findOne: { filter: "@holiday.day=@params.day" } },
      ${isMysql ? 'Coin: { filter: "@coin.amount=in=1.000000000000000001,5" },' : ""}
    },
  });`;

export interface Columns {
  app: App;
  api: Server;
  /** Runs SQL whose names are in double quotes. */
  sql(...statements: string[]): Promise<void>;
}

/** An app with the column types of this database that Prisma or its driver has trouble with. */
export async function columnsApp(): Promise<Columns> {
  const app = writeApp({ schema: SHARED + (isMysql ? MYSQL : POSTGRESQL), config: CONFIG });
  const url = (app.env.DATABASE_URL = await emptyDatabase(testDatabase, app.root));
  const sql = (...statements: string[]) =>
    execute(
      testDatabase,
      isMysql ? `${url}?connectionLimit=1` : url,
      isMysql ? ["SET sql_mode = 'ANSI_QUOTES'", ...statements] : statements,
    );
  if (!isMysql) await sql("CREATE EXTENSION citext");
  succeeded(await app.routes("gen"));
  await pushOnce(app);
  return { app, api: await app.start(), sql };
}
