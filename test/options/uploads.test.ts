import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import { request } from "node:http";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { type App, createApp, type Server } from "../harness/index.js";
import { form, pdf, PNG, png, storedFiles } from "./forms.js";

const schema = `
model Product {
  id    Int     @id @default(autoincrement())
  name  String  @unique
  stock Int
  cover String?
}
model Badge {
  id    Int     @id @default(autoincrement())
  name  String?
  icon  String?
}
model Story {
  id    Int     @id @default(autoincrement())
  title String
  image String?
}`;

const config = `
import { defineRoutes } from "create-routes/config";
import { z } from "zod";
import { echo } from "./src/echo.js";

const file = { type: "single", field: "file" } as const;

export default defineRoutes({
  uploads: {
    images: { maxSize: 100_000, maxCount: 2 },
    files: { maxSize: 600 * 1024 * 1024, maxCount: 1 },
  },
  models: {
    Product: { uploads: { type: "single", field: "cover" } },
    Badge: { readOnly: ["icon"], createOne: { uploads: { type: "single", field: "icon" } } },
    Story: {
      createOne: { experimental: { uploads: { type: "single", field: "image" } } },
      updateOne: {
        uploads: { type: "single", field: "image" },
        validation: { body: z.object({ title: z.string() }) },
      },
    },
  },
  routes: {
    "POST /slides": {
      uploads: { type: "single", field: "slides[0][photo]" },
      validation: { body: z.object({ slides: z.array(z.object({ title: z.string() })) }) },
      handler: echo,
    },
    "POST /avatar": {
      experimental: { uploads: { type: "single", field: "avatar", maxSize: 1000, uploadDir: "people/avatars", attachToBody: "url" } },
      handler: echo,
    },
    "POST /gallery": {
      uploads: { type: "array", field: "photos", maxCount: 2, uploadDir: "gallery", allowedFileTypes: [".jpg", ".png"] },
      handler: echo,
    },
    "POST /listings": {
      uploads: {
        type: "fields",
        fields: [
          { name: "product[thumbnail]", maxCount: 1 },
          { name: "product[gallery]", maxCount: 5 },
          { name: "company[papers][manual]", maxCount: 1 },
        ],
        allowedFileTypes: /png|pdf/,
      },
      validation: { body: z.looseObject({ price: z.number(), product: z.looseObject({ thumbnail: z.string() }) }) },
      handler: echo,
    },
    "POST /or-raw": { uploads: file, bodyParser: [{ parser: "raw" }], handler: echo },
    "POST /as-file": { uploads: { ...file, attachToBody: "file" }, handler: echo },
    "POST /detached": {
      uploads: { ...file, attachToBody: false },
      handler: (req, res) => res.json({ body: req.body, size: req.file?.size }),
      openapi: {
        requestBody: { required: true, content: { "multipart/form-data": { schema: z.object({ file: z.file() }) } } },
        responses: { 200: { description: "Stored.", content: { "application/json": { schema: z.looseObject({ size: z.int() }) } } } },
      },
    },
    "POST /unset/:status": { uploads: file, handler: echo },
    "POST /always/:status": { uploads: { ...file, deleteOnError: true }, handler: echo },
    "POST /never/:status": { uploads: { ...file, deleteOnError: false }, handler: echo },
  },
});`;

const files = {
  "src/echo.ts": `
import type { RequestHandler } from "express";

export const echo: RequestHandler = (req, res) => {
  res.status(Number(req.params.status ?? 200)).json(req.body);
};`,
  "src/modules/product/product.interceptors.ts": `
import { HttpError } from "../../generated/lib/http-error.js";
import type { ProductInterceptors } from "../../generated/product/product.types.js";

export const afterCreateOne: ProductInterceptors["afterCreateOne"] = (req, _res, next) => {
  next(req.body.name === "Late" ? new HttpError(422, "TooLate", "The row is there.") : undefined);
};`,
  "src/modules/uploads/uploads.interceptors.ts": `
import { HttpError } from "../../generated/lib/http-error.js";
import type { UploadInterceptors } from "../../generated/lib/uploads/kinds.js";

export const beforeUploadFile: UploadInterceptors["beforeUploadFile"] = (req, _res, next) => {
  next(req.body.refuse && new HttpError(400, "Refused", "No."));
};
export const afterUploadFile: UploadInterceptors["afterUploadFile"] = (_req, res, next) => {
  res.set("x-count", String(res.locals.data.data.length));
  next();
};
export const afterUpdateFile: UploadInterceptors["afterUpdateFile"] = (req, _res, next) => {
  next(req.body.refuse && new HttpError(400, "Refused", "No."));
};
export const afterFindFile: UploadInterceptors["afterFindFile"] = (_req, res, next) => {
  console.log("sent", res.locals.data.data.name);
  next();
};`,
};

