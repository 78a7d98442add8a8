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
  range: Range | null;
}

export interface ListedTest {
  file: string;
  line: number;
  name: string;
}

export interface FinishedTest extends ListedTest {
  status: "passed" | "failed";
  message: string | null;
  expected: string | null;
  actual: string | null;
  milliseconds: number;
}

export interface TestReport<Test> {
  tests: Test[];
  errors: { file: string; line: number | null; message: string }[];
}
