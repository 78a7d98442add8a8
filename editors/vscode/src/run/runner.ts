// Run Selection: one run at a time, from the request to the result on screen.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import {
  type Bindings,
  isFailure,
  type RunProgress,
  type RunRequest,
  type RunResult,
} from "../protocol";
import type { Server } from "../server/server";
import { Transcript } from "./output";
import type { Parameters } from "./parameters";
import type { InlineResults } from "./results";

/** How long a run may take before a notification offers to cancel it. */
const QUIET_MILLISECONDS = 500;

/** Runs code on the server, asks for any parameters that it needs, and shows the result. */
export class Runner {
  private current?: vscode.CancellationTokenSource;
  private finished: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly parameters: Parameters,
    private readonly results: InlineResults,
    private readonly output: vscode.OutputChannel,
  ) {}

  async runSelection({ document, selection }: vscode.TextEditor): Promise<void> {
    await this.run(document, selection);
  }

  /** Runs the selection. Unless that fails or the user has moved on, goes to the next statement. */
  async runAndAdvance(editor: vscode.TextEditor): Promise<void> {
    const { document, selection } = editor;
    const result = await this.run(document, selection);
    if (!result?.next || isFailure(result) || !editor.selection.isEqual(selection)) return;
    const next = new vscode.Position(result.next.line, result.next.character);
    editor.selection = new vscode.Selection(next, next);
    editor.revealRange(editor.selection);
  }

  async runWithNewParameters(editor: vscode.TextEditor): Promise<void> {
    this.parameters.askAgain(editor.document);
    await this.runSelection(editor);
  }

  /** Runs a code lens's or action's range, and scrolls to the result, which may be far away. */
  async runAndReveal({ uri, range }: RunRequest): Promise<void> {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    const ran = (await this.run(document, fromProtocol(range)))?.range;
    const editor = vscode.window.activeTextEditor;
    if (ran && editor?.document === document)
      editor.revealRange(fromProtocol({ ...ran, start: ran.end }));
  }

  /** The arguments to run a whole file with. Gives nothing if the user declines to give them. */
  async argumentsFor(document: vscode.TextDocument): Promise<string[] | undefined> {
    const found = await this.server.fileArguments(document.uri);
    if (!found?.needs.length) return found?.arguments;
    // We cannot see whether a run in a terminal failed, so the last values are only suggested.
    this.parameters.askAgain(document);
    const answers = await this.parameters.bind(document, found.needs);
    return answers && Object.values(answers);
  }

  cancel(): void {
    this.current?.cancel();
  }

  /** Runs a range in place of any earlier run. Gives the result, if it is shown beside its code. */
  private run(document: vscode.TextDocument, range: vscode.Range): Promise<RunResult | undefined> {
    this.cancel();
    const { token } = (this.current = new vscode.CancellationTokenSource());
    // Let the cancelled run finish its report first.
    const outcome = this.finished.then(() => this.runAndShow(document, range, token));
    this.finished = Promise.allSettled([outcome]);
    return outcome;
  }

  private async runAndShow(
    document: vscode.TextDocument,
    selected: vscode.Range,
    token: vscode.CancellationToken,
  ): Promise<RunResult | undefined> {
    const version = document.version;
    const revision = this.results.revision;
    let range = selected;
    const transcript = new Transcript(
      this.output,
      () => `${vscode.workspace.asRelativePath(document.uri)}:${range.start.line + 1}`,
    );
    const request = {
      uri: document.uri.toString(),
      range: toProtocol(selected),
      timeout: vscode.workspace.getConfiguration("rat", document).get<number>("run.timeout"),
      details: true,
    };
    const onProgress = (progress: RunProgress) => {
      transcript.write(progress.text ?? "");
      if (!progress.range) return;
      range = fromProtocol(progress.range);
      if (document.version === version) this.results.mark(document, range);
    };
    const send = async (bindings: Bindings) => {
      if (document.version !== version) return undefined;
      const startedAt = Date.now();
      const reply = this.server.run({ ...request, bindings }, token, onProgress);
      const timer = setTimeout(() => this.showProgress(reply), QUIET_MILLISECONDS);
      try {
        return await reply;
      } catch (error) {
        if (!token.isCancellationRequested) throw error;
        return cancelled(transcript.output, Date.now() - startedAt);
      } finally {
        clearTimeout(timer);
        this.results.unmark(document);
      }
    };

    const done = await this.parameters.supply(document, send, token);
    if (!done) return undefined;
    const result = done.reply;
    // A parameter's value may have caused the error, so ask for it again next time.
    if (result.error) this.parameters.askAgain(document);
    if (result.range) range = fromProtocol(result.range);
    transcript.finish(result);
    if (document.version === version && this.results.show(document, range, result, revision)) {
      return result;
    }
    // The code may have moved or changed, so the result is shown only in the output channel.
    this.output.show(true);
    return undefined;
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

/** The result of a cancelled run, for which the protocol has only an error. */
function cancelled(output: string, milliseconds: number): RunResult {
  const message = "Cancelled";
  const nothing = { value: null, text: null, range: null, needs: [], truncated: false };
  const wording = { kind: "error", inline: message, full: message } as const;
  return { ...nothing, ...wording, error: { message }, output, milliseconds };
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
