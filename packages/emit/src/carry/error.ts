/** Code in the config that cannot be moved into the app. The mistake is the user's. */
export class CarryError extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}
