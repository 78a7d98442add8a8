// The executables on this machine: the user's own, or else the extension's.

import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import * as vscode from "vscode";
import { findInterpreter, findServer, findTools, type Machine, type Workspace } from "./discovery";
import { PrivateEnvironment } from "./environment";

export const SERVER_SETTING = "rat.server.path";

const machine: Machine = {
  windows: process.platform === "win32",
  home: os.homedir(),
  searchPath: process.env.PATH ?? "",
  isExecutable(file) {
    try {
      fs.accessSync(file, fs.constants.X_OK);
      return fs.statSync(file).isFile();
    } catch {
      return false;
    }
  },
  realPath,
};

/**
 * Finds `ratls` and `rat`, and offers to install them when they are missing.
 *
 * A package for one system has them in a bundle, with their own Python. The package for all
 * systems has a wheel in its place, which it can install into a private environment.
 */
export class Installation {
  private readonly bundled: string;
  private readonly environment?: PrivateEnvironment;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
  ) {
    this.bundled = context.asAbsolutePath(`out/bundle/bin/ratls${machine.windows ? ".exe" : ""}`);
    const wheels = context.asAbsolutePath("out/wheel");
    if (fs.existsSync(wheels)) {
      const wheel = path.join(wheels, fs.readdirSync(wheels)[0] ?? "");
      this.environment = new PrivateEnvironment(context.globalStorageUri.fsPath, wheel);
    }
  }

  /** The path of `ratls`. The extension's own is used only if none is installed or configured. */
  server(): string | undefined {
    if (!usesOwnServer()) return findServer(machine, workspace());
    return this.environment ? this.environment.server() : this.bundled;
  }

  /** Puts the bundled commands last on the terminals' PATH, for as long as they are in use. */
  updateTerminals(): void {
    const variables = this.context.environmentVariableCollection;
    if (this.server() === this.bundled) {
      variables.description = "Adds the rat and ratls commands";
      // A login shell may set PATH afresh, so shell integration adds the folder once more.
      const when = { applyAtProcessCreation: true, applyAtShellIntegration: true };
      variables.append("PATH", path.delimiter + path.dirname(this.bundled), when);
    } else {
      variables.clear();
    }
  }

  /** The path of the `rat` that goes with the server. */
  interpreter(): string | undefined {
    const server = this.server();
    return server && findInterpreter(machine, server);
  }

  /** Whether the private server is the one to use, and is from another version of the extension. */
  needsRenewal(): boolean {
    return usesOwnServer() && (this.environment?.isOutdated() ?? false);
  }

  /** Says why there is no server or no interpreter, with buttons that fix it. */
  async explainMissing(): Promise<void> {
    const remedies = { "Open Settings": openServerSetting, "Try Again": restartServer };
    const restricted = vscode.workspace.isTrusted
      ? ""
      : " In Restricted Mode, a ratls inside the workspace is not used.";
    if (this.server()) {
      await offer("There is no rat command beside ratls.", remedies);
    } else if (workspace().setting) {
      const message = `The setting ${SERVER_SETTING} does not name an executable.${restricted}`;
      await offer(message, remedies);
    } else {
      const message =
        "The rat language server, ratls, was not found. The extension can install its own copy.";
      await offer(message + restricted, { Install: installServer, ...remedies });
    }
  }

  /** Installs the private server, showing its progress and any failure. */
  async install(): Promise<void> {
    const environment = this.environment;
    if (!environment) {
      void vscode.window.showInformationMessage("ratls is built into this extension.");
      return;
    }
    const abort = new AbortController();
    const location = vscode.ProgressLocation.Notification;
    try {
      await vscode.window.withProgress(
        { location, title: "Installing ratls", cancellable: true },
        (progress, button) => {
          button.onCancellationRequested(() => abort.abort());
          return environment.install(findTools(machine, workspace()), {
            signal: abort.signal,
            step: (message) => progress.report({ message }),
            log: (text) => this.log.info(text),
          });
        },
      );
    } catch (error) {
      if (abort.signal.aborted) return;
      const cause = error instanceof Error ? error.message : String(error);
      const verb = environment.server() ? "updated" : "installed";
      void offer(`ratls could not be ${verb}. ${cause}`, {
        "Try Again": installServer,
        "Show Log": () => this.log.show(),
      });
    }
  }
}

/** The workspace's folders that are on a disk. */
export function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? [])
    .filter((folder) => folder.uri.scheme === "file")
    .map((folder) => folder.uri.fsPath);
}

/** Where to start a process. Version managers obey files there, so it must be a trusted folder. */
export function workingFolder(): string {
  return (vscode.workspace.isTrusted ? workspaceFolders()[0] : undefined) ?? machine.home;
}

/** The path with its links followed, or as it is if there is no such file. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    return file;
  }
}

function usesOwnServer(): boolean {
  return !workspace().setting && !findServer(machine, workspace());
}

function workspace(): Workspace {
  const setting = vscode.workspace.getConfiguration().get<string | null>(SERVER_SETTING) ?? "";
  const trusted = vscode.workspace.isTrusted;
  return { folders: workspaceFolders(), trusted, setting: setting.trim() };
}

/** Shows an error with a button for each action, and carries out the one that is chosen. */
async function offer(message: string, actions: Record<string, () => unknown>): Promise<void> {
  const choice = await vscode.window.showErrorMessage(message, ...Object.keys(actions));
  if (choice) await actions[choice]?.();
}

function installServer(): unknown {
  return vscode.commands.executeCommand("rat.installServer");
}

function restartServer(): unknown {
  return vscode.commands.executeCommand("rat.restartServer");
}

/** A remote window shows a machine's settings only on its Remote tab. */
function openServerSetting(): unknown {
  const page = vscode.env.remoteName ? "openRemoteSettings" : "openSettings";
  return vscode.commands.executeCommand(`workbench.action.${page}`, { query: SERVER_SETTING });
}
