// Run File and Open REPL.

import path from "node:path";
import * as vscode from "vscode";
import { explainMissing, interpreterPath, workingFolder } from "./installation";
import { fileLaunch, projectFolder, replLaunch } from "./launch";

export async function runFile({ document }: vscode.TextEditor): Promise<void> {
  if (document.uri.scheme !== "file") {
    void vscode.window.showInformationMessage("Save the file first, or use Run Selection.");
    return;
  }
  const rat = interpreterPath();
  if (!rat) return explainMissing();
  const file = document.uri.fsPath;
  const { program, args, cwd } = fileLaunch(rat, file);
  // The functions that the file uses are read from the disk too.
  const unsaved = vscode.workspace.textDocuments.filter(
    (open) => open.languageId === "rat" && open.isDirty && !open.isUntitled,
  );
  const saved = await Promise.all(unsaved.map(async (open) => open.save()));
  if (saved.includes(false)) return;

  // Unlike a plain terminal, a task's stays open when its process ends.
  const task = new vscode.Task(
    { type: "rat", file },
    vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace,
    path.basename(file),
    "rat",
    new vscode.ProcessExecution(program, args, { cwd }),
    [],
  );
  task.presentationOptions = { focus: true, clear: true, echo: false };
  await vscode.tasks.executeTask(task);
}

export async function openRepl(): Promise<void> {
  const rat = interpreterPath();
  if (!rat) return explainMissing();
  const document = vscode.window.activeTextEditor?.document;
  const isRatFile = document?.uri.scheme === "file" && document.languageId.startsWith("rat");
  const folder = isRatFile ? projectFolder(document.uri.fsPath) : workingFolder();
  const { program: shellPath, args: shellArgs, cwd } = replLaunch(rat, folder);
  vscode.window
    .createTerminal({ name: "rat REPL", shellPath, shellArgs, cwd, isTransient: true })
    .show();
}
