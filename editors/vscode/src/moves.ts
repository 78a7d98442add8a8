// Avoids a race between Auto Save and the move of a file.

import * as vscode from "vscode";
import { unsavedDocuments } from "./testing/changes";

/**
 * Makes a move wait until the rat files that Auto Save is about to write are saved.
 *
 * Renaming a function edits its file and then moves it. VS Code does not wait for a save that
 * starts in between, which then writes the old file again and spoils the undo.
 */
export function saveBeforeMoves(): vscode.Disposable {
  return vscode.workspace.onWillRenameFiles((event) => {
    const due = unsavedDocuments().filter(
      (document) => vscode.workspace.getConfiguration("files", document).get("autoSave") !== "off",
    );
    event.waitUntil(Promise.all(due.map(async (document) => document.save())));
  });
}
