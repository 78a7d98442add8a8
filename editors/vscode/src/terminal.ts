// Run File and Open REPL.

import path from "node:path";
import * as vscode from "vscode";
import { fileLaunch, projectFolder, replLaunch } from "./launch";
import type { Runner } from "./run/runner";
import { type Installation, workingFolder } from "./server/installation";

/** Saves the open files, and runs this one in a terminal with the arguments of its Run lens. */
export async function runFile(
  installation: Installation,
  runner: Runner,
  { document }: vscode.TextEditor,
): Promise<void> {
  if (document.uri.scheme !== "file") {
    void vscode.window.showInformationMessage("Save the file first, or use Run Selection.");
    return;
  }
  const rat = installation.interpreter();
  if (!rat) return installation.explainMissing();
  const file = document.uri.fsPath;
  const fileArguments = await runner.argumentsFor(document);
  if (!fileArguments) return;
  const { program, args, cwd } = fileLaunch(rat, file, fileArguments);
  // The functions that the file uses are read from the disk too.
  const unsaved = vscode.workspace.textDocuments.filter(
    (open) => open.languageId === "rat" && open.isDirty && !open.isUntitled,
  );
  const saved = await Promise.all(unsaved.map(async (open) => open.save()));
  const failed = unsaved[saved.indexOf(false)];
  if (failed) {
    await vscode.window.showTextDocument(failed);
    void vscode.window.showErrorMessage("Nothing was run, because this file could not be saved.");
    return;
  }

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
  await endRunsOf(file);
  await vscode.tasks.executeTask(task);
}

/** Ends a file's earlier run. VS Code would otherwise ask which "instance" to end. */
async function endRunsOf(file: string): Promise<void> {
  const running = vscode.tasks.taskExecutions.filter(
    ({ task: { definition } }) => definition.type === "rat" && definition.file === file,
  );
  await Promise.all(running.map(terminate));
}

function terminate(execution: vscode.TaskExecution): Promise<void> {
  return new Promise((resolve) => {
    const listener = vscode.tasks.onDidEndTask((ended) => {
      if (ended.execution !== execution) return;
      listener.dispose();
      resolve();
    });
    execution.terminate();
  });
}

/** Opens the REPL in a terminal, in the current file's project. */
export async function openRepl(installation: Installation): Promise<void> {
  const rat = installation.interpreter();
  if (!rat) return installation.explainMissing();
  const document = vscode.window.activeTextEditor?.document;
  const isRatFile = document?.uri.scheme === "file" && document.languageId.startsWith("rat");
  const folder = isRatFile ? projectFolder(document.uri.fsPath) : workingFolder();
  const { program: shellPath, args: shellArgs, cwd } = replLaunch(rat, folder);
  vscode.window
    .createTerminal({ name: "rat REPL", shellPath, shellArgs, cwd, isTransient: true })
    .show();
}
