/** A schema with every kind of field, key and relation that all SQL databases have. */
export const schema = `
enum Status {
  DRAFT
  REVIEW
  LIVE
}

/// Someone who writes.
model User {
  id        Int       @id @default(autoincrement())
  email     String    @unique @map("email_address")
  name      String?
  age       Int?
  password  String    @default("unset")
  createdAt DateTime  @default(now())
  posts     Post[]
  profile   Profile?
}

model Profile {
  userId Int    @unique
  bio    String
  user   User   @relation(fields: [userId], references: [id], onDelete: Cascade)
}

model Post {
  id        String    @id @default(cuid())
  /// Shown in lists. Ends a comment: */
  title     String
  body      String?
  price     Float     @default(0)
  published Boolean   @default(false)
  flag      Boolean?
  status    Status    @default(DRAFT)
  score     Int       @default(0)
  createdAt DateTime  @default(now())
  updatedAt DateTime  @updatedAt
  authorId  Int
  author    User      @relation(fields: [authorId], references: [id])
  comments  Comment[]
  tags      Tag[]
}

model Comment {
  id      Int    @id @default(autoincrement())
  content String
  postId  String
  post    Post   @relation(fields: [postId], references: [id], onDelete: Cascade)
}

model Tag {
  id    Int    @id @default(autoincrement())
  name  String @unique
  posts Post[]
}

model Sample {
  id     Int       @id @default(autoincrement())
  a      Json?
  b      Json
  big    BigInt?
  bytes  Bytes?
  amount Decimal?
  at     DateTime?
}

model Page {
  org_id    Int
  slug      String
  page      Int     @default(0)
  limit     Int     @default(0)
  size__max Int     @default(0)

  @@id([org_id, slug])
}

model Setting {
  key       String   @id
  value     String
  createdAt DateTime @default(now())
}

model AuditEntry {
  id   Int    @id @default(autoincrement())
  note String
}
`;

export const config = `{
  models: {
    User: { hidden: ["password"] },
    Post: { readOnly: ["score"] },
    Setting: { path: "admin/options", writable: ["createdAt"] },
    Comment: { deleteMany: { disabled: true }, updateOne: { disabled: true } },
    AuditEntry: { disabled: true },
  },
}`;
