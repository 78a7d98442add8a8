// The Markdown of the hover over a result.

import { isFailure, type RunResult } from "../protocol";

/** Everything about a result. What came from the program stays inside code blocks or an image. */
export function hoverMarkdown(result: RunResult): string {
  return [
    result.chart && `![Chart](data:image/svg+xml;base64,${base64(result.chart.svg)})`,
    result.full && codeBlock(result.full, isFailure(result) ? "text" : "rat"),
    result.output && `Output:\n${codeBlock(result.output.replace(/\n$/, ""), "text")}`,
    result.truncated && "This is only the start: the rest was too long to send.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

function base64(text: string): string {
  return Buffer.from(text).toString("base64");
}

function codeBlock(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
