// Running the tests that the user chose, and reporting how each one did.

import * as vscode from "vscode";
import { debugTest } from "../debugging";
import type { FinishedTest, TestReport, Verdict } from "../protocol";
import type { Changes } from "./changes";
import type { TestCommand } from "./command";
import { addCoverage } from "./coverage";
import { Failures } from "./failures";
import type { Counts } from "./lcov";
import { fileOf, isNamed, isProblem, itemsOf, lineOf } from "./tree";

/** Few enough for a Windows command line, and for results to arrive as the run goes on. */
const TARGETS_PER_PROCESS = 25;

/** What a test's message says if the run that follows the debugger's has another verdict. */
const DISAGREEMENTS: Record<Verdict, string> = {
  failed:
    "It failed in the debugger, which does not see later edits. If you have mended it, run it again.",
  passed: "It passed in the debugger, which does not see later edits, but it fails now.",
};

/** Runs tests. A failure is shown until the test passes, and a pass until any code changes. */
export class TestRunner {
  /** The tests that are shown as passed, each with the time at which its process started. */
  private readonly passes = new Map<vscode.TestItem, number>();
  private readonly failures = new Failures();
  /** The tests of each run that have no verdict from it yet. */
  private readonly waiting = new WeakMap<vscode.TestRun, Set<vscode.TestItem>>();
  private latest = new vscode.TestRunRequest();

  constructor(
    private readonly controller: vscode.TestController,
    private readonly command: TestCommand,
    private readonly changes: Changes,
  ) {}

