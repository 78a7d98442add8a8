// Run Selection: one run at a time, from the request to the result on screen.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import type { Bindings, RunRequest, RunResult } from "../protocol";
import type { Server } from "../server/server";
import { record } from "./output";
import { Parameters } from "./parameters";
import type { InlineResults } from "./results";

/** How long a run may take before its progress is shown. */
const QUIET_MILLISECONDS = 500;

/** Has the server run code, asks for any parameters that it needs, and shows the result. */
export class Runner {
  private readonly parameters = new Parameters();
  private current?: vscode.CancellationTokenSource;

  constructor(
    private readonly server: Server,
    private readonly results: InlineResults,
    private readonly output: vscode.OutputChannel,
  ) {}

  async runSelection({ document, selection }: vscode.TextEditor): Promise<void> {
    await this.run(document, selection);
  }

  async runWithNewParameters(editor: vscode.TextEditor): Promise<void> {
    this.parameters.askAgain(editor.document);
    await this.runSelection(editor);
  }

  /** Runs a code lens's or action's range, and scrolls to the result, which may be far away. */
  async runAndReveal({ uri, range }: RunRequest): Promise<void> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    const end = (await this.run(document, fromProtocol(range)))?.end;
    const editor = vscode.window.activeTextEditor;
    if (end && editor?.document === document) editor.revealRange(new vscode.Range(end, end));
  }

  /** The arguments to run a whole file with. Gives nothing if the user declines to give them. */
  async argumentsFor(document: vscode.TextDocument): Promise<string[] | undefined> {
    const found = await this.server.fileArguments(document.uri);
    if (!found?.needs.length) return found?.arguments;
    // A terminal does not tell us of a faulty answer, so the last ones are only offered.
    this.parameters.askAgain(document);
    const answers = await this.parameters.bind(document, found.needs);
    return answers && Object.values(answers);
  }

  cancel(): void {
    this.current?.cancel();
  }

  /** Runs a range and shows the result. Gives the code beside which that now stands. */
  private async run(
    document: vscode.TextDocument,
    range: vscode.Range,
  ): Promise<vscode.Range | undefined> {
    this.cancel();
    const { token } = (this.current = new vscode.CancellationTokenSource());
    const version = document.version;
    const revision = this.results.revision;
    const request = {
      uri: document.uri.toString(),
      range: toProtocol(range),
      timeout: vscode.workspace.getConfiguration("rat", document).get<number>("run.timeout"),
      details: true,
    };

    // The first request has no bindings, so that the server says which ones matter.
    const bindings: Bindings = {};
    let result = await this.send(request, token);
    while (result?.needs.some((name) => !Object.hasOwn(bindings, name))) {
      const answers = await this.parameters.bind(document, result.needs);
      if (!answers || document.version !== version) return undefined;
      result = await this.send({ ...request, bindings: Object.assign(bindings, answers) }, token);
    }
    if (!result) return undefined;
    // The fault may lie in an answer, which must not stick.
    if (result.error) this.parameters.askAgain(document);

    const ran = result.range ? fromProtocol(result.range) : range;
    record(
      this.output,
      `${vscode.workspace.asRelativePath(document.uri)}:${ran.start.line + 1}`,
      result,
    );
    if (document.version !== version || (result.passed && this.results.revision !== revision)) {
      // The code may have moved or changed, so the channel is the only true place for the result.
      this.output.show(true);
      return undefined;
    }
    this.results.show(document, ran, result, bindings);
    return ran;
  }

  /** Sends one request, with progress if it is slow. Gives nothing if it is cancelled. */
  private async send(
    request: RunRequest,
    token: vscode.CancellationToken,
  ): Promise<RunResult | undefined> {
    const answer = this.server.run(request, token).catch((error: unknown) => {
      if (!token.isCancellationRequested) throw error;
      return undefined;
    });
    const timer = setTimeout(() => this.showProgress(answer), QUIET_MILLISECONDS);
    const result = await answer.finally(() => clearTimeout(timer));
    return token.isCancellationRequested ? undefined : result;
  }

  private showProgress(until: Promise<unknown>): void {
    const location = vscode.ProgressLocation.Notification;
    void vscode.window.withProgress(
      { location, title: "Running rat…", cancellable: true },
      (_, button) => {
        button.onCancellationRequested(() => this.cancel());
        return Promise.allSettled([until]);
      },
    );
  }
}

function toProtocol({ start, end }: vscode.Range): Range {
  return {
    start: { line: start.line, character: start.character },
    end: { line: end.line, character: end.character },
  };
}

function fromProtocol({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}
