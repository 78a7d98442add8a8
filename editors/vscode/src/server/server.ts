// The language server's life: starting, restarting, and asking it to run code.

import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";
import {
  FILE_ARGUMENTS,
  type FileArguments,
  RUN_SELECTION,
  type RunRequest,
  type RunResult,
} from "../protocol";
import { type Installation, workingFolder } from "./installation";
import type { StatusItem } from "./status";

const DOCUMENTS = [
  { language: "rat", scheme: "file" },
  { language: "rat", scheme: "untitled" },
  { language: "rat-test", scheme: "file" },
];

/** Carries out one of the server's commands in the editor, or hands it back to `onServer`. */
type Override = (request: RunRequest, onServer: () => unknown) => Promise<unknown>;

/** The one `ratls` process of a window, and the client that talks to it. */
export class Server {
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

  /** `overrides` has the server's commands that the extension carries out itself. */
  constructor(
    private readonly installation: Installation,
    private readonly status: StatusItem,
    private readonly log: vscode.LogOutputChannel,
    private readonly overrides: Record<string, Override>,
  ) {}

  /** Starts a new server. Restarts take turns, so that there is never more than one. */
  async restart(options = { install: false }): Promise<void> {
    await (this.client = this.stop().then(() => this.start(options.install)));
  }

  async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  /** Runs code. Gives nothing if there is no server, which the user has then been told. */
  async run(request: RunRequest, token: vscode.CancellationToken): Promise<RunResult | undefined> {
    const params = { command: RUN_SELECTION, arguments: [request] };
    const client = await this.running();
    return (await client?.sendRequest(ExecuteCommandRequest.type, params, token)) as
      RunResult | undefined;
  }

  /** What a file is to be run with. Gives nothing if there is no server. */
  async fileArguments(uri: vscode.Uri): Promise<FileArguments | undefined> {
    const client = await this.running();
    // The user's own server may be an older one.
    const commands = client?.initializeResult?.capabilities.executeCommandProvider?.commands;
    if (client && !commands?.includes(FILE_ARGUMENTS)) return { arguments: [], needs: [] };
    const params = { command: FILE_ARGUMENTS, arguments: [{ uri: uri.toString() }] };
    return (await client?.sendRequest(ExecuteCommandRequest.type, params)) as
      FileArguments | undefined;
  }

  /** The client, after starting the server again if it has stopped. */
  private async running(): Promise<LanguageClient | undefined> {
    const before = await this.client;
    if (!before || before.state === State.Stopped) await this.restart();
    return this.client;
  }

  private async start(install: boolean): Promise<LanguageClient | undefined> {
    const installs = install || this.installation.needsRenewal();
    if (installs) {
      this.status.show("installing");
      await this.installation.install();
    }
    const command = this.installation.server();
    if (!command) {
      this.status.show("missing");
      // A failed install has given its own reason.
      if (!installs) void this.installation.explainMissing();
      return undefined;
    }
    this.log.info(`Starting ${command}`);
    const client = this.createClient(command);
    client.onDidChangeState(({ newState }) => {
      const stoppedOrStarting = newState === State.Starting ? "starting" : "stopped";
      this.status.show(newState === State.Running ? "running" : stoppedOrStarting);
    });
    // The client shows its own message when it cannot start.
    return client.start().then(
      () => client,
      () => undefined,
    );
  }

  private createClient(command: string): LanguageClient {
    return new LanguageClient(
      "rat",
      "ratls",
      { command, args: ["--stdio"], options: { cwd: workingFolder() } },
      {
        documentSelector: DOCUMENTS,
        outputChannel: this.log,
        middleware: {
          executeCommand: (name, args, next): unknown =>
            this.overrides[name]?.(args[0] as RunRequest, () => next(name, args)) ??
            next(name, args),
        },
      },
    );
  }
}
