// New Project: `ratls init` in a folder that the user chooses.

import { execFile } from "node:child_process";
import path from "node:path";
import * as vscode from "vscode";
import { type Installation, workingFolder, workspaceFolders } from "./server/installation";

const TITLE = "Where should the rat project go?";

/** Starts a project. It then shows its script, or opens its folder if that is somewhere else. */
export async function newProject(installation: Installation): Promise<void> {
  const ratls = installation.server();
  if (!ratls) return installation.explainMissing();
  const folder = await chooseFolder();
  if (!folder) return;
  const failure = await init(ratls, folder.fsPath);
  if (failure) {
    void vscode.window.showErrorMessage(`The project could not be started. ${failure}`);
  } else if (vscode.workspace.getWorkspaceFolder(folder)) {
    await vscode.window.showTextDocument(vscode.Uri.joinPath(folder, "main.rat"));
  } else {
    const forceNewWindow = workspaceFolders().length > 0;
    await vscode.commands.executeCommand("vscode.openFolder", folder, { forceNewWindow });
  }
}

async function chooseFolder(): Promise<vscode.Uri | undefined> {
  const open = workspaceFolders().map((folder) => ({
    label: path.basename(folder),
    description: folder,
  }));
  if (open.length > 0) {
    const items: vscode.QuickPickItem[] = [...open, { label: "Another folder…" }];
    const picked = await vscode.window.showQuickPick(items, { title: TITLE });
    if (!picked) return undefined;
    if (picked.description) return vscode.Uri.file(picked.description);
  }
  const chosen = await vscode.window.showOpenDialog({
    title: TITLE,
    openLabel: "Start Project",
    canSelectFiles: false,
    canSelectFolders: true,
  });
  return chosen?.[0];
}

/** Runs `ratls init`, and gives the cause if it fails. */
function init(ratls: string, folder: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(ratls, ["init", folder], { cwd: workingFolder() }, (error, _, stderr) => {
      resolve(error ? (/error: (.*)/.exec(stderr)?.[1] ?? error.message) : undefined);
    });
  });
}
