// Noticing the edits, saved or not, that put a test's result out of date.

import fs from "node:fs";
import * as vscode from "vscode";
import { realPath } from "../server/installation";

/** Deleting or moving a folder is reported only for the folder itself. */
const WATCHED = "**/{*.rat,*.ratu,*.rati,rat.toml,auto,sys,std,usr,my}";
const TEST_FILE = /\.rat[ui]$/i;

/** When each of the files that tests read last changed, on the disk or in an editor. */
export class Changes implements vscode.Disposable {
  /** By real path, in milliseconds since the epoch. */
  private readonly times = new Map<string, number>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(private readonly onChange: (where: "disk" | "editor") => void) {
    const watcher = vscode.workspace.createFileSystemWatcher(WATCHED);
    const onDisk = ({ fsPath }: vscode.Uri) => this.record(fsPath, changeTime(fsPath), "disk");
    this.subscriptions = [
      watcher,
      watcher.onDidCreate(onDisk),
      watcher.onDidChange(onDisk),
      watcher.onDidDelete(onDisk),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (isUnsaved(document)) this.record(document.uri.fsPath, Date.now(), "editor");
      }),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Gives a check of whether a file's tests, run from the disk at `time`, are out of date. */
  since(time: number): (testFile: string) => boolean {
    const changed = [
      ...[...this.times].filter(([, changedAt]) => changedAt > time).map(([file]) => file),
      ...unsavedDocuments().map(({ uri }) => realPath(uri.fsPath)),
    ];
    // Any function may be called by any test, but a test file matters only to its own tests.
    if (changed.some((file) => !TEST_FILE.test(file))) return () => true;
    return (testFile) => changed.length > 0 && changed.includes(realPath(testFile));
  }

  private record(file: string, time: number, where: "disk" | "editor"): void {
    const key = realPath(file);
    this.times.set(key, Math.max(time, this.times.get(key) ?? 0));
    this.onChange(where);
  }
}

/** The open code and test files whose text is not yet on the disk. */
export function unsavedDocuments(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter(isUnsaved);
}

function isUnsaved({ isDirty, uri }: vscode.TextDocument): boolean {
  return isDirty && uri.scheme === "file" && /(\.rat[ui]?|\/rat\.toml)$/i.test(uri.path);
}

/** When the file really changed. The event for a save may come after the run that it preceded. */
function changeTime(file: string): number {
  try {
    return Math.min(Math.floor(fs.statSync(file).ctimeMs), Date.now());
  } catch {
    return Date.now();
  }
}
