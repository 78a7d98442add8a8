// Asking for the parameters that a selection needs, and remembering them for each file.

import * as vscode from "vscode";
import type { Bindings } from "../protocol";
import { ByFile } from "./by-file";

/** What the user last gave for a parameter. */
interface Answer {
  expression: string;
  /** Whether to use it without asking. If not, it is offered for editing. */
  reusable: boolean;
}

/** The values that the user has given for the parameters of each open file. */
export class Parameters implements vscode.Disposable {
  private readonly answers = new ByFile<Map<string, Answer>>();
  private readonly answered = new vscode.EventEmitter<vscode.TextDocument>();
  /** Fires when the user has given values for a file's parameters. */
  readonly onDidAnswer = this.answered.event;

  dispose(): void {
    this.answers.dispose();
    this.answered.dispose();
  }

  /**
   * Repeats a request until its reply needs no further parameter. The first has no bindings, so
   * that the server says which ones matter. Undefined if there is no reply or the user declines.
   */
  async supply<Reply extends { needs: string[] }>(
    document: vscode.TextDocument,
    request: (bindings: Bindings) => Promise<Reply | undefined>,
    token?: vscode.CancellationToken,
  ): Promise<{ reply: Reply; bindings: Bindings } | undefined> {
    const bindings: Bindings = {};
    let reply = await request(bindings);
    while (reply?.needs.some((name) => !Object.hasOwn(bindings, name))) {
      const given = await this.bind(document, reply.needs, token);
      reply = given && (await request(Object.assign(bindings, given)));
    }
    return reply && { reply, bindings };
  }

  /** An expression for each name, remembered or asked for. Gives nothing if the user declines. */
  async bind(
    document: vscode.TextDocument,
    names: string[],
    token?: vscode.CancellationToken,
  ): Promise<Bindings | undefined> {
    const answers = this.answers.get(document.uri) ?? new Map<string, Answer>();
    this.answers.set(document.uri, answers);
    const asks = names.some((name) => !answers.get(name)?.reusable);
    const bindings: Bindings = {};
    for (const name of names) {
      const known = answers.get(name);
      const expression = known?.reusable
        ? known.expression
        : await ask(name, known?.expression, token);
      if (expression === undefined) return undefined;
      answers.set(name, { expression, reusable: true });
      bindings[name] = expression;
    }
    if (asks) this.answered.fire(document);
    return bindings;
  }

  /** The last answer for each of the names that has had one. */
  known(document: vscode.TextDocument, names: string[]): Bindings {
    const answers = [...(this.answers.get(document.uri) ?? [])];
    return Object.fromEntries(
      answers.flatMap(([name, { expression }]) =>
        names.includes(name) ? [[name, expression]] : [],
      ),
    );
  }

  /** Makes the next run ask again, with the old answers filled in. */
  askAgain(document: vscode.TextDocument): void {
    for (const answer of this.answers.get(document.uri)?.values() ?? []) answer.reusable = false;
  }
}

function ask(
  name: string,
  value?: string,
  token?: vscode.CancellationToken,
): Thenable<string | undefined> {
  return vscode.window.showInputBox(
    {
      title: `Value of ${name}`,
      prompt: "A rat expression, such as 3/4, 'text' or list[1, 2]",
      value,
      ignoreFocusOut: true,
      validateInput: (text) => (text.trim() ? undefined : "Type a rat expression."),
    },
    token,
  );
}
