// Real VS Code, served on 127.0.0.1, with nothing in it but the built extension.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { createInterface } from "node:readline";

const SETTINGS = {
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "security.workspace.trust.startupPrompt": "never",
  // These put all text in the page, where a test can read it, and keep it still.
  "editor.scrollBeyondLastLine": false,
  "editor.minimap.enabled": false,
  "editor.cursorBlinking": "solid",
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.reduceMotion": "on",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
};

/** Where VS Code keeps its files, the package that it installs, and more environment variables. */
interface Machine {
  home: string;
  vsix: string;
  env: Record<string, string>;
}

/** A running VS Code, for a browser to open. */
export interface CodeServer {
  url: string;
  stop(): Promise<void>;
}

/** The folder of a program from conda-forge, which is installed on first use. */
export function program(name: string): string {
  return execFileSync("../../.ci/install", [name], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  }).trim();
}

/** Starts VS Code with all its files in `home`. Its PATH is `home/bin`, with no ratls or Python. */
export async function startCodeServer(
  { home, vsix, env: more }: Machine,
  settings: object,
): Promise<CodeServer> {
  const installed = program("code-server");
  // `bin/code-server` would take Node from PATH, and split its arguments at spaces.
  const node = path.join(installed, "bin/node");
  const common = [
    path.join(installed, "share/code-server/out/node/entry.js"),
    `--user-data-dir=${home}/data`,
    `--extensions-dir=${home}/extensions`,
  ];
  const env = {
    HOME: home,
    PATH: `${home}/bin`,
    LANG: "C.UTF-8",
    EXTENSIONS_GALLERY: "{}",
    // Keeps VS Code from taking PATH from a login shell.
    VSCODE_CLI: "1",
    ...more,
  };
  fs.mkdirSync(env.PATH);
  fs.symlinkSync("/bin/sh", `${env.PATH}/sh`);
  fs.mkdirSync(`${home}/data/User`, { recursive: true });
  fs.writeFileSync(`${home}/data/User/settings.json`, JSON.stringify({ ...SETTINGS, ...settings }));
  execFileSync(node, [...common, `--install-extension=${path.resolve(vsix)}`], {
    env,
    stdio: "pipe",
  });

  const options = [
    "--bind-addr=127.0.0.1:0",
    "--auth=none",
    "--disable-telemetry",
    "--disable-update-check",
    "--disable-getting-started-override",
    "--disable-proxy",
  ];
  // A group of its own, so that its extension hosts and their servers end with it.
  const child = spawn(node, [...common, ...options], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(child, "exit");
  const kill = () => {
    if (child.pid && child.exitCode === null) process.kill(-child.pid, "SIGKILL");
  };
  process.on("exit", kill);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await ended;
  };
  for await (const line of createInterface(child.stdout)) {
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0];
    if (url) {
      child.stdout.resume();
      return { url, stop };
    }
  }
  throw new Error("code-server ended before it was listening.");
}
