// The entry point: it joins the parts, and binds the commands to them.

import * as vscode from "vscode";
import { SERVER_SETTING } from "./installation";
import { InlineResults } from "./run/results";
import { Runner } from "./run/runner";
import { Server } from "./server";
import { openRepl, runFile } from "./terminal";
import { TestExplorer } from "./testing/explorer";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("ratls", { log: true });
  const output = vscode.window.createOutputChannel("rat");
  const results = new InlineResults();
  const tests = new TestExplorer(log);
  server = new Server(log, (request) => runner.runAndReveal(request));
  const runner: Runner = new Runner(server, results, output);
  const restart = () => Promise.all([server?.restart(), tests.refresh()]);

  context.subscriptions.push(
    log,
    output,
    results,
    tests,
    editorCommand("rat.run", (editor) => runner.runSelection(editor)),
    editorCommand("rat.runWithNewParameters", (editor) => runner.runWithNewParameters(editor)),
    editorCommand("rat.copyResult", (editor) => results.copy(editor)),
    editorCommand("rat.insertResult", (editor) => results.insertAsComment(editor)),
    editorCommand("rat.clearResults", (editor) => results.clear(editor.document)),
    editorCommand("rat.runFile", runFile),
    vscode.commands.registerCommand("rat.cancelRun", () => runner.cancel()),
    vscode.commands.registerCommand("rat.openRepl", openRepl),
    vscode.commands.registerCommand("rat.restartServer", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration(SERVER_SETTING)) void restart();
    }),
  );
  void restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** Unlike `registerTextEditorCommand`, this waits for `action` and shows its failure. */
function editorCommand(
  name: string,
  action: (editor: vscode.TextEditor) => unknown,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, () => {
    const editor = vscode.window.activeTextEditor;
    return editor?.document.languageId === "rat" ? action(editor) : undefined;
  });
}
