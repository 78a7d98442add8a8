import assert from "node:assert/strict";
import { test } from "node:test";
import type { RunResult } from "../../src/protocol";
import { hoverMarkdown } from "../../src/run/hover";
import { asSource, commentColumn } from "../../src/run/source";

function result(fields: Partial<RunResult>): RunResult {
  const nothing = { value: null, text: null, error: null, range: null, inline: "", full: "" };
  return {
    ...nothing,
    kind: "value",
    output: "",
    needs: [],
    truncated: false,
    milliseconds: 0,
    ...fields,
  };
}

test("a hover has the full form and the output", () => {
  assert.equal(
    hoverMarkdown(result({ full: "1/3\n≈ 0.333", output: "hi\n" })),
    "```rat\n1/3\n≈ 0.333\n```\n\nOutput:\n```text\nhi\n```",
  );
  assert.match(hoverMarkdown(result({ full: "1", truncated: true })), /only the start/);
});

test("a program's text cannot leave its code block", () => {
  const message = "```\n[link](target)\n````";
  assert.equal(
    hoverMarkdown(result({ kind: "error", full: message })),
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
