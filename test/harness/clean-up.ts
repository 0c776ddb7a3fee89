const steps: (() => unknown)[] = [];

/** Runs `step` when the test file ends. Later steps run first. */
export function onCleanUp(step: () => unknown) {
  steps.push(step);
}

export async function cleanUp() {
  const errors: unknown[] = [];
  for (const step of steps.splice(0).reverse()) {
    try {
      await step();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw new AggregateError(errors, "Cleaning up failed.");
}
