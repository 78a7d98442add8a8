// Running the tests that the user chose, and reporting how each one did.

import * as vscode from "vscode";
import type { FinishedTest, TestReport } from "../protocol";
import { oneLine } from "../run/wording";
import { runTests } from "./command";
import { describeError, itemsOf, lineOf } from "./tree";

/** Few enough for a Windows command line, and for results to arrive as the run goes on. */
const TARGETS_PER_PROCESS = 25;

export async function runChosen(
  controller: vscode.TestController,
  request: vscode.TestRunRequest,
  token: vscode.CancellationToken,
): Promise<void> {
  const run = controller.createTestRun(request);
  const abort = new AbortController();
  token.onCancellationRequested(() => abort.abort());
  const targets = itemsOf(controller.items).flatMap((file) => chosenIn(file, request));
  for (const test of targets.flatMap(testsOf)) run.enqueued(test);

  while (targets.length > 0 && !token.isCancellationRequested) {
    const batch = targets.splice(0, TARGETS_PER_PROCESS);
    const tests = batch.flatMap(testsOf);
    for (const test of tests) run.started(test);
    try {
      const report = await runTests(batch.map(argumentFor), abort.signal);
      for (const test of tests) conclude(run, test, report);
    } catch (error) {
      if (abort.signal.aborted) break;
      for (const test of tests) run.errored(test, new vscode.TestMessage(String(error)));
    }
  }
  run.end();
}

/** The file itself if all of it is chosen, else its chosen tests. */
function chosenIn(
  file: vscode.TestItem,
  { include, exclude }: vscode.TestRunRequest,
): vscode.TestItem[] {
  const names = (items: readonly vscode.TestItem[], test: vscode.TestItem) =>
    items.includes(file) || items.includes(test);
  const tests = itemsOf(file.children).filter(
    (test) => names(include ?? [file], test) && !names(exclude ?? [], test),
  );
  if (tests.length === 0) return file.error && names(include ?? [file], file) ? [file] : [];
  return tests.length === file.children.size ? [file] : tests;
}

/** A file that could not be read has no tests, and stands for them itself. */
function testsOf(target: vscode.TestItem): vscode.TestItem[] {
  return target.children.size > 0 ? itemsOf(target.children) : [target];
}

function argumentFor(target: vscode.TestItem): string {
  return target.parent ? `${target.parent.id}:${lineOf(target)}` : target.id;
}

function conclude(
  run: vscode.TestRun,
  test: vscode.TestItem,
  report: TestReport<FinishedTest>,
): void {
  const file = (test.parent ?? test).id;
  const outcome = report.tests.find((one) => one.file === file && one.line === lineOf(test));
  const where = `${vscode.workspace.asRelativePath(file)}:${lineOf(test)}`;
  run.appendOutput(`${outcome?.status ?? "not run"} ${oneLine(`${where}: ${test.label}`)}\r\n`);
  if (!outcome) {
    const errors = report.errors.filter((error) => error.file === file).map(describeError);
    run.errored(
      test,
      new vscode.TestMessage(errors.join("\n") || "rat test did not run this test."),
    );
  } else if (outcome.status === "passed") {
    run.passed(test, outcome.milliseconds);
  } else {
    run.failed(test, failureMessage(outcome), outcome.milliseconds);
  }
}

function failureMessage({
  file,
  line,
  message,
  expected,
  actual,
}: FinishedTest): vscode.TestMessage {
  const failure = new vscode.TestMessage(message);
  failure.expectedOutput = expected ?? undefined;
  failure.actualOutput = actual ?? undefined;
  failure.location = new vscode.Location(vscode.Uri.file(file), new vscode.Position(line - 1, 0));
  return failure;
}
