// The status-bar item that shows what the server is doing.

import * as vscode from "vscode";

const APPEARANCES = {
  starting: { text: "$(loading~spin) ratls", tooltip: "ratls is starting." },
  installing: { text: "$(loading~spin) ratls: installing", tooltip: "ratls is being installed." },
  running: { text: "$(check) ratls", tooltip: "ratls is running." },
  missing: { text: "$(error) ratls: not found", tooltip: "ratls was not found." },
  stopped: { text: "$(error) ratls: stopped", tooltip: "ratls has stopped." },
};

export type ServerState = keyof typeof APPEARANCES;

/** Shows the server's state. A click opens the log, or looks again for a missing server. */
export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "rat.server",
    vscode.StatusBarAlignment.Left,
  );

  constructor() {
    this.item.name = "rat language server";
  }

  dispose(): void {
    this.item.dispose();
  }

  show(state: ServerState): void {
    const { text, tooltip } = APPEARANCES[state];
    const links = "[Show Log](command:rat.showLog) · [Restart](command:rat.restartServer)";
    const hover = new vscode.MarkdownString(`${tooltip}\n\n${links}`);
    hover.isTrusted = true;
    const isDown = state === "missing" || state === "stopped";
    this.item.text = text;
    this.item.tooltip = hover;
    this.item.command = state === "missing" ? "rat.restartServer" : "rat.showLog";
    this.item.backgroundColor = isDown
      ? new vscode.ThemeColor("statusBarItem.errorBackground")
      : undefined;
    this.item.show();
  }
}
