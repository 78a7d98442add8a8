// The rename that follows a refactoring.

import * as vscode from "vscode";
import { type RenameRequest, START_RENAME } from "../protocol";

const commands = new Map<string, vscode.Disposable>();

/**
 * Gives a resolved action a command of its own, in place of `START_RENAME`.
 *
 * VS Code forgets the arguments of an action's command while it applies an edit of several files.
 * So the command has none, and knows its place itself. Each title has one such command.
 */
export function withRenameCommand(action: vscode.CodeAction): vscode.CodeAction {
  if (action.command?.command !== START_RENAME) return action;
  const [request] = action.command.arguments as [RenameRequest];
  const command = `${START_RENAME}.${action.title}`;
  commands.get(command)?.dispose();
  commands.set(
    command,
    vscode.commands.registerCommand(command, () => startRename(request)),
  );
  action.command = { title: action.command.title, command };
  return action;
}

async function startRename({ uri, position }: RenameRequest): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.toString() !== vscode.Uri.parse(uri).toString()) return;
  const place = new vscode.Position(position.line, position.character);
  await vscode.commands.executeCommand("editor.action.rename", [editor.document.uri, place]);
}