let app: App;
let api: Server;

beforeAll(async () => {
  app = await createApp({ schema, config, files });
  api = await app.start();
});
beforeEach(() => app.remove("uploads"));

const post = (path: string, fields: Parameters<typeof form>[0]) =>
  api.post(`/api${path}`, { body: form(fields) });
const stored = (folder: string, extension: string) =>
  expect.stringMatching(new RegExp(`^/${folder}/[\\da-f-]{36}\\.${extension}$`));
const untilStored = (count: number) =>
  vi.waitFor(() => expect(storedFiles(app)).toHaveLength(count), 30_000);

const BOUNDARY = { "content-type": "multipart/form-data; boundary=edge" };
const partHead = (name: string) =>
  `--edge\r\nContent-Disposition: form-data; name="file"; filename="${name}"\r\n\r\n`;

describe("uploads on a route", () => {
  test("single, with a URL that serves the file", async () => {
    const { body } = await post("/avatar", { avatar: png("me.PNG"), note: "hi" });
    expect(storedFiles(app)).toEqual([expect.stringMatching(/^people\/avatars\/.*\.png$/)]);
    expect(Buffer.from(await (await fetch(body.avatar)).arrayBuffer())).toEqual(PNG);
    expect(body.note).toBe("hi");
    const path = `/api/uploads/${storedFiles(app)[0]}`;
    expect(new URL(body.avatar).pathname).toBe(path);
    expect((await api.get(path)).status).toBe(200);
    expect((await api.get("/api/uploads/people/avatars/none.png")).body.code).toBe("FileNotFound");
    expect((await api.delete(path)).status).toBe(405);
  });

  test("a raw parser leaves forms to the upload", async () => {
    expect((await post("/or-raw", { file: png() })).body).toEqual({
      file: stored("images", "png"),
    });
    expect((await api.post("/api/or-raw", { body: PNG })).body.data).toEqual([...PNG]);
  });

  test("array", async () => {
    expect((await post("/gallery", { photos: png() })).body).toEqual({
      photos: [stored("gallery", "png")],
    });
  });

  test("fields with bracketed names nest, each file in the folder of its kind", async () => {
    const { body } = await post("/listings", {
      price: "1299.99",
      "product[name]": "Laptop",
      "product[thumbnail]": png(),
      "product[gallery]": [png(), png()],
      "company[papers][manual]": pdf(),
    });
    const image = stored("images", "png");
    expect(body).toEqual({
      price: 1299.99,
      product: { name: "Laptop", thumbnail: image, gallery: [image, image] },
      company: { papers: { manual: stored("documents", "pdf") } },
    });
    const { schema } =
      app.openapi.paths["/api/listings"].post.requestBody.content["multipart/form-data"];
    expect(schema.required).toEqual(["price", "product[thumbnail]"]);
    expect(schema.properties["product[gallery]"].items.format).toBe("binary");
  });

  test("attachToBody as the file, or not at all", async () => {
    const { file } = (await post("/as-file", { file: png("é.png") })).body;
    expect(file).toMatchObject({ originalname: "é.png", mimetype: "image/png", size: PNG.length });
    expect(readFileSync(file.path)).toEqual(PNG);
    expect((await post("/detached", { file: png() })).body).toEqual({ body: {}, size: PNG.length });
  });

  test("on a model, the path is stored, and a client cannot make one up", async () => {
    const { data } = (await post("/products", { name: "Lamp", stock: "3", cover: png() })).body;
    expect(data).toMatchObject({ stock: 3, cover: stored("images", "png") });
    expect((await post("/products", { name: "Lamp", stock: "3", cover: png() })).status).toBe(409);
    await untilStored(1);
    const path = `/api/products/${data.id}`;
    expect((await api.patch(path, { body: { cover: "/images/x.png" } })).status).toBe(400);
    expect(
      (await api.post("/api/products/many", { body: [{ name: "a", stock: 1, cover: "x" }] }))
        .status,
    ).toBe(400);
    expect((await api.patch(path, { body: { cover: null } })).body.data.cover).toBeNull();
  });

  test("a model's file stays exactly when a row has its path", async () => {
    const patch = (name: string) =>
      api.patch(`/api/products/many?name=${name}`, { body: form({ cover: png() }) });
    expect((await patch("Late")).body.total).toBe(0);
    await untilStored(0);
    const body = form({ name: "Late", stock: "1", cover: png() });
    expect((await api.post("/api/products", { body, contract: false })).status).toBe(422);
    expect((await patch("Late")).body.total).toBe(1);
    await api.get("/ready");
    await untilStored(2);
  });

  test("a read-only field is written by its upload, and in no other way", async () => {
    const { data } = (await post("/badges", { icon: png() })).body;
    expect(data.icon).toEqual(stored("images", "png"));
    const path = `/api/badges/${data.id}`;
    for (const icon of ["/images/x.png", null]) {
      const replies = [
        await api.post("/api/badges", { body: { icon } }),
        await api.post("/api/badges/many", { body: [{ icon }] }),
        await api.patch(path, { body: { icon } }),
        await api.patch(`/api/badges/many?id=${data.id}`, { body: { icon } }),
      ];
      expect(replies.map(({ body }) => body.issues?.[0].path)).toEqual(Array(4).fill("icon"));
    }
    expect((await api.patch(path, { body: { name: "a" } })).body.data.icon).toBe(data.icon);
    expect(app.openapi.components.schemas.UpdateBadge.properties).not.toHaveProperty("icon");
  });

  test("a bulk route is no way to make a path up", async () => {
    const body = [{ title: "a", image: "/images/x.png" }];
    const replies = [
      await api.post("/api/stories/many", { body }),
      await post("/stories/many", { "0[title]": "a", "0[image]": "/images/x.png" }),
      await post("/stories/many", { 0: JSON.stringify(body[0]) }),
    ];
    expect(replies.map((reply) => reply.body.issues?.[0].path)).toEqual(Array(3).fill("image"));
  });

  test("a validator that does not name the upload's field does not lose the file", async () => {
    const image = stored("images", "png");
    const { id } = (await post("/stories", { title: "a" })).body.data;
    const body = form({ title: "b", image: png() });
    expect((await api.patch(`/api/stories/${id}`, { body })).body.data.image).toEqual(image);
    const reply = await post("/slides", { "slides[0][title]": "a", "slides[0][photo]": png() });
    expect(reply.body).toEqual({ slides: [{ title: "a", photo: image }] });
  });

  test.each([
    ["/unset/422", 0],
    ["/unset/500", 1],
    ["/always/500", 0],
    ["/always/200", 1],
    ["/never/422", 1],
  ])("deleteOnError: %s leaves %i", async (path, count) => {
    await post(path, { file: png() });
    await api.get("/ready");
    await untilStored(count);
  });
});

