// The entry point: it joins the parts, and binds the commands to them.

import * as vscode from "vscode";
import { registerDebugger, startDebugging } from "./debugging";
import { guardBundledFiles } from "./library";
import { saveBeforeMoves } from "./moves";
import { newProject } from "./new-project";
import {
  DEBUG,
  type DebugRequest,
  LIVE_VALUES,
  type LiveRequest,
  RUN_AND_SHOW,
  RUN_TEST,
  type RunRequest,
} from "./protocol";
import { LiveValues } from "./run/live";
import { Parameters } from "./run/parameters";
import { InlineResults } from "./run/results";
import { Runner } from "./run/runner";
import { Installation, SERVER_SETTING } from "./server/installation";
import { Server } from "./server/server";
import { StatusItem } from "./server/status";
import { openRepl, runFile } from "./terminal";
import { TestCommand } from "./testing/command";
import { keepAsExample } from "./testing/counterexample";
import { TestExplorer } from "./testing/explorer";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("ratls", { log: true });
  const output = vscode.window.createOutputChannel("rat");
  const results = new InlineResults();
  const status = new StatusItem();
  const installation = new Installation(context, log);
  const tests = new TestExplorer(new TestCommand(installation), log);
  const parameters = new Parameters();
  server = new Server(installation, status, log, results, {
    [RUN_AND_SHOW]: (request: RunRequest) => runner.runAndReveal(request),
    [RUN_TEST]: async ({ uri, range }: RunRequest, onServer) =>
      (await tests.runAt(vscode.Uri.parse(uri), range.start.line + 1)) || onServer(),
    [LIVE_VALUES]: async ({ uri, on }: LiveRequest) => {
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      await (on ? live.show(document) : live.hide(document));
    },
  });
  const runner: Runner = new Runner(server, parameters, results, output);
  const live: LiveValues = new LiveValues(server, parameters, results);
  const start = async (options: { install: boolean }) => {
    await server?.restart(options);
    await tests.refresh();
  };
  const restart = () => start({ install: false });

  context.subscriptions.push(
    log,
    output,
    results,
    status,
    tests,
    parameters,
    live,
    guardBundledFiles(),
    saveBeforeMoves(),
    registerDebugger(installation, server, runner),
    editorCommand("rat.run", (editor) => runner.runSelection(editor)),
    editorCommand("rat.runAndAdvance", (editor) => runner.runAndAdvance(editor)),
    editorCommand("rat.runWithNewParameters", (editor) => runner.runWithNewParameters(editor)),
    editorCommand("rat.copyResult", (editor) => results.copy(editor)),
    editorCommand("rat.insertResult", (editor) => results.insertAsComment(editor)),
    editorCommand("rat.clearResults", (editor) => results.clear(editor.document)),
    editorCommand("rat.runFile", (editor) => runFile(installation, runner, editor)),
    editorCommand("rat.debugFile", ({ document }) => startDebugging(document.uri)),
    editorCommand("rat.showLiveValues", ({ document }) => live.show(document)),
    editorCommand("rat.hideLiveValues", ({ document }) => live.hide(document)),
    editorCommand("rat.showLiveValuesWithNewParameters", ({ document }) =>
      live.showWithNewParameters(document),
    ),
    vscode.commands.registerCommand(DEBUG, ({ uri, range }: DebugRequest) =>
      startDebugging(vscode.Uri.parse(uri), range && range.start.line + 1),
    ),
    vscode.commands.registerCommand("rat.keepAsExample", keepAsExample),
    vscode.commands.registerCommand("rat.cancelRun", () => runner.cancel()),
    vscode.commands.registerCommand("rat.openRepl", () => openRepl(installation)),
    vscode.commands.registerCommand("rat.init", () => newProject(installation)),
    vscode.commands.registerCommand("rat.restartServer", restart),
    vscode.commands.registerCommand("rat.installServer", () => start({ install: true })),
    vscode.commands.registerCommand("rat.showLog", () => log.show()),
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

/** Registers a command for rat editors. Unlike `registerTextEditorCommand`, it shows a failure. */
function editorCommand(
  name: string,
  action: (editor: vscode.TextEditor) => unknown,
): vscode.Disposable {
  return vscode.commands.registerCommand(name, () => {
    const editor = vscode.window.activeTextEditor;
    return editor?.document.languageId === "rat" ? action(editor) : undefined;
  });
}
