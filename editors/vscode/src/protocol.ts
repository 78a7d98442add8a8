// What `ratls` and `rat test --json` send and take.

import type { Position, Range } from "vscode-languageclient";

export const RUN_SELECTION = "rat.runSelection";
export const RUN_AND_SHOW = "rat.runAndShow";
export const FILE_ARGUMENTS = "rat.fileArguments";
export const RUN_TEST = "rat.runTest";
export const LIVE_VALUES = "rat.liveValues";
/** The notification that carries a `RunProgress`. */
export const RUN_PROGRESS = "rat/output";
/** The notification that carries a `LiveNeeds`. */
export const LIVE_NEEDS = "rat/liveNeeds";
/** The command of the server's Debug lenses, which the editor carries out. */
export const DEBUG = "rat.debug";
/** The command that follows a refactoring's edit, which the editor carries out. */
export const START_RENAME = "rat.startRename";
/** VS Code's own command, which the server attaches to the completion of a call. */
export const SIGNATURE_HELP = "editor.action.triggerParameterHints";

/** A rat expression for each parameter, by name. */
export type Bindings = Record<string, string>;

/** The argument of `START_RENAME`: where the new name stands. */
export interface RenameRequest {
  uri: string;
  position: Position;
}

/** The argument of the commands that run code. */
export interface RunRequest {
  uri: string;
  range: Range;
  bindings?: Bindings;
  timeout?: number;
  /** Asks for the result's fields from `range` on. */
  details?: boolean;
}

/** What the server tells while code runs: the code that it has picked, or more of its output. */
export interface RunProgress {
  /** That of the request. */
  token: number;
  range?: Range;
  text?: string;
}

/** The answer to `rat.runSelection`. */
export interface RunResult {
  value: string | null;
  text: string | null;
  output: string;
  error: { message: string; uri?: string | null; range?: Range | null } | null;
  needs: string[];
  truncated: boolean;
  milliseconds: number;
  /** The code that was run. */
  range: Range | null;
  /** What `inline` shows. A failed example is an error. */
  kind: "value" | "output" | "changes" | "error" | "timeout" | "needs";
  /** The result in one short line. */
  inline: string;
  /** The result in full, without the output. */
  full: string;
  /** For a List of numbers or of pairs. */
  chart?: { svg: string } | null;
  /** The start of the next statement. */
  next?: Position | null;
  /** The verdict, if the code is an `@example`. */
  passed?: boolean | null;
}

/** Whether a run ended in an error, a time-out or a failed example. */
export function isFailure({ kind }: RunResult): boolean {
  return kind === "error" || kind === "timeout";
}

/** Whether a result says that an example has passed or failed. */
export function isVerdict({ passed }: RunResult): boolean {
  return typeof passed === "boolean";
}

/** The argument of `rat.liveValues`. */
export interface LiveRequest {
  uri: string;
  on: boolean;
  bindings?: Bindings;
}

/** The parameters that lack a value after an edit of a file whose live values are on. */
export interface LiveNeeds {
  uri: string;
  needs: string[];
}

/** The argument of `rat.debug`. `range` is a test's, and is left out for a whole file. */
export interface DebugRequest {
  uri: string;
  range?: Range;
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

export type Verdict = "passed" | "failed";

/** A test that `rat test` ran. */
export interface FinishedTest extends ListedTest {
  status: Verdict;
  message: string;
  expected: string | null;
  actual: string | null;
  milliseconds: number;
  /** For a property that failed on a case, the `@example` line that would keep it. */
  example?: string;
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
