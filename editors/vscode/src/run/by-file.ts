// What the extension remembers about each open file.

import fs from "node:fs";
import * as vscode from "vscode";

/** A value for each file, which moves with the file and is dropped when that is closed. */
export class ByFile<Value> implements vscode.Disposable {
  private readonly values = new Map<string, Value>();
  private readonly subscriptions = [
    vscode.workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files) this.move(oldUri.toString(), newUri.toString());
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => {
      // A file that is moved may be closed before the move is announced.
      const isGone = uri.scheme === "file" && !fs.existsSync(uri.fsPath);
      if (!isGone) this.delete(uri);
    }),
  ];

  /** `onChange` is called when a file is added, removed or moved. */
  constructor(private readonly onChange?: (movedTo?: string) => void) {}

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  uris(): vscode.Uri[] {
    return Array.from(this.values.keys(), (uri) => vscode.Uri.parse(uri));
  }

  get(uri: vscode.Uri): Value | undefined {
    return this.values.get(uri.toString());
  }

  set(uri: vscode.Uri, value: Value): void {
    this.values.set(uri.toString(), value);
    this.onChange?.();
  }

  delete(uri: vscode.Uri): void {
    if (this.values.delete(uri.toString())) this.onChange?.();
  }

  /** Follows the move of a file, or of a folder above it. */
  private move(from: string, to: string): void {
    for (const [uri, value] of [...this.values]) {
      if (uri !== from && !uri.startsWith(`${from}/`)) continue;
      const moved = to + uri.slice(from.length);
      this.values.delete(uri);
      this.values.set(moved, value);
      this.onChange?.(moved);
    }
  }
}
