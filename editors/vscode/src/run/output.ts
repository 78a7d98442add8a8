// The output channel's record of each run.

import * as vscode from "vscode";
import type { RunResult } from "../protocol";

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

/** One run's entry in the channel, written as the run goes on. */
export class Transcript {
  /** What the program has written so far. */
  output = "";

  constructor(
    private readonly channel: vscode.OutputChannel,
    private readonly title: () => string,
  ) {}

  /** Adds to the output. The first piece brings the channel into view. */
  write(text: string): void {
    if (!text) return;
    if (!this.output) {
      this.channel.appendLine(this.title());
      this.channel.show(true);
    }
    this.output += text;
    this.channel.append(text);
  }

  /** Adds any output that has not come yet, and the result. */
  finish(result: RunResult): void {
    this.write(result.output.slice(this.output.length));
    if (!this.output) this.channel.appendLine(this.title());
    else if (!this.output.endsWith("\n")) this.channel.appendLine("");
    if (result.full) this.channel.appendLine(`${result.error ? "error:" : "=>"} ${result.full}`);
    const place = errorPlace(result);
    // VS Code turns this form into a link.
    if (place) this.channel.appendLine(`  at ${place.uri.fsPath}:${place.line}:${place.column}`);
    this.channel.appendLine(`(${Math.round(result.milliseconds)} ms)\n`);
  }
}
