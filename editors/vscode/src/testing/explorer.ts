// The Test Explorer, kept in sync with the disk.

import * as vscode from "vscode";
import { realPath, workspaceFolders } from "../server/installation";
import { Changes, unsavedDocuments } from "./changes";
import type { TestCommand } from "./command";
import { detailsOf } from "./coverage";
import { TestRunner } from "./run";
import { itemsOf, lineOf, updateTree } from "./tree";

/** How long to wait for more changes before listing again. A checkout changes many files. */
const SETTLE_MILLISECONDS = 300;

/** Lists the workspace's tests in VS Code's Test Explorer, and runs them. */
export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("rat", "rat");
  private readonly changes = new Changes((where) => this.onChange(where));
  private readonly runner: TestRunner;
  private readonly profile = this.createProfile("Run", vscode.TestRunProfileKind.Run);
  private listing = Promise.resolve();
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly command: TestCommand,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.runner = new TestRunner(this.controller, command, this.changes);
    this.controller.refreshHandler = () => this.refresh();
    this.createProfile("Debug", vscode.TestRunProfileKind.Debug);
    const coverage = this.createProfile("Run with Coverage", vscode.TestRunProfileKind.Coverage);
    coverage.loadDetailedCoverage = (_, file) => Promise.resolve(detailsOf(file));
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.changes.dispose();
    this.controller.dispose();
  }

  /** Lists the tests again. Listings are queued, so that an old one never replaces a newer. */
  refresh(): Promise<void> {
    this.listing = this.listing
      .then(async () => {
        const folders = workspaceFolders();
        const report =
          folders.length > 0 ? await this.command.list(folders) : { tests: [], errors: [] };
        updateTree(this.controller, report);
      })
      .catch((error: unknown) => this.log.warn(`Could not list the tests. ${String(error)}`));
    return this.listing;
  }

  /** Runs the test that starts on `line`, from 1, or else its file. False if that is not listed. */
  async runAt(uri: vscode.Uri, line: number): Promise<boolean> {
    await this.saveAndRefresh();
    const path = realPath(uri.fsPath);
    const file = itemsOf(this.controller.items).find(({ id }) => realPath(id) === path);
    if (!file) return false;
    const test = itemsOf(file.children).find((child) => lineOf(child) === line) ?? file;
    await this.runner.run(new vscode.TestRunRequest([test], [], this.profile));
    return true;
  }

  private createProfile(label: string, kind: vscode.TestRunProfileKind): vscode.TestRunProfile {
    return this.controller.createRunProfile(label, kind, async (request, token) => {
      await this.saveAndRefresh();
      await this.runner.run(request, token);
    });
  }

  /** Saves the open files, since `rat test` reads the disk, and then lists the tests again. */
  private async saveAndRefresh(): Promise<void> {
    if (vscode.workspace.getConfiguration("testing").get<boolean>("saveBeforeTest")) {
      await Promise.all(unsavedDocuments().map(async (document) => document.save()));
    }
    await this.refresh();
  }

  private onChange(where: "disk" | "editor"): void {
    this.runner.withdrawOutdated();
    if (where === "disk") {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.refresh(), SETTLE_MILLISECONDS);
    }
  }
}
