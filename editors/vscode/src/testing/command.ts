// `rat test --json` as a child process.

import { execFile } from "node:child_process";
import { interpreterPath, workingFolder } from "../installation";
import type { FinishedTest, ListedTest, TestReport } from "../protocol";

export function listTests(folders: string[]): Promise<TestReport<ListedTest>> {
  return ratTest(["--list", ...folders]);
}

/** Each target is a file, or `FILE:LINE`. */
export function runTests(
  targets: string[],
  signal: AbortSignal,
): Promise<TestReport<FinishedTest>> {
  return ratTest(targets, signal);
}

function ratTest<Test>(args: string[], signal?: AbortSignal): Promise<TestReport<Test>> {
  const rat = interpreterPath();
  if (!rat) return Promise.reject(new Error("The rat command was not found."));
  const options = { cwd: workingFolder(), maxBuffer: Infinity, signal };
  return new Promise((resolve, reject) => {
    const child = execFile(rat, ["test", "--json", ...args], options, (error, stdout, stderr) => {
      // Failing tests make the exit status non-zero too, so the report is what counts.
      try {
        resolve(JSON.parse(stdout) as TestReport<Test>);
      } catch {
        reject(new Error(stderr.trim() || (error?.message ?? "rat test gave no report.")));
      }
    });
    child.stdin?.end();
  });
}
