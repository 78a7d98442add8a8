// The Markdown of the hover over a result.

import type { Bindings, RunResult } from "../protocol";

/** Everything about a result. What came from the program stays inside code blocks. */
export function hoverMarkdown(result: RunResult, bindings: Bindings): string {
  const given = Object.entries(bindings).map(([name, code]) => `${name} = ${code}`);
  return [
    result.full && codeBlock(result.full, isFailure(result) ? "text" : "rat"),
    given.length > 0 && codeBlock(given.join("\n"), "rat"),
    result.output && `Output:\n${codeBlock(result.output.replace(/\n$/, ""), "text")}`,
    result.truncated && "This is only the start: the rest was too long to send.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** Whether the result is an error or a failed example. */
export function isFailure(result: RunResult): boolean {
  return result.error !== null || result.passed === false;
}

function codeBlock(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
