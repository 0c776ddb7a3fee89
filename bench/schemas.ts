const USER = `
model User {
  id           Int    @id @default(autoincrement())
  email        String @unique
  password     String
  role         String @default("user")
  tokenVersion Int    @default(0)
  notes        Note[]
}`;

const NOTE = `
model Note {
  id        Int      @id @default(autoincrement())
  title     String
  body      String
  public    Boolean  @default(false)
  createdAt DateTime @default(now())
  updatedAt DateTime @updatedAt
  authorId  Int
  author    User     @relation(fields: [authorId], references: [id])

  @@index([authorId])
}`;

/** A model of the size that real schemas have, tied to the one before it. */
function filler(n: number, isLast: boolean) {
  const texts = Array.from(
    { length: 8 },
    (_, index) => `  text${index} String${index % 2 ? "?" : ""}`,
  );
  return [
    `model Item${n} {`,
    "  id String @id @default(cuid())",
    ...texts,
    "  count Int @default(0)",
    "  ratio Float?",
    "  active Boolean @default(true)",
    "  details Json?",
    "  createdAt DateTime @default(now())",
    "  updatedAt DateTime @updatedAt",
    ...(n > 0
      ? [
          "  parentId String?",
          `  parent Item${n - 1}? @relation(fields: [parentId], references: [id])`,
        ]
      : []),
    ...(isLast ? [] : [`  children Item${n + 1}[]`]),
    "}",
  ].join("\n");
}

/** A schema of this many models. `Note` comes last, so that its routes are mounted last. */
export function modelsOf(count: number) {
  const fillers = Array.from({ length: count - 2 }, (_, n) => filler(n, n === count - 3));
  return [USER, ...fillers, NOTE].join("\n");
}
