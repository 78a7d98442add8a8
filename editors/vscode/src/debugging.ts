// Starting `ratls debug` on a file or a test.

import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { registerDebugHover } from "./debugHover";
import { refuseVariables } from "./launch";
import type { Verdict } from "./protocol";
import type { Runner } from "./run/runner";
import { type Installation, workingFolder } from "./server/installation";
import type { Server } from "./server/server";

const LAUNCH = {
  type: "rat",
  request: "launch",
  // All sessions have the same name, so that each replaces the last in the Debug Console.
  name: "rat",
  // Otherwise only a window's first session shows where its output and its value go.
  internalConsoleOptions: "openOnSessionStart",
};
const NO_FILE = "To debug, open a rat file that has been saved.";

/** What F5 does with no `launch.json`, by the language of the active editor. */
const DEFAULTS: Record<string, vscode.DebugConfiguration> = {
  rat: { ...LAUNCH, program: "${file}" },
  "rat-test": { ...LAUNCH, test: "${file}:${lineNumber}" },
};

/** Completes launch configurations, and tells VS Code how to start the debug adapter. */
export function registerDebugger(
  installation: Installation,
  server: Server,
  runner: Runner,
): vscode.Disposable {
  return vscode.Disposable.from(
    registerDebugHover(),
    vscode.debug.registerDebugConfigurationProvider(LAUNCH.type, {
      async resolveDebugConfiguration(_, configuration) {
        if (!(await server.isUpToDate())) return undefined;
        return configuration.type ? configuration : forActiveEditor(configuration);
      },
      resolveDebugConfigurationWithSubstitutedVariables: (folder, configuration) =>
        withArguments(runner, folderPath(folder), configuration),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(LAUNCH.type, {
      createDebugAdapterDescriptor({ workspaceFolder }) {
        const ratls = installation.server();
        const cwd = folderPath(workspaceFolder);
        return ratls ? new vscode.DebugAdapterExecutable(ratls, ["debug"], { cwd }) : undefined;
      },
    }),
  );
}

/** Starts debugging a file, or the test on one of its lines, from 1. False if that failed. */
export async function startDebugging(
  uri: vscode.Uri,
  line?: number,
  options?: vscode.DebugSessionOptions,
): Promise<boolean> {
  if (uri.scheme !== "file") {
    void vscode.window.showInformationMessage(NO_FILE);
    return false;
  }
  refuseVariables([uri.fsPath]);
  const target = line ? { test: `${uri.fsPath}:${line}` } : { program: uri.fsPath };
  const configuration = { ...LAUNCH, ...target };
  return vscode.debug.startDebugging(
    vscode.workspace.getWorkspaceFolder(uri),
    configuration,
    options,
  );
}

/**
 * Debugs a test, and waits for the session to end. Gives its verdict, if it ran to the end.
 *
 * VS Code's Stop button then cancels `testRun`, and Restart cancels it and starts it again.
 */
export async function debugTest(
  uri: vscode.Uri,
  line: number,
  testRun: vscode.TestRun,
  signal: AbortSignal,
): Promise<Verdict | undefined> {
  const isOurs = ({ configuration }: vscode.DebugSession) =>
    configuration.test === `${uri.fsPath}:${line}`;
  const listeners: vscode.Disposable[] = [];
  const outcome = new Promise<Verdict | undefined>((resolve) => {
    let verdict: Verdict | undefined;
    const tracker: vscode.DebugAdapterTracker = {
      // A program that is stopped has no exit status.
      onDidSendMessage({ event, body }: { event?: string; body?: { exitCode?: number } }) {
        if (event === "exited") verdict = body?.exitCode === 0 ? "passed" : "failed";
      },
    };
    listeners.push(
      vscode.debug.registerDebugAdapterTrackerFactory(LAUNCH.type, {
        createDebugAdapterTracker: (session) => (isOurs(session) ? tracker : undefined),
      }),
      vscode.debug.onDidStartDebugSession((session) => {
        if (!isOurs(session)) return;
        // `stopDebugging` would only cancel the test run again. The session may be over already.
        const stop = () => void session.customRequest("terminate").then(undefined, () => undefined);
        if (signal.aborted) stop();
        else signal.onabort = stop;
      }),
      vscode.debug.onDidTerminateDebugSession((session) => {
        if (isOurs(session)) resolve(verdict);
      }),
    );
  });
  try {
    return (await startDebugging(uri, line, { testRun })) ? await outcome : undefined;
  } finally {
    signal.onabort = null;
    vscode.Disposable.from(...listeners).dispose();
  }
}

/** `given` has nothing but `noDebug`, if the user chose Run Without Debugging. */
function forActiveEditor(given: vscode.DebugConfiguration): vscode.DebugConfiguration | undefined {
  const document = vscode.window.activeTextEditor?.document;
  const defaults = document?.uri.scheme === "file" && DEFAULTS[document.languageId];
  if (defaults) return { ...given, ...defaults };
  void vscode.window.showInformationMessage(NO_FILE);
  return undefined;
}

/** Adds the `args` that a function lacks. Gives nothing if the user declines to give them. */
async function withArguments(
  runner: Runner,
  folder: string,
  configuration: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  if (typeof configuration.program !== "string" || configuration.args) return configuration;
  const program = path.resolve(folder, configuration.program);
  // The adapter says what is wrong with any other path.
  if (!program.endsWith(".rat") || !fs.existsSync(program)) return configuration;
  const args = await runner.argumentsFor(await vscode.workspace.openTextDocument(program));
  return args && { ...configuration, args };
}

function folderPath(folder?: vscode.WorkspaceFolder): string {
  return folder?.uri.fsPath ?? workingFolder();
}
