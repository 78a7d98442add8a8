// A result as rat source, to copy or to insert as a comment.

import type { RunResult } from "../protocol";

/** The value as an expression on one line. Text that has no literal is written as a List. */
export function asSource({ text, value }: RunResult): string {
  return text === null || /['\p{Cc}\p{Zl}\p{Zp}]/u.test(text) ? (value ?? "") : `'${text}'`;
}

/** Where in `line` a result's comment goes: over the one from an earlier run, else at the end. */
export function commentColumn(line: string): number {
  const code = /^(?:[^'#]|'[^']*')*(?=# => )/.exec(line);
  return (code?.[0] ?? line).trimEnd().length;
}
