import { AUTH, config, endpoint, endpoints, GET, IMPORTS, note, rule } from "./project.js";
import { SCHEMA, SCHEMA_FILE } from "./project.js";

export interface Mistake {
  code: string;
  /** The file's text, with `«»` around the characters at fault. */
  text: string;
  /** By default the config. */
  file?: string;
  /** The titles of its quick fixes. */
  fixes?: string[];
}

const change = (name: string) => [`Change to "${name}"`];
const sql = (columns: string) => `GET: () => ({ Query: ["SELECT ${columns}"] })`;
const cycle = `A: new RouteDB({ Subs: ["«B»"] }), B: new RouteDB({ Subs: ["A"] }),`;

/** At least one for each diagnostic code. */
export const MISTAKES: Mistake[] = [
  {
    code: "schema",
    file: SCHEMA_FILE,
    text: SCHEMA.replace("title    String", "title    «Strng»"),
    fixes: change("String"),
  },
  { code: "syntax", text: note(`disabled: true «hidden»: []`) },
  { code: "bad-import", text: config("", `import "«./missing.js»";`) },
  { code: "not-static", text: config("prefix: «process.env.PREFIX»,") },
  { code: "unknown-option", text: note("«hiden»: []"), fixes: change("hidden") },
  { code: "unknown-option", text: note("hidden: [], «hiden»: []") },
  { code: "unknown-model", text: config("models: { Note: {}, «Nte»: {} },") },
  { code: "bad-value", text: note("disabled: «1»") },
  { code: "bad-value", text: note(`hidden: ["title"], "«hidden»": []`) },
  { code: "bad-value", text: config("models: { Note: {}, «Note»: {} },") },
  {
    code: "unknown-option",
    text: endpoints("").replace("__DEFAULTS", "«__DEFAULT»"),
    fixes: change("__DEFAULTS"),
  },
  {
    code: "unknown-option",
    text: endpoints("").replace("__DEFAULTS", "«__DEFUALTS»"),
    fixes: change("__DEFAULTS"),
  },
  {
    code: "unknown-option",
    text: endpoint(`«Parms»: { Email: true }, ${sql(":Email:")}`),
    fixes: change("Params"),
  },
  {
    code: "unknown-option",
    text: note(`limits: ["exports"]`).replace("limits: {", "«limts»: {"),
    fixes: change("limits"),
  },
  {
    code: "unknown-option",
    text: rule("@req_user.id=1").replace("auth:", "«ath»:"),
    fixes: change("auth"),
  },
  {
    code: "sub-chain",
    text: endpoints(
      `A: new RouteDB({ Subs: «["Lines"]» }), B: new RouteDB({ Subs: ["Lines", "A"] }),`,
    ),
    fixes: [`Change Subs to ["Orders", "Lines"]`],
  },
  { code: "bad-merge", text: endpoint(`Merge: "«PTU»", ${GET}`) },
  {
    code: "unknown-param",
    text: endpoint(`Params: { «Zed»: ["LOGIN"] }, ${GET}`),
    fixes: [`Add "Zed" to __DEFAULTS.Params`],
  },
  {
    code: "unknown-param",
    text: endpoint(`Params: { «Pag»: ["LOGIN"] }, ${GET}`),
    fixes: [`Add "Pag" to __DEFAULTS.Params`],
  },
  {
    code: "unknown-param",
    text: endpoint(`Params: { «Zed»: true }, ${GET}`),
    fixes: [`Add "Zed" to __DEFAULTS.Params`],
  },
  {
    code: "unknown-param",
    text: endpoint(`Params: { Email: true }, ${sql(":«Emial»:")}`),
    fixes: change("Email"),
  },
  {
    code: "unknown-param",
    text: endpoint(`Params: { «Emial»: true }, ${sql(":Email:")}`),
    fixes: change("Email"),
  },
  {
    code: "unknown-param",
    text: endpoint(sql(":«UID»:")).replace(`to: "path"`, `to: "path", required: true`),
  },
  { code: "unknown-model", text: config("models: { «Nte»: {} },"), fixes: change("Note") },
  {
    code: "unknown-model",
    text: config(`resources: { "/teams(«Taem»)": { r: true } },`),
    fixes: change("Team"),
  },
  { code: "unknown-field", text: note(`hidden: ["«titel»"]`), fixes: change("title") },
  {
    code: "unknown-parent",
    text: config(`resources: { "/teams(Team)": { r: true }, "/«team»/tasks(Task)": { r: true } },`),
    fixes: change("teams"),
  },
  { code: "unknown-sub", text: endpoint(`Subs: ["«Order»"]`), fixes: change("Orders") },
  { code: "sub-cycle", text: endpoints(cycle) },
  {
    code: "sub-chain",
    text: endpoint(`Subs: «["Lines"]», ${GET}`),
    fixes: [`Change Subs to ["Orders", "Lines"]`],
  },
  { code: "bad-merge", text: endpoint(`Merge: "«GTE»", ${GET}`), fixes: change("GET") },
  {
    code: "merge-missing-method",
    text: endpoint(`Merge: "«PUT»", ${GET}`),
    fixes: ["Change to GET"],
  },
  { code: "bad-scheme", text: endpoint(`Scheme: "/:id(«(a+)+»)/", ${GET}`) },
  { code: "duplicate-path-param", text: endpoint(`Merge: true, Scheme: "/:«uid»/", ${GET}`) },
  { code: "duplicate-route", text: config(`models: { Note: {}, Team: { path: «"notes"» } },`) },
  {
    code: "unknown-param",
    text: endpoint(`Params: { «Emial»: true }, ${GET}`),
    fixes: [...change("Email"), `Add "Emial" to __DEFAULTS.Params`],
  },
  {
    code: "unknown-param",
    text: endpoint(`Doc: { Headers: { «XToken»: true } }, ${GET}`),
    fixes: [...change("X-Token"), `Add "XToken" to __DEFAULTS.Headers`],
  },
  {
    code: "unknown-param",
    text: endpoint(`GET: () => ({ Query: ["SELECT :«Email»:"] })`),
    fixes: [`Add "Email" to Params`],
  },
  {
    code: "unknown-param-version",
    text: endpoint(`Params: { Email: ["«LOGN»"] }, ${GET}`),
    fixes: change("LOGIN"),
  },
  {
    code: "unused-param",
    text: endpoint(`GET: () => ({ Params: { «Email»: true }, Query: ["SELECT 1"] })`),
  },
  { code: "unknown-limit", text: note(`limits: ["«export»"]`), fixes: change("exports") },
  { code: "unknown-link", text: endpoint(`Links: ["«/nots»"], ${GET}`), fixes: change("/notes") },
  {
    code: "unknown-interceptor",
    file: "src/modules/note/note.interceptors.ts",
    text: "export const «beforeFindMny» = [];\n",
    fixes: change("beforeFindMany"),
  },
  { code: "policy-syntax", text: rule("@note.public«==»true"), fixes: change("=") },
  { code: "policy-unknown-model", text: rule("@«nte».public=true"), fixes: change("note") },
  { code: "policy-unknown-field", text: rule("@note.«titel»='\\u00e9😀'"), fixes: change("title") },
  { code: "policy-unknown-field", text: rule("'\\u00e9😀'=@note.«titel»"), fixes: change("title") },
  { code: "policy-type", text: rule("@req_user.role=«admn»"), fixes: change("admin") },
  {
    code: "policy-ambiguous-user",
    text: config(`models: { User: { allow: "@«user».role=admin" } },`),
    fixes: change("req_user"),
  },
  {
    code: "needs-auth",
    text: `${IMPORTS}\nexport default defineRoutes({ defaults: { allow: "«@req_user».id=1" } });`,
  },
  {
    code: "privileged-signup-field",
    text: rule("@note.title=@req_user.name").replace(
      AUTH,
      AUTH.replace(" }", `, signup: ["«name»"] }`),
    ),
  },
  {
    code: "access-gap",
    file: "src/modules/note/note.interceptors.ts",
    text: "export const «beforeDeleteOne» = (req, res, next) => next();\n",
  },
  {
    code: "access-gap",
    text: note(`allow: true, «allowAfter»: "@note.public=false"`),
  },
  {
    code: "unused-rule",
    text: config(`models: { Note: { «allow»: false } }, resources: { "/n(Note)": { r: true } },`),
  },
  {
    code: "unreadable-relation",
    text: config(`models: { Task: { allow: true }, Team: { «findMany»: { allow: true } } },`),
  },
];

export const unmarked = (text: string) => text.replace(/[«»]/g, "");
