// Protects the bundled library's files from accidental edits after Go to Definition.

import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";

/**
 * Makes the library read-only where the server runs from a clone that is not the workspace.
 * An installed library is covered by this extension's default for `files.readonlyInclude`.
 */
export function guardBundledFiles(): vscode.Disposable {
  // Only once for each file, so that the user can make a file writable again.
  const seen = new Set<string>();
  const guard = (editor?: vscode.TextEditor) => {
    const uri = editor?.document.uri;
    if (uri?.scheme !== "file" || seen.has(uri.fsPath)) return;
    seen.add(uri.fsPath);
    if (isBundled(uri.fsPath) && !vscode.workspace.getWorkspaceFolder(uri)) {
      void vscode.commands.executeCommand(
        "workbench.action.files.setActiveEditorReadonlyInSession",
      );
    }
  };
  guard(vscode.window.activeTextEditor);
  return vscode.window.onDidChangeActiveTextEditor(guard);
}

function isBundled(file: string): boolean {
  const root = path.dirname(path.dirname(file));
  const landmarks = ["__init__.py", "auto/op_add.rat"];
  return file.endsWith(".rat") && landmarks.every((name) => fs.existsSync(path.join(root, name)));
}