describe("a refusal leaves nothing", () => {
  const text = (name: string, size = 10) =>
    new File(["x".repeat(size)], name, { type: "image/png" });

  test.each([
    ["too large", "/avatar", { avatar: png("a.png", 1001) }, 413],
    ["too large, after a good one", "/uploads/images", { a: [png(), png("b.png", 900_000)] }, 413],
    ["the wrong type", "/uploads/images", { images: text("a.txt") }, 400],
    [
      "the wrong type, and long",
      "/uploads/documents",
      { a: [pdf(), png("a.png", 5_000_000)] },
      400,
    ],
    ["the wrong content", "/uploads/images", { images: text("a.png") }, 400],
    ["another format's content", "/gallery", { photos: png("a.jpg") }, 400],
    ["binary as text", "/uploads/documents", { file: png("a.txt") }, 400],
    ["an empty file", "/uploads/images", { images: text("a.png", 0) }, 400],
    ["not allowed", "/gallery", { photos: [png(), pdf()] }, 400],
    ["a longer extension", "/listings", { "product[thumbnail]": png("a.pngx") }, 400],
    ["too many", "/gallery", { photos: [png(), png(), png()] }, 400],
    ["another field", "/gallery", { photos: png(), other: png() }, 400],
    ["a path as its name", "/uploads/images", { images: png("../../evil.png") }, 400],
    ["a long name", "/uploads/images", { images: png(`${"a".repeat(300)}.png`) }, 400],
    ["text in the way", "/listings", { product: "x", "product[thumbnail]": png() }, 400],
    ["a path in JSON text", "/listings", { price: "1", product: '{"thumbnail":"/x.png"}' }, 400],
    ["a path in a list", "/slides", { "slides[0][title]": "a", "slides[0][photo]": "/x.png" }, 400],
    ["invalid fields", "/listings", { price: "x", "product[thumbnail]": png() }, 400],
    ["an interceptor's no", "/uploads/images", { refuse: "1", images: png() }, 400],
    ["no file", "/uploads/images", { note: "x" }, 400],
    ["an unknown kind", "/uploads/constructor", { file: png() }, 404],
  ])("%s", async (_name, path, fields, status) => {
    expect((await post(path, fields)).status).toBe(status);
    await untilStored(0);
  });

  test.each([
    `${partHead("a.bin")}${"x".repeat(9000)}`,
    `${partHead("a\0.bin")}x\r\n--edge--`,
    "--edge\r\nbroken",
  ])("a malformed form, %#", async (body) => {
    expect((await api.post("/api/uploads/files", { body, headers: BOUNDARY })).status).toBe(400);
    await untilStored(0);
  });

  test("a connection that is cut half-way", async () => {
    const sending = request(`${api.url}/api/uploads/files`, { method: "POST", headers: BOUNDARY });
    sending.on("error", () => {}).write(partHead("a.bin") + "x".repeat(100_000));
    await untilStored(1);
    sending.destroy();
    await untilStored(0);
    expect((await api.get("/")).status).toBe(200);
  });

  test("a length that cannot fit is refused before the body comes", async () => {
    const headers = { ...BOUNDARY, "content-length": 2 ** 32 };
    const sending = request(`${api.url}/api/uploads/images`, { method: "POST", headers });
    sending.flushHeaders();
    expect((await once(sending, "response"))[0].statusCode).toBe(413);
    sending.destroy();
  });
});

