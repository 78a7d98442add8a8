// Keeping the counterexample of a `@property` as an `@example`. The server does the work.

import * as vscode from "vscode";

/** Acts on the property whose failure the Testing view shows, or else the one at the cursor. */
export async function keepAsExample(shown?: { test?: vscode.TestItem }): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const [uri, range] = shown?.test
    ? [shown.test.uri, shown.test.range]
    : [editor?.document.uri, editor?.selection];
  if (!uri || !range) return;
  const start = { line: range.start.line, character: 0 };
  await vscode.commands.executeCommand("rat.keepCounterexample", {
    uri: uri.toString(),
    range: { start, end: start },
  });
}
