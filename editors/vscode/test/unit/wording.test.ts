import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import type { RunResult } from "../../src/protocol";
import { asSource, commentColumn, hoverMarkdown, inlineText } from "../../src/run/wording";

function result(fields: Partial<RunResult>): RunResult {
  const nothing = { value: null, decimal: null, text: null, error: null, range: null, name: null };
  return { ...nothing, output: "", needs: [], truncated: false, milliseconds: 0, ...fields };
}

// Neovim is held to the same words.
const cases = JSON.parse(fs.readFileSync("../../tests/editors/results.json", "utf8")) as {
  result: Partial<RunResult>;
  inline: string;
}[];
for (const { result: fields, inline } of cases) {
  test(`inline: ${inline}`, () => assert.equal(inlineText(result(fields), {}), inline));
}

test("an inline result names its parameters", () => {
  assert.equal(inlineText(result({ value: "3" }), { a: "1", b: "2" }), "3  (a = 1, b = 2)");
});

test("a long inline result is cut between characters", () => {
  assert.equal(inlineText(result({ text: "😀".repeat(200) }), {}), `'${"😀".repeat(99)}…`);
});

test("a hover has every digit, the parameters and the output", () => {
  const fields = { value: "1/3", decimal: "0.33333333333333333333", output: "hi\n" };
  assert.equal(
    hoverMarkdown(result(fields), { n: "3" }),
    "```rat\n1/3\n≈ 0.33333333333333333333\n```\n\n```rat\nn = 3\n```\n\nOutput:\n```text\nhi\n```",
  );
  assert.match(hoverMarkdown(result({ value: "1", truncated: true }), {}), /only the start/);
});

test("a hover wraps a long value, between its elements if it has some", () => {
  const lines = (value: string) => hoverMarkdown(result({ value }), {}).split("\n").slice(1, -1);
  assert.deepEqual(lines("7".repeat(170)), ["7".repeat(80), "7".repeat(80), "7".repeat(10)]);
  const element = `${"7".repeat(50)}, `;
  assert.deepEqual(lines(`list[${element}${element}1]`), [`list[${element}`, `${element}1]`]);
});

test("a program's text cannot leave its code block", () => {
  const message = "```\n[link](target)\n````";
  assert.equal(
    hoverMarkdown(result({ error: { message } }), {}),
    ["`````text", message, "`````"].join("\n"),
  );
});

test("a value as source is Text only where rat can write it so", () => {
  assert.equal(asSource(result({ value: "list[97]", text: "a" })), "'a'");
  assert.equal(asSource(result({ value: "list[39]", text: "'" })), "list[39]");
  assert.equal(asSource(result({ value: "list[97, 10]", text: "a\n" })), "list[97, 10]");
});

test("a result's comment replaces an earlier result's, and nothing else", () => {
  const kept = (line: string) => line.slice(0, commentColumn(line));
  assert.equal(kept("1 + 1;  "), "1 + 1;");
  assert.equal(kept("1 + 1; # => 3"), "1 + 1;");
  assert.equal(kept("say('# => 3');"), "say('# => 3');");
  assert.equal(kept("1 + 1; # a note"), "1 + 1; # a note");
});
