import assert from "node:assert/strict";
import { test } from "node:test";
import { afterEdit } from "../../src/run/span";

// In `a; 1 + 2; b`, the code is `1 + 2`.
const CODE = { start: 3, end: 8 };
const edit = (rangeOffset: number, rangeLength: number, text: string) =>
  afterEdit(CODE, { rangeOffset, rangeLength, text });

test("an edit before the code moves it", () => {
  assert.deepEqual(edit(0, 1, "abc"), { start: 5, end: 10 });
  assert.deepEqual(edit(0, 3, ""), { start: 0, end: 5 });
  assert.deepEqual(edit(3, 0, "\n"), { start: 4, end: 9 });
});

test("an edit after the code leaves it", () => {
  assert.deepEqual(edit(9, 2, ""), CODE);
  assert.deepEqual(edit(8, 0, "\n"), CODE);
});

test("an edit in the code, across it or right against it ends it", () => {
  assert.equal(edit(5, 1, "-"), undefined);
  assert.equal(edit(0, 11, ""), undefined);
  assert.equal(edit(3, 0, "9"), undefined);
  assert.equal(edit(8, 0, "9"), undefined);
});
