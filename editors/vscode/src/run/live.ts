// The switch for live values. The values themselves are the server's inlay hints.

import * as vscode from "vscode";
import type { Bindings, LiveNeeds } from "../protocol";
import type { Server } from "../server/server";
import { ByFile } from "./by-file";
import type { Parameters } from "./parameters";
import type { InlineResults } from "./results";

/** How long to wait before asking for a new parameter, whose name may be half typed. */
const PAUSE_MILLISECONDS = 1500;

/** A file whose live values are on. */
interface Live {
  bindings: Bindings;
  /** The parameters that lack a value. */
  needs: string[];
  /** The timer that delays the prompt for them. */
  question?: NodeJS.Timeout;
}

/** Switches live values on and off, file by file, and updates the editor's button. */
export class LiveValues implements vscode.Disposable {
  private readonly files = new ByFile<Live>((movedTo) => {
    void vscode.commands.executeCommand("setContext", "rat.liveFiles", this.files.uris());
    this.results.setLiveFiles(this.files.uris());
    if (movedTo) void this.renew(openDocument(movedTo));
  });
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly server: Server,
    private readonly parameters: Parameters,
    private readonly results: InlineResults,
  ) {
    const renew = (document: vscode.TextDocument) => void this.renew(document);
    this.subscriptions = [
      parameters.onDidAnswer(renew),
      server.onDidOpen(renew),
      server.onDidChangeNeeds((news) => this.takeNeeds(news)),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(this.files, ...this.subscriptions).dispose();
  }

  /** Switches them on, unless the user declines to give a parameter that the file needs. */
  async show(document: vscode.TextDocument): Promise<void> {
    if (!(await this.server.isUpToDate())) return;
    const uri = document.uri.toString();
    const done = await this.parameters.supply(document, (bindings) =>
      this.server.liveValues({ uri, on: true, bindings }),
    );
    if (done) this.files.set(document.uri, { bindings: done.bindings, needs: [] });
    else await this.hide(document);
  }

  async showWithNewParameters(document: vscode.TextDocument): Promise<void> {
    this.parameters.askAgain(document);
    await this.show(document);
  }

  async hide(document: vscode.TextDocument): Promise<void> {
    this.files.delete(document.uri);
    await this.server.liveValues({ uri: document.uri.toString(), on: false });
  }

  /** If a file is live, tells the server so, with the latest answers for its parameters. */
  private async renew(document?: vscode.TextDocument): Promise<void> {
    const live = document && this.files.get(document.uri);
    if (!live) return;
    const names = [...Object.keys(live.bindings), ...live.needs];
    live.bindings = { ...live.bindings, ...this.parameters.known(document, names) };
    const uri = document.uri.toString();
    const reply = await this.server.liveValues({ uri, on: true, bindings: live.bindings });
    if (reply) this.takeNeeds({ uri, needs: reply.needs });
  }

  /** Supplies the parameters that an edit has left without a value, or offers to ask for them. */
  private takeNeeds({ uri, needs }: LiveNeeds): void {
    const document = openDocument(uri);
    const live = document && this.files.get(document.uri);
    if (!live || String(live.needs) === String(needs)) return;
    live.needs = needs;
    clearTimeout(live.question);
    if (Object.keys(this.parameters.known(document, needs)).length > 0) void this.renew(document);
    live.question = setTimeout(() => void this.offerToAsk(document), PAUSE_MILLISECONDS);
  }

  /** It only offers, since opening an input box would take the focus from a user who is typing. */
  private async offerToAsk(document: vscode.TextDocument): Promise<void> {
    const needs = () => this.files.get(document.uri)?.needs ?? [];
    if (needs().length === 0) return;
    const message = `Live values need a value for ${needs().join(", ")}.`;
    if (await vscode.window.showInformationMessage(message, "Enter Values")) {
      await this.parameters.bind(document, needs());
    }
  }
}

function openDocument(uri: string): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri);
}
