// How an `@example` did, in words.

import type { Bindings, RunResult } from "../protocol";
import { inlineText } from "./wording";

/** Whether the result is an error or a failed example. */
export function isFailure(result: RunResult): boolean {
  return result.error !== null || result.passed === false;
}

/** A result's short line, which for an example starts with its verdict. */
export function inlineVerdict(result: RunResult, bindings: Bindings): string {
  const { passed, expected, actual } = result;
  if (expected && actual) {
    const side = (value: string) => inlineText({ ...result, value, text: null, decimal: null }, {});
    return `Example failed: expected ${side(expected)}, but got ${side(actual)}`;
  }
  const text = inlineText(result, bindings);
  return typeof passed === "boolean" ? `Example ${passed ? "passed" : "failed"}: ${text}` : text;
}

/** The result, with an example's mismatch as an error that has both sides in full. */
export function withMismatch(result: RunResult): RunResult {
  const { expected, actual } = result;
  if (!expected || !actual) return result;
  const message = `Example failed.\nexpected: ${expected}\nactual:   ${actual}`;
  return { ...result, decimal: null, error: { message } };
}
