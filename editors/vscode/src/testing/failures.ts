// The last failure of each test, which is kept until the test gets another verdict.

import type * as vscode from "vscode";
import { fileOf } from "./tree";

/** Why a test failed. It has `errored` if it could not be read or run. */
export interface Failure {
  state: "failed" | "errored";
  message: vscode.TestMessage;
  milliseconds?: number;
}

/** Remembers failures, since VS Code shows every test that a run leaves unfinished as skipped. */
export class Failures {
  private readonly latest = new Map<string, Failure>();

  report(run: vscode.TestRun, test: vscode.TestItem, failure: Failure): void {
    this.latest.set(keyOf(test), failure);
    run[failure.state](test, failure.message, failure.milliseconds);
  }

  forget(test: vscode.TestItem): void {
    this.latest.delete(keyOf(test));
  }

  /** Reports a test's last failure again, if it has not passed since. */
  repeat(run: vscode.TestRun, test: vscode.TestItem): void {
    const failure = this.latest.get(keyOf(test));
    if (failure) this.report(run, test, failure);
  }
}

/** Like VS Code's own results, a failure outlasts an item that is removed and listed again. */
function keyOf(test: vscode.TestItem): string {
  return JSON.stringify([fileOf(test), test.id]);
}
