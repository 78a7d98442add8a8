// The executables on this machine, and what to tell the user when they are missing.

import fs from "node:fs";
import os from "node:os";
import * as vscode from "vscode";
import { findInterpreter, findServer, type Machine } from "./discovery";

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
  realPath(file) {
    try {
      return fs.realpathSync(file);
    } catch {
      return file;
    }
  },
};

export function workspaceFolders(): string[] {
  return (vscode.workspace.workspaceFolders ?? [])
    .filter((folder) => folder.uri.scheme === "file")
    .map((folder) => folder.uri.fsPath);
}

/** Where to start a process. Version managers obey files there, so it must be a trusted folder. */
export function workingFolder(): string {
  return (vscode.workspace.isTrusted ? workspaceFolders()[0] : undefined) ?? machine.home;
}

export function serverPath(): string | undefined {
  const trusted = vscode.workspace.isTrusted;
  return findServer(machine, { folders: workspaceFolders(), trusted, setting: setting() });
}

export function interpreterPath(): string | undefined {
  const server = serverPath();
  return server && findInterpreter(machine, server);
}

export async function explainMissing(): Promise<void> {
  const choice = await vscode.window.showErrorMessage(whyMissing(), "Open Settings", "Try Again");
  if (choice === "Open Settings") {
    await vscode.commands.executeCommand("workbench.action.openSettings", SERVER_SETTING);
  } else if (choice === "Try Again") {
    await vscode.commands.executeCommand("rat.restartServer");
  }
}

function whyMissing(): string {
  const install = 'To install it, run "pipx install ." in a clone of the ratls repository.';
  if (serverPath()) return `There is no rat command beside ratls. ${install}`;
  const cause = setting()
    ? `The setting ${SERVER_SETTING} does not name an executable.`
    : "ratls was not found in the workspace's .venv or on PATH.";
  const restricted = " In Restricted Mode, a ratls inside the workspace is not used.";
  return `${cause} ${install}${vscode.workspace.isTrusted ? "" : restricted}`;
}

function setting(): string {
  return (vscode.workspace.getConfiguration().get<string | null>(SERVER_SETTING) ?? "").trim();
}
