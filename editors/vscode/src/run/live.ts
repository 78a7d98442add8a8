// The switch for live values. The values themselves are the server's inlay hints.

import * as vscode from "vscode";
import type { Bindings } from "../protocol";
import type { Server } from "../server/server";
import type { Parameters } from "./parameters";

/** Switches live values on and off, file by file, and keeps the editor's button in step. */
export class LiveValues implements vscode.Disposable {
  /** The files in which they are on, with the parameters that the user gave. */
  private readonly files = new Map<vscode.TextDocument, Bindings>();
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly server: Server,
    private readonly parameters: Parameters,
  ) {
    this.subscriptions = [
      vscode.workspace.onDidCloseTextDocument((document) => this.record(document)),
      server.onDidStart(() => this.resume()),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Switches them on, unless the user declines to give a parameter that the file needs. */
  async show(document: vscode.TextDocument): Promise<void> {
    if (!(await this.server.isUpToDate())) return;
    const uri = document.uri.toString();
    const done = await this.parameters.supply(document, (bindings) =>
      this.server.liveValues({ uri, on: true, bindings }),
    );
    if (done) this.record(document, done.bindings);
    else await this.hide(document);
  }

  async showWithNewParameters(document: vscode.TextDocument): Promise<void> {
    this.parameters.askAgain(document);
    await this.show(document);
  }

  async hide(document: vscode.TextDocument): Promise<void> {
    this.record(document);
    await this.server.liveValues({ uri: document.uri.toString(), on: false });
  }

  /** Tells a new server which files are live. */
  private resume(): void {
    for (const [{ uri }, bindings] of this.files) {
      void this.server.liveValues({ uri: uri.toString(), on: true, bindings });
    }
  }

  /** Notes that a file is live with these bindings or, without any, that it is not. */
  private record(document: vscode.TextDocument, bindings?: Bindings): void {
    if (bindings) this.files.set(document, bindings);
    else if (!this.files.delete(document)) return;
    const uris = Array.from(this.files.keys(), ({ uri }) => uri);
    void vscode.commands.executeCommand("setContext", "rat.liveFiles", uris);
  }
}
