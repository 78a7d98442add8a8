import assert from "node:assert/strict";
import { test } from "node:test";
import { addReport, type Counts } from "../../src/testing/lcov";

test("reports add up by file, line and branch", () => {
  const counts: Counts = new Map();
  addReport(
    counts,
    "SF:C:\\a,b.rat\r\nFN:1,f\r\nDA:2,3\r\nBRDA:2,0,0,3\r\nBRDA:2,0,1,0\r\nLF:1\r\n",
  );
  addReport(
    counts,
    "SF:g.rat\nDA:2,0\nBRDA:2,0,0,-\nend_of_record\nSF:C:\\a,b.rat\nBRDA:2,0,1,1\nDA:2,1\n",
  );
  const listed = [...counts].flatMap(([file, lines]) =>
    [...lines].map(([line, { count, choices }]) => [file, line, count, ...choices.values()]),
  );
  assert.deepEqual(listed, [
    ["C:\\a,b.rat", 2, 4, [3, 1]],
    ["g.rat", 2, 0, [0]],
  ]);
});
