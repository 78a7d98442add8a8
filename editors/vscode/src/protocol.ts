// What `ratls` and `rat test --json` send and take.

import type { Range } from "vscode-languageclient";

export const RUN_SELECTION = "rat.runSelection";
export const RUN_AND_SHOW = "rat.runAndShow";

export type Bindings = Record<string, string>;

export interface RunRequest {
  uri: string;
  range: Range;
  bindings?: Bindings;
  timeout?: number;
  /** Asks for the result's `range` and `name`. */
  details?: boolean;
}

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
}

export interface ListedTest {
  file: string;
  line: number;
  name: string;
}

export interface FinishedTest extends ListedTest {
  status: "passed" | "failed";
  message: string;
  expected: string | null;
  actual: string | null;
  milliseconds: number;
}

export interface TestReport<Test> {
  tests: Test[];
  errors: { file: string; line: number; message: string }[];
}
