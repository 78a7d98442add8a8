// The output channel's record of each run.

import * as vscode from "vscode";
import type { RunResult } from "../protocol";
import { headline } from "./wording";

/** Lines and columns count from 1. */
export interface Place {
  uri: vscode.Uri;
  line: number;
  column: number;
}

export function errorPlace({ error }: RunResult): Place | undefined {
  if (!error?.uri || !error.range) return undefined;
  const { line, character } = error.range.start;
  return { uri: vscode.Uri.parse(error.uri), line: line + 1, column: character + 1 };
}

export function record(channel: vscode.OutputChannel, title: string, result: RunResult): void {
  channel.appendLine(`${title} (${Math.round(result.milliseconds)} ms)`);
  if (result.output) channel.appendLine(result.output.replace(/\n$/, ""));
  channel.appendLine(`${result.error ? "error:" : "=>"} ${headline(result)}`);
  const place = errorPlace(result);
  // VS Code turns this form into a link.
  if (place) channel.appendLine(`  at ${place.uri.fsPath}:${place.line}:${place.column}`);
  channel.appendLine("");
  if (result.output) channel.show(true);
}