  async run(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<void> {
    this.latest = request;
    const run = this.createRun(request);
    const abort = new AbortController();
    for (const source of [token, run.token]) source?.onCancellationRequested(() => abort.abort());
    const targets = itemsOf(this.controller.items).flatMap((file) => targetsIn(file, request));
    for (const test of targets.flatMap(testsOf)) {
      this.passes.delete(test);
      run.enqueued(test);
    }
    this.waiting.set(run, new Set(targets.flatMap(testsOf)));
    // At once, since a second Cancel ends the run without waiting for us.
    abort.signal.addEventListener("abort", () => this.keepFailures(run));
    if (token?.isCancellationRequested) abort.abort();
    try {
      if (request.profile?.kind === vscode.TestRunProfileKind.Debug) {
        await this.debugEach(run, targets.flatMap(testsOf), abort.signal);
      } else {
        const isCovered = request.profile?.kind === vscode.TestRunProfileKind.Coverage;
        await this.runAll(run, targets, abort.signal, isCovered ? new Map() : undefined);
      }
    } finally {
      this.keepFailures(run);
      run.end();
    }
  }

  /** Shows the passes that are out of date as skipped. VS Code itself would only dim the tick. */
  withdrawOutdated(): void {
    const checks = new Map(
      [...new Set(this.passes.values())].map((time) => [time, this.changes.since(time)]),
    );
    const outdated = [...this.passes].filter(([test, time]) => checks.get(time)?.(fileOf(test)));
    if (outdated.length === 0) return;
    // With the latest run's choice of tests, so that Rerun Last Run still repeats that.
    const { include, exclude, profile } = this.latest;
    const request = new vscode.TestRunRequest(include, exclude, profile, false, true);
    const run = this.createRun(request, "Changed since they passed");
    for (const [test] of outdated) {
      this.passes.delete(test);
      run.skipped(test);
    }
    run.end();
  }

  /** Reports again the earlier failures of the tests that a run will not finish. */
  private keepFailures(run: vscode.TestRun): void {
    for (const test of this.waiting.get(run) ?? []) this.failures.repeat(run, test);
    this.waiting.delete(run);
  }

  /** A run's results are not persisted, since files can change while the window is closed. */
  private createRun(request: vscode.TestRunRequest, name?: string): vscode.TestRun {
    return this.controller.createTestRun(request, name, false);
  }

  /** With `counts`, it also measures coverage, which is shown if the run is not cancelled. */
  private async runAll(
    run: vscode.TestRun,
    targets: vscode.TestItem[],
    signal: AbortSignal,
    counts?: Counts,
  ): Promise<void> {
    while (targets.length > 0 && !signal.aborted) {
      await this.runBatch(run, targets.splice(0, TARGETS_PER_PROCESS), signal, { counts });
    }
    if (counts && !signal.aborted) addCoverage(run, counts);
  }

  /** Debugs tests in turn, until the user stops one. An ordinary run gives each its verdict. */
  private async debugEach(
    run: vscode.TestRun,
    tests: vscode.TestItem[],
    signal: AbortSignal,
  ): Promise<void> {
    for (const test of tests) {
      if (signal.aborted) return;
      run.started(test);
      const uri = vscode.Uri.file(fileOf(test));
      const debugged = isProblem(test) ? "failed" : await debugTest(uri, lineOf(test), run, signal);
      if (!debugged) return;
      await this.runBatch(run, [test], signal, { debugged });
    }
  }

  /** Runs the targets in one process. `debugged` is the verdict that the debugger has just shown. */
  private async runBatch(
    run: vscode.TestRun,
    targets: vscode.TestItem[],
    signal: AbortSignal,
    { counts, debugged }: { counts?: Counts; debugged?: Verdict },
  ): Promise<void> {
    const tests = targets.flatMap(testsOf);
    // A new listing may move the items while the process runs.
    const places = new Map(tests.map((test) => [test, { file: fileOf(test), line: lineOf(test) }]));
    for (const test of tests) run.started(test);
    const startedAt = Date.now();
    let report: TestReport<FinishedTest>;
    try {
      const names = targets.map(argumentFor);
      report = await (counts
        ? this.command.cover(names, signal, counts)
        : this.command.run(names, signal));
    } catch (error) {
      if (signal.aborted) return;
      const message = new vscode.TestMessage(String(error));
      for (const test of tests) this.failures.report(run, test, { state: "errored", message });
      return;
    }
    if (signal.aborted) return;
    const isOutdated = this.changes.since(startedAt);
    for (const [test, { file, line }] of places) {
      const log = (status: string) => {
        const where = `${vscode.workspace.asRelativePath(file)}:${line}`;
        run.appendOutput(`${status} ${oneLine(`${where}: ${test.label}`)}\r\n`);
      };
      const outcome = report.tests.find(
        (one) => one.file === file && one.line === line && isNamed(test, one.name),
      );
      this.waiting.get(run)?.delete(test);
      this.failures.forget(test);
      if (isProblem(test) || !outcome) {
        log("not run");
        const message = messageAt(file, line, whyNotRun(test, file, report));
        this.failures.report(run, test, { state: "errored", message });
      } else if (outcome.status !== "passed" || debugged === "failed") {
        log("failed");
        const { milliseconds } = outcome;
        const message = failureMessage(outcome, debugged);
        this.failures.report(run, test, { state: "failed", message, milliseconds });
      } else if (isOutdated(file)) {
        log("passed, but not with the latest edits,");
        run.skipped(test);
      } else {
        log("passed");
        run.passed(test, outcome.milliseconds);
        this.passes.set(test, startedAt);
      }
    }
  }
}

/** What to run of a file: the file itself if all of it is chosen, else its chosen tests. */
function targetsIn(
  file: vscode.TestItem,
  { include = [file], exclude = [] }: vscode.TestRunRequest,
): vscode.TestItem[] {
  const children = itemsOf(file.children);
  // A chosen test that was edited has been replaced, so all of its file is run.
  const isReplaced = (item: vscode.TestItem) =>
    item.uri?.fsPath === file.uri?.fsPath && !children.includes(item);
  const isWhole = include.some((item) => item === file || isReplaced(item));
  const chosen = children.filter(
    (test) => (isWhole || include.includes(test)) && !exclude.includes(test),
  );
  if (chosen.length === 0 || exclude.includes(file)) return [];
  // Problems are always reported, so that one passing test does not make their file green.
  const targets = children.filter((test) => chosen.includes(test) || isProblem(test));
  return targets.length === children.length ? [file] : targets;
}

function testsOf(target: vscode.TestItem): vscode.TestItem[] {
  return target.parent ? [target] : itemsOf(target.children);
}

function argumentFor(target: vscode.TestItem): string {
  return target.parent ? `${fileOf(target)}:${lineOf(target)}` : target.id;
}

function whyNotRun(test: vscode.TestItem, file: string, report: TestReport<unknown>): string {
  if (isProblem(test)) return test.label;
  const problems = report.errors
    .filter((problem) => problem.file === file)
    .map(({ line, message }) => `Line ${line}: ${message}`);
  return problems.join("\n") || "rat test did not run this test.";
}

function failureMessage(test: FinishedTest, debugged?: Verdict): vscode.TestMessage {
  if (debugged && debugged !== test.status) {
    return messageAt(test.file, test.line, `${DISAGREEMENTS[debugged]}\n${test.message}`.trim());
  }
  const failure = messageAt(test.file, test.line, test.message);
  failure.expectedOutput = test.expected ?? undefined;
  failure.actualOutput = test.actual ?? undefined;
  if (test.example) failure.contextValue = "rat.counterexample"; // shows the button that keeps it
  return failure;
}

function messageAt(file: string, line: number, text: string): vscode.TestMessage {
  const message = new vscode.TestMessage(text);
  message.location = new vscode.Location(vscode.Uri.file(file), new vscode.Position(line - 1, 0));
  return message;
}

/** Without line breaks or terminal control characters. */
function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");
}
