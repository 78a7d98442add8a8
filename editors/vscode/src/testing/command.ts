// `rat test --json` as a child process.

import { execFile } from "node:child_process";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import type { FinishedTest, ListedTest, TestReport } from "../protocol";
import { type Installation, workingFolder } from "../server/installation";
import { addReport, type Counts } from "./lcov";

/** Lists and runs tests with the `rat` that goes with the server. */
export class TestCommand {
  constructor(private readonly installation: Installation) {}

  list(folders: string[]): Promise<TestReport<ListedTest>> {
    return this.execute(["--list", ...folders]);
  }

  /** Runs the targets, each of which is a file or `FILE:LINE`. */
  run(targets: string[], signal: AbortSignal): Promise<TestReport<FinishedTest>> {
    return this.execute(targets, signal);
  }

  /** Like `run`, and adds what the tests covered to `counts`. */
  async cover(
    targets: string[],
    signal: AbortSignal,
    counts: Counts,
  ): Promise<TestReport<FinishedTest>> {
    const folder = await fs.mkdtemp(path.join(os.tmpdir(), "rat-coverage-"));
    const file = path.join(folder, "lcov.info");
    try {
      const report = await this.run(["--lcov", file, ...targets], signal);
      addReport(counts, await fs.readFile(file, "utf8"));
      return report;
    } finally {
      await fs.rm(folder, { recursive: true, force: true });
    }
  }

  private execute<Test>(args: string[], signal?: AbortSignal): Promise<TestReport<Test>> {
    const rat = this.installation.interpreter();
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
}
