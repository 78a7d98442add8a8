// What the debugger evaluates for a hover. By default VS Code cuts `prime?` to `prime`, and
// takes words in Text for names.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";

const EVALUATABLE_EXPRESSION = "rat.evaluatableExpression";
const NAME = /[A-Za-z][A-Za-z0-9_?]*/;

/** Asks the server which name is under the mouse while a program is stopped. */
export function registerDebugHover(): vscode.Disposable {
  return vscode.languages.registerEvaluatableExpressionProvider("rat", {
    provideEvaluatableExpression: (document, position) =>
      fromServer(document, position).catch(() => wordAt(document, position)),
  });
}

async function fromServer(
  document: vscode.TextDocument,
  { line, character }: vscode.Position,
): Promise<vscode.EvaluatableExpression | undefined> {
  const found = await vscode.commands.executeCommand<{ expression: string; range: Range } | null>(
    EVALUATABLE_EXPRESSION,
    { uri: document.uri.toString(), position: { line, character } },
  );
  if (!found) return undefined;
  const { start, end } = found.range;
  const range = new vscode.Range(start.line, start.character, end.line, end.character);
  return new vscode.EvaluatableExpression(range, found.expression);
}

/** For an older server, and for a document that the server does not have, such as a script. */
function wordAt(
  document: vscode.TextDocument,
  position: vscode.Position,
): vscode.EvaluatableExpression | undefined {
  const range = document.getWordRangeAtPosition(position, NAME);
  return range && new vscode.EvaluatableExpression(range);
}
