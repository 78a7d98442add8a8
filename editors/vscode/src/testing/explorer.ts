// The Test Explorer, kept in step with the disk.

import * as vscode from "vscode";
import { workspaceFolders } from "../installation";
import { listTests } from "./command";
import { runChosen } from "./run";
import { updateTree } from "./tree";

/** A checkout changes many files at once. */
const SETTLE_MILLISECONDS = 300;

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("rat", "rat");
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/*.{rat,ratu,rati}");
  private listing = Promise.resolve();
  private timer?: NodeJS.Timeout;

  constructor(private readonly log: vscode.LogOutputChannel) {
    this.controller.refreshHandler = () => this.refresh();
    this.controller.createRunProfile(
      "Run",
      vscode.TestRunProfileKind.Run,
      async (request, token) => {
        // VS Code has just saved the open files, which may have moved the tests to other lines.
        await this.refresh();
        await runChosen(this.controller, request, token);
      },
    );
    const refreshSoon = () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), SETTLE_MILLISECONDS);
    };
    this.watcher.onDidCreate(refreshSoon);
    this.watcher.onDidChange(refreshSoon);
    this.watcher.onDidDelete(refreshSoon);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.watcher.dispose();
    this.controller.dispose();
  }

  /** Listings take turns, so that an old one never replaces a newer. */
  refresh(): Promise<void> {
    this.listing = this.listing
      .then(async () => {
        const folders = workspaceFolders();
        const report = folders.length > 0 ? await listTests(folders) : { tests: [], errors: [] };
        updateTree(this.controller, report);
      })
      .catch((error: unknown) => this.log.warn(`Could not list the tests. ${String(error)}`));
    return this.listing;
  }
}
