// Tracks a range of code through edits.

/** A range of a document, as offsets. */
export interface Span {
  start: number;
  end: number;
}

/** One replacement in a document, with the fields of VS Code's change event. */
export interface Edit {
  rangeOffset: number;
  rangeLength: number;
  text: string;
}

/** Where the code is after the edit, or nothing if the edit changed it. */
export function afterEdit(span: Span, edit: Edit): Span | undefined {
  const editEnd = edit.rangeOffset + edit.rangeLength;
  // Typing right against the code extends it, unless a space comes between.
  const isAfter =
    edit.rangeOffset > span.end || (edit.rangeOffset === span.end && /^\s/.test(edit.text));
  const isBefore = editEnd < span.start || (editEnd === span.start && !/\S$/.test(edit.text));
  if (isAfter) return span;
  if (!isBefore) return undefined;
  const growth = edit.text.length - edit.rangeLength;
  return { start: span.start + growth, end: span.end + growth };
}
