// Run File and Open REPL. `rat` is the terminal's own process, so no shell reads a file's name.

import path from "node:path";
import * as vscode from "vscode";
import { explainMissing, interpreterPath, workingFolder } from "./installation";

const FUNCTION_FOLDERS = ["auto", "sys", "std", "usr", "my"];

export async function runFile({ document }: vscode.TextEditor): Promise<void> {
  if (document.uri.scheme !== "file") {
    void vscode.window.showInformationMessage("Save the file first, or use Run Selection.");
    return;
  }
  const file = document.uri.fsPath;
  const rat = interpreterFor(file);
  if (!rat) return;
  // The functions that the file uses are read from the disk too.
  const unsaved = vscode.workspace.textDocuments.filter(
    (open) => open.languageId === "rat" && open.isDirty && !open.isUntitled,
  );
  const saved = await Promise.all(unsaved.map(async (open) => open.save()));
  if (saved.includes(false)) return;

  // Unlike a plain terminal, a task's stays open when its process ends.
  const execution = new vscode.ProcessExecution(rat, [file], { cwd: projectFolder(file) });
  const scope = vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace;
  const task = new vscode.Task(
    { type: "rat", file },
    scope,
    path.basename(file),
    "rat",
    execution,
    [],
  );
  task.presentationOptions = { focus: true, clear: true, echo: false };
  await vscode.tasks.executeTask(task);
}

export function openRepl(): void {
  const document = vscode.window.activeTextEditor?.document;
  const isRatFile = document?.uri.scheme === "file" && document.languageId.startsWith("rat");
  const cwd = isRatFile ? projectFolder(document.uri.fsPath) : workingFolder();
  const shellPath = interpreterFor(cwd);
  if (!shellPath) return;
  vscode.window
    .createTerminal({ name: "rat REPL", shellPath, shellArgs: [], cwd, isTransient: true })
    .show();
}

/** The `rat` to start on `target`. If there is none, the user has been told why. */
function interpreterFor(target: string): string | undefined {
  // VS Code would expand this, even `${command:…}`, and has no way to escape it.
  if (/\$\{.*\}/s.test(target)) {
    void vscode.window.showErrorMessage(
      "VS Code cannot start a terminal on a path that has ${…} in it.",
    );
    return undefined;
  }
  const rat = interpreterPath();
  if (!rat) void explainMissing();
  return rat;
}

/** A folder from which `rat` finds the file's project. */
function projectFolder(file: string): string {
  const folder = path.dirname(file);
  return FUNCTION_FOLDERS.includes(path.basename(folder)) ? path.dirname(folder) : folder;
}
