import { randomUUID } from "node:crypto";
import { Readable } from "node:stream";
import type { Request } from "express";
import type { StorageEngine } from "multer";
import { invalid } from "../http-error.js";
import type { AllowedTypes } from "./file-types.js";
import { extensionOf, HEAD_SIZE, isAllowed, kindOf, typeOf } from "./file-types.js";
import type { Storage } from "./storage.js";

export type UploadedFile = Express.Multer.File;

/** Which files are taken, and where they go. */
export interface Placement {
  /** Without it, a file goes to the folder of its kind. */
  uploadDir?: string;
  allowedFileTypes?: AllowedTypes;
  /** Takes only files of this kind. */
  kind?: string;
}

const ODD_NAME = /[/\\\p{Cc}\u202a-\u202e]|^\.+$|^.{256}/u;

/** The files of one request, as a storage engine for multer. */
export class Batch implements StorageEngine {
  /** What went wrong on our side, which is not to be told as the client's mistake. */
  storageFailure?: Error;
  private readonly keys: string[] = [];
  private readonly writes: Promise<void>[] = [];

  constructor(
    private readonly storage: Storage,
    private readonly rules: Placement,
  ) {}

  _handleFile(
    _req: Request,
    file: UploadedFile,
    done: (error: unknown, info?: Partial<UploadedFile>) => void,
  ): void {
    const write = this.store(file).then(
      (info) => done(null, info),
      (error: unknown) => {
        // The parser stands still until each file has been read to its end.
        file.stream.resume();
        done(error);
      },
    );
    this.writes.push(write);
  }

  /** multer knows only of finished files, so `discard` does this job. */
  _removeFile(_req: Request, _file: UploadedFile, done: (error: null) => void): void {
    done(null);
  }

  async settled(): Promise<void> {
    await Promise.all(this.writes);
  }

  async discard(): Promise<void> {
    await Promise.all(
      this.keys
        .splice(0)
        .map((key) =>
          this.storage
            .remove(key)
            .catch((error: unknown) =>
              console.error(`The upload ${key} could not be removed.`, error),
            ),
        ),
    );
  }

  private async store({
    stream,
    fieldname,
    originalname,
  }: UploadedFile): Promise<Partial<UploadedFile>> {
    if (ODD_NAME.test(originalname)) {
      throw invalid(fieldname, "A file's name must be a plain name of up to 255 characters.");
    }
    const chunks = stream.iterator({ destroyOnReturn: false }) as AsyncIterableIterator<Buffer>;
    try {
      const head = await readHead(chunks);
      const extension = extensionOf(originalname);
      const mimetype = await this.check(fieldname, extension, head);
      const destination = this.rules.uploadDir ?? kindOf(extension);
      const filename = randomUUID() + (extension && `.${extension}`);
      const saved = await this.save(`${destination}/${filename}`, head, chunks, mimetype, stream);
      return { mimetype, destination, filename, ...saved };
    } finally {
      void chunks.return?.();
    }
  }

  private async check(field: string, extension: string, head: Buffer): Promise<string> {
    const { kind, allowedFileTypes: allowed } = this.rules;
    const type = await typeOf(extension, head);
    const isOfKind = kind === undefined || kind === kindOf(extension);
    const isWanted = isOfKind && (!allowed || isAllowed(allowed, extension, type ?? ""));
    const named = extension ? `a .${extension} file` : "a file without an extension";
    if (!isWanted) throw invalid(field, `This route does not take ${named}.`);
    if (!type) throw invalid(field, `The content is not that of ${named}.`);
    return type;
  }

  private async save(
    key: string,
    head: Buffer,
    rest: AsyncIterable<Buffer>,
    type: string,
    source: Readable,
  ): Promise<{ path: string; size: number }> {
    let size = head.length;
    async function* all(): AsyncGenerator<Buffer> {
      yield head;
      for await (const chunk of rest) {
        size += chunk.length;
        yield chunk;
      }
    }
    const content = Readable.from(all(), { objectMode: false });
    // The form may break off before the storage has started to listen.
    content.on("error", () => undefined);
    this.keys.push(key);
    try {
      const location = await this.storage.save(key, content, type);
      return { path: typeof location === "string" ? location : key, size };
    } catch (error) {
      if (!source.errored) this.storageFailure ??= error as Error;
      content.destroy();
      throw error;
    }
  }
}

async function readHead(chunks: AsyncIterator<Buffer>): Promise<Buffer> {
  let head = Buffer.alloc(0);
  while (head.length < HEAD_SIZE) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  return head;
}
