// What `ratls` and `rat test --json` send and take.

import type { Range } from "vscode-languageclient";

export const RUN_SELECTION = "rat.runSelection";
export const RUN_AND_SHOW = "rat.runAndShow";
export const FILE_ARGUMENTS = "rat.fileArguments";
export const RUN_TEST = "rat.runTest";

/** A rat expression for each parameter, by name. */
export type Bindings = Record<string, string>;

/** The argument of the commands that run code. */
export interface RunRequest {
  uri: string;
  range: Range;
  bindings?: Bindings;
  timeout?: number;
  /** Asks for the result's fields from `range` on. */
  details?: boolean;
}

/** The answer to `rat.runSelection`. */
export interface RunResult {
  value: string | null;
  decimal: string | null;
  text: string | null;
  output: string;
  error: { message: string; uri?: string | null; range?: Range | null } | null;
  needs: string[];
  truncated: boolean;
  milliseconds: number;
  /** The code that was run. */
  range: Range | null;
  /** Set if the code ends by defining or updating a name, whose value this then is. */
  name: string | null;
  /** The verdict, if the code is an `@example`. */
  passed?: boolean | null;
  /** An example's two sides, if they differ. */
  expected?: string | null;
  actual?: string | null;
}

/** What a file is to be run with: an example's arguments, or else the parameters to ask for. */
export interface FileArguments {
  arguments: string[];
  needs: string[];
}

/** A test that `rat test --list` found. */
export interface ListedTest {
  file: string;
  line: number;
  name: string;
}

/** A test that `rat test` ran. */
export interface FinishedTest extends ListedTest {
  status: "passed" | "failed";
  message: string;
  expected: string | null;
  actual: string | null;
  milliseconds: number;
}

/** Why a file, or a test in it, could not be read. */
export interface TestProblem {
  file: string;
  line: number;
  message: string;
}

/** What `rat test --json` prints. Paths are absolute, and lines count from 1. */
export interface TestReport<Test> {
  tests: Test[];
  errors: TestProblem[];
}
