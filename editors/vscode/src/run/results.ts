// The results that are shown at the ends of lines.

import * as vscode from "vscode";
import { isInFunctionFolder } from "../launch";
import { isFailure, isVerdict, type RunResult } from "../protocol";
import { hoverMarkdown } from "./hover";
import { errorPlace } from "./output";
import { asSource, commentColumn } from "./source";
import { afterEdit, type Span } from "./span";

// The background keeps a result from being read as part of the code.
const VALUE_COLOURS = {
  color: new vscode.ThemeColor("rat.resultForeground"),
  backgroundColor: new vscode.ThemeColor("diffEditor.insertedLineBackground"),
};
const ERROR_COLOURS = {
  color: new vscode.ThemeColor("errorForeground"),
  backgroundColor: new vscode.ThemeColor("diffEditor.removedLineBackground"),
};
const NEUTRAL_COLOURS = {
  color: new vscode.ThemeColor("editor.foreground"),
  backgroundColor: new vscode.ThemeColor("textCodeBlock.background"),
};
const OUTDATED_COLOURS = {
  color: new vscode.ThemeColor("disabledForeground"),
  fontStyle: "italic",
};
const OUTDATED_NOTE = "The code has changed since this ran.";

/** A result on screen. `span` is its code. With no result yet, that code is running. */
interface Shown {
  span: Span;
  result?: RunResult;
  hover?: vscode.MarkdownString[];
  /** Whether code that it may depend on has changed since it ran. */
  isOutdated?: boolean;
}

/**
 * Draws results beside their code, and removes each when that code is edited.
 *
 * An edit of other code dims a result, or removes it if it is a verdict or hides a live value.
 */
export class InlineResults implements vscode.Disposable {
  /** Counts the changes to functions and projects, each of which may alter any result. */
  revision = 0;
  /** The URIs of the files whose live values are on. */
  private liveFiles = new Set<string>();
  /** Each document's results, oldest first, with at most one to a line. */
  private readonly shown = new WeakMap<vscode.TextDocument, Shown[]>();
  private readonly decoration = vscode.window.createTextEditorDecorationType({
    after: { margin: "0 0 0 2ch" },
  });
  private readonly watcher = vscode.workspace.createFileSystemWatcher("**/{*.rat,rat.toml}");
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when an up-to-date result is added or removed. */
  readonly onDidChange = this.changed.event;
  private readonly subscriptions = [
    this.changed,
    this.decoration,
    this.watcher,
    this.watcher.onDidCreate((uri) => this.noteChange(uri)),
    this.watcher.onDidDelete((uri) => this.noteChange(uri)),
    this.watcher.onDidChange((changed) => {
      // The server reads an open file from its editor, so saving it changes nothing.
      const isOpen = vscode.workspace.textDocuments.some(
        ({ uri, languageId }) => languageId === "rat" && uri.fsPath === changed.fsPath,
      );
      if (!isOpen) this.noteChange(changed);
    }),
    vscode.workspace.onDidChangeTextDocument((event) => this.follow(event)),
    vscode.window.onDidChangeVisibleTextEditors((editors) => {
      for (const editor of editors) this.draw(editor);
    }),
  ];

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /**
   * Puts a result at the end of `range`, in place of any other on that line. Its run started at
   * `revision`. False if it is too old to be shown.
   */
  show(
    document: vscode.TextDocument,
    range: vscode.Range,
    result: RunResult,
    revision: number,
  ): boolean {
    const content = { result, hover: hoverOf(result), isOutdated: revision !== this.revision };
    if (this.isWithdrawn(document, content)) return false;
    this.add(document, range, content);
    return true;
  }

  setLiveFiles(uris: vscode.Uri[]): void {
    this.liveFiles = new Set(uris.map(String));
    for (const document of vscode.workspace.textDocuments) this.set(document, this.of(document));
  }

  /** Marks `range` as running, until it gets a result or `unmark` is called. */
  mark(document: vscode.TextDocument, range: vscode.Range): void {
    this.add(document, range, {});
  }

  unmark(document: vscode.TextDocument): void {
    this.set(
      document,
      this.of(document).filter(({ result }) => result),
    );
  }

  /** The hints, without the value hints on lines that show an up-to-date result. */
  withoutRepeats(document: vscode.TextDocument, hints: vscode.InlayHint[]): vscode.InlayHint[] {
    const taken = new Set(
      this.current(document).map((shown) => lineOf(document, shown).lineNumber),
    );
    return hints.filter(
      ({ kind, position }) => kind === vscode.InlayHintKind.Parameter || !taken.has(position.line),
    );
  }

  clear(document: vscode.TextDocument): void {
    this.set(document, []);
  }

  async copy(editor: vscode.TextEditor): Promise<void> {
    const found = this.wholeValueAt(editor);
    if (found) await vscode.env.clipboard.writeText(found.source);
  }

  async insertAsComment(editor: vscode.TextEditor): Promise<void> {
    const found = this.wholeValueAt(editor);
    if (!found) return;
    const { shown, source } = found;
    const line = lineOf(editor.document, shown);
    const start = new vscode.Position(line.lineNumber, commentColumn(line.text));
    this.set(
      editor.document,
      this.of(editor.document).filter((other) => other !== shown),
    );
    await editor.edit((edit) => {
      edit.replace(line.range.with({ start }), ` # => ${source}`);
    });
  }

