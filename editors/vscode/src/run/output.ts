// The output channel's record of each run.

import * as vscode from "vscode";
import type { RunResult } from "../protocol";
import { withMismatch } from "./verdict";
import { headline } from "./wording";

/** A place in a file. Lines and columns count from 1. */
export interface Place {
  uri: vscode.Uri;
  line: number;
  column: number;
}

/** Where a run's error happened, if that is known. */
export function errorPlace({ error }: RunResult): Place | undefined {
  if (!error?.uri || !error.range) return undefined;
  const { line, character } = error.range.start;
  return { uri: vscode.Uri.parse(error.uri), line: line + 1, column: character + 1 };
}

/** Writes a run to the channel, and brings that into view if the code printed anything. */
export function record(channel: vscode.OutputChannel, title: string, run: RunResult): void {
  const result = withMismatch(run);
  channel.appendLine(`${title} (${Math.round(result.milliseconds)} ms)`);
  if (result.output) channel.appendLine(result.output.replace(/\n$/, ""));
  channel.appendLine(`${result.error ? "error:" : "=>"} ${headline(result)}`);
  const place = errorPlace(result);
  // VS Code turns this form into a link.
  if (place) channel.appendLine(`  at ${place.uri.fsPath}:${place.line}:${place.column}`);
  channel.appendLine("");
  if (result.output) channel.show(true);
}
