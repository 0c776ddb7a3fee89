export const MODELS = `
enum Status {
  draft
  review
  approved
}

model User {
  id       Int     @id @default(autoincrement())
  email    String  @unique
  password String
  role     String  @default("user")
  pages    Page[]
  led      Team[]  @relation("lead")
  teams    Team[]  @relation("members")
  spaces   Space[]
}

model Space {
  id      Int    @id @default(autoincrement())
  ownerId Int
  owner   User   @relation(fields: [ownerId], references: [id])
  pages   Page[]
}

model Page {
  id       Int       @id @default(autoincrement())
  title    String    @default("")
  status   Status    @default(draft)
  price    Int       @default(0)
  closedAt DateTime?
  ownerId  Int
  owner    User      @relation(fields: [ownerId], references: [id])
  spaceId  Int?
  space    Space?    @relation(fields: [spaceId], references: [id])
  teams    Team[]
  tags     Tag[]
}

model Team {
  id      Int    @id @default(autoincrement())
  leadId  Int
  lead    User   @relation("lead", fields: [leadId], references: [id])
  members User[] @relation("members")
  pages   Page[]
}

model Tag {
  id    Int    @id @default(autoincrement())
  name  String
  pages Page[]
}
`;
