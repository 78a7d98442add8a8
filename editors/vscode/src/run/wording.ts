// A result in words: at the end of a line, in a hover, and as rat source.

import type { Bindings, RunResult } from "../protocol";

const INLINE_CHARACTERS = 100;
/** The server gives more digits than this unless the decimal ends. */
const EXACT_CHARACTERS = 12;

/** One short line, such as `7/12 ≈ 0.58333`. */
export function inlineText(result: RunResult, bindings: Bindings): string {
  const given = describeBindings(bindings);
  const name = result.name === null ? "" : `${result.name} = `;
  const decimal = result.decimal === null ? "" : ` ${equation(result.decimal, rounded)}`;
  return `${name}${shorten(headline(result))}${decimal}${given && `  (${shorten(given)})`}`;
}

/** Everything about a result. What came from the program stays inside code blocks. */
export function hoverMarkdown(result: RunResult, bindings: Bindings): string {
  const decimal = result.decimal === null ? "" : `\n${equation(result.decimal)}`;
  const given = describeBindings(bindings);
  return [
    codeBlock(wrapped(headline(result)) + decimal, result.error ? "text" : "rat"),
    given && codeBlock(given, "rat"),
    result.output && `Output:\n${codeBlock(result.output.replace(/\n$/, ""), "text")}`,
    result.truncated && "This is only the start: the rest was too long to send.",
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** The error's message, or the value, with Text as text. */
export function headline({ error, text, value }: RunResult): string {
  return error?.message ?? (text === null ? (value ?? "") : `'${text}'`);
}

/** The value as an expression on one line. Text has no escapes, so some can only be a List. */
export function asSource({ text, value }: RunResult): string {
  return text === null || /['\p{Cc}\p{Zl}\p{Zp}]/u.test(text) ? (value ?? "") : `'${text}'`;
}

/** Where in `line` a result's comment goes: over the one from an earlier run, else at the end. */
export function commentColumn(line: string): number {
  const code = /^(?:[^'#]|'[^']*')*(?=# => )/.exec(line);
  return (code?.[0] ?? line).trimEnd().length;
}

/** Without line breaks, or anything that a terminal would obey. */
export function oneLine(text: string): string {
  return text.replace(/\r?\n/g, "↵").replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ");
}

function equation(decimal: string, abridge = (whole: string) => whole): string {
  return decimal.length <= EXACT_CHARACTERS ? `= ${decimal}` : `≈ ${abridge(decimal)}`;
}

/** Five places, or five digits of a very small or large number. */
function rounded(decimal: string): string {
  // The exponent may be beyond a double's.
  return decimal.replace(/^[^e]+/, (digits) => {
    const number = Number(digits);
    const isOrdinary = Math.abs(number) >= 0.1 && Math.abs(number) < 1e10;
    return isOrdinary ? number.toFixed(5) : number.toPrecision(5);
  });
}

function describeBindings(bindings: Bindings): string {
  return Object.entries(bindings)
    .map(([name, expression]) => `${name} = ${expression}`)
    .join(", ");
}

function shorten(text: string): string {
  const characters = Array.from(oneLine(text));
  const cut = characters.length > INLINE_CHARACTERS;
  return characters.slice(0, INLINE_CHARACTERS).join("") + (cut ? "…" : "");
}

/** A hover's code does not wrap by itself. Lines break at a space where there is one. */
function wrapped(text: string): string {
  return text.replace(/.{81,}/gu, (line) =>
    (line.match(/.{1,80}(?: |$)|.{80}/gu) ?? []).join("\n"),
  );
}

function codeBlock(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}