  private add(
    document: vscode.TextDocument,
    range: vscode.Range,
    content: Omit<Shown, "span">,
  ): void {
    const span = { start: document.offsetAt(range.start), end: document.offsetAt(range.end) };
    const others = this.of(document).filter(
      (shown) => lineOf(document, shown).lineNumber !== range.end.line,
    );
    this.set(document, [...others, { span, ...content }]);
  }

  /** The result on the cursor's line, else the latest. Tells the user if it has no whole value. */
  private wholeValueAt({
    document,
    selection,
  }: vscode.TextEditor): { shown: Shown; source: string } | undefined {
    const all = this.of(document);
    const shown =
      all.find((one) => lineOf(document, one).lineNumber === selection.active.line) ?? all.at(-1);
    if (shown?.result?.kind !== "value") {
      void vscode.window.showInformationMessage("There is no value here. Run a selection first.");
    } else if (shown.result.truncated) {
      void vscode.window.showWarningMessage(
        "This result was cut short. Run the file to get it all.",
      );
    } else {
      return { shown, source: asSource(shown.result) };
    }
    return undefined;
  }

  /** Outdates every result, if the file that has changed is one that others can depend on. */
  private noteChange({ fsPath, path }: vscode.Uri): void {
    if (!isInFunctionFolder(fsPath) && !path.endsWith("/rat.toml")) return;
    this.revision += 1;
    for (const document of vscode.workspace.textDocuments) this.outdate(document);
  }

  private outdate(document: vscode.TextDocument, all = this.of(document)): void {
    this.set(
      document,
      all.map((shown) => (shown.result ? { ...shown, isOutdated: true } : shown)),
    );
  }

  /** Moves results along with their code, drops those whose code was edited, and outdates the rest. */
  private follow({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (document.languageId !== "rat" || contentChanges.length === 0) return;
    let all = this.of(document);
    for (const change of contentChanges) {
      all = all.flatMap((shown) => {
        const span = afterEdit(shown.span, change);
        return span ? [{ ...shown, span }] : [];
      });
    }
    this.outdate(document, all);
    this.noteChange(document.uri);
  }

  private of(document: vscode.TextDocument): Shown[] {
    return this.shown.get(document) ?? [];
  }

  private current(document: vscode.TextDocument): Shown[] {
    return this.of(document).filter(({ isOutdated }) => !isOutdated);
  }

  private isWithdrawn(
    document: vscode.TextDocument,
    { result, isOutdated }: Omit<Shown, "span">,
  ): boolean {
    if (!result || !isOutdated) return false;
    return isVerdict(result) || this.liveFiles.has(document.uri.toString());
  }

  private set(document: vscode.TextDocument, all: Shown[]): void {
    if (all.length === 0 && this.of(document).length === 0) return;
    const hiddenHints = this.current(document).length;
    this.shown.set(
      document,
      all.filter((shown) => !this.isWithdrawn(document, shown)),
    );
    if (this.current(document).length !== hiddenHints) this.changed.fire();
    for (const editor of vscode.window.visibleTextEditors) {
      if (editor.document === document) this.draw(editor);
    }
  }

  private draw(editor: vscode.TextEditor): void {
    const decorations = this.of(editor.document).map((shown) => {
      const { end } = lineOf(editor.document, shown).range;
      return {
        // The last character, since an empty range loses its hover behind an inlay hint.
        range: new vscode.Range(end.with({ character: Math.max(end.character - 1, 0) }), end),
        hoverMessage: shown.isOutdated ? [OUTDATED_NOTE, ...(shown.hover ?? [])] : shown.hover,
        renderOptions: { after: labelOf(shown) },
      };
    });
    editor.setDecorations(this.decoration, decorations);
  }
}

function lineOf(document: vscode.TextDocument, shown: Shown): vscode.TextLine {
  return document.lineAt(document.positionAt(shown.span.end));
}

function labelOf({ result, isOutdated }: Shown): vscode.ThemableDecorationAttachmentRenderOptions {
  const isNeutral = !result || result.kind === "output";
  const colours = isNeutral ? NEUTRAL_COLOURS : isFailure(result) ? ERROR_COLOURS : VALUE_COLOURS;
  // A decoration is CSS content, where ordinary spaces collapse.
  return {
    contentText: ` ${result?.inline ?? "running…"} `.replaceAll(" ", "\u00a0"),
    ...(isOutdated ? OUTDATED_COLOURS : colours),
  };
}

function hoverOf(result: RunResult): vscode.MarkdownString[] {
  const hover = [new vscode.MarkdownString(hoverMarkdown(result))];
  const place = errorPlace(result);
  if (place) {
    const target = place.uri.with({ fragment: `L${place.line},${place.column}` });
    const label = `${vscode.workspace.asRelativePath(place.uri)}:${place.line}`;
    const link = new vscode.MarkdownString("at [").appendText(label);
    hover.push(link.appendMarkdown(`](${target.toString()})`));
  }
  return hover;
}
