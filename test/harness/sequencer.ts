import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The files that take minutes. Started last, one would run on alone while other cores idle. */
const LONG = [/real-schemas/, /install\.test/, /prisma-6/, /vscode/, /\/production\//];

export class LongFilesFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ moduleId }: TestSpecification) =>
      [...LONG, /./].findIndex((pattern) =>
        pattern.test(moduleId.replace(this.ctx.config.root, "")),
      );
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}
