import { expect } from "vitest";
import { ANY_TEXT, answerTo, startAt } from "./exchanges.js";
import type { ReleasedApp } from "./stored-app.js";

/** Sends the recorded requests to the app, on the database that its release made. */
export async function expectRecordedAnswers(app: ReleasedApp) {
  await app.restoreDatabase();
  const { recordedAt, exchanges } = app.recording();
  const api = await startAt(app, recordedAt);
  expect(exchanges.length).toBeGreaterThan(0);
  for (const [index, { request, answer }] of exchanges.entries()) {
    const expected = JSON.parse(JSON.stringify(answer), (_key, value) =>
      value === ANY_TEXT ? expect.any(String) : value,
    );
    const got = expect.soft(await answerTo(api, request), `${index + 1}: ${request.line}`);
    // A refusal may come to say more.
    if (answer.status >= 400) got.toMatchObject(expected);
    else got.toEqual(expected);
  }
  await api.stop();
}