describe("the upload routes", () => {
  test("store, serve, replace and delete", async () => {
    const made = await post("/uploads/images", { images: [png("a.png"), png("b.png")] });
    expect([made.status, made.headers.get("x-count")]).toEqual([201, "2"]);
    const [first] = made.body.data;
    expect(first).toMatchObject({
      originalName: "a.png",
      type: "image/png",
      pathname: stored("images", "png"),
    });
    const path = new URL(first.url).pathname;
    const { headers } = await api.get(path);
    expect([headers.get("content-type"), headers.get("content-disposition")]).toEqual([
      "image/png",
      null,
    ]);
    await api.waitForLog(new RegExp(`sent ${first.name}`));
    expect((await api.get(path, { headers: { range: "bytes=1-3" } })).text).toBe("PNG");
    expect((await api.get(path, { headers: { range: "bytes=999-" } })).status).toBe(416);

    expect((await api.patch(path, { body: form({ file: pdf() }) })).status).toBe(400);
    const { data } = (await api.patch(path, { body: form({ file: png("c.png", 99) }) })).body;
    expect([data.size, (await api.get(path)).status]).toEqual([99, 404]);
    expect((await api.patch(path, { body: form({ file: png() }) })).status).toBe(404);
    expect((await api.delete(new URL(data.url).pathname)).status).toBe(204);
    await untilStored(1);
  });

  test("a failure after a replacement does not lose both files", async () => {
    const [old] = (await post("/uploads/images", { file: png() })).body.data;
    const body = form({ refuse: "1", file: png() });
    expect((await api.patch(`/api/uploads${old.pathname}`, { body })).status).toBe(400);
    await api.get("/ready");
    expect(storedFiles(app)).toEqual([expect.not.stringContaining(old.name)]);
  });

  test.each([
    ["images", "a.svg"],
    ["files", "a.html"],
  ])("%s/%s is served as a download", async (kind, name) => {
    const { body } = await post(`/uploads/${kind}`, {
      file: new File(["<svg><script/></svg>"], name),
    });
    const { headers } = await fetch(body.data[0].url);
    expect(headers.get("content-disposition")).toMatch(/^attachment/);
    expect(headers.get("content-security-policy")).toBe("sandbox");
  });

  test.each([
    "images/..%2F..%2Fpackage.json",
    "..%2F/package.json",
    "images/..%5C..%5Cpackage.json",
    "images/a%00.png",
  ])("%s is out of reach", async (path) => {
    expect((await api.get(`/api/uploads/${path}`)).status).toBe(404);
    expect((await api.delete(`/api/uploads/${path}`)).status).toBe(404);
  });

  test.runIf(existsSync("/proc/self/status"))(
    "500 MB are streamed, in less than 100 MB of memory",
    async () => {
      const peak = () =>
        Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${api.child.pid}/status`, "utf8"))![1]) /
        1024;
      const before = peak();
      const megabyte = Buffer.alloc(1024 * 1024, "x");
      const sending = request(`${api.url}/api/uploads/files`, {
        method: "POST",
        headers: BOUNDARY,
      });
      const answer = once(sending, "response");
      await pipeline(
        Readable.from([partHead("a.bin"), ...Array(500).fill(megabyte), "\r\n--edge--\r\n"]),
        sending,
      );
      expect((await answer)[0].resume().statusCode).toBe(201);
      expect(statSync(app.path(`uploads/${storedFiles(app)[0]}`)).size).toBe(500 * megabyte.length);
      expect(peak() - before).toBeLessThan(100);
    },
  );

  test("a storage that fails is a 500, and the server lives", async () => {
    app.write("uploads", "A file is in the folder's way.");
    const body = form({ file: png("a.png", 90_000) });
    expect((await api.post("/api/uploads/images", { body, contract: false })).status).toBe(500);
    expect((await api.get("/")).status).toBe(200);
  });
});

test("the output passes strict tsc", () => app.typecheck("--noUnusedLocals"));
