// The language server's life: starting, restarting, and asking it to run code.

import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  LanguageClient,
  State,
  type StaticFeature,
} from "vscode-languageclient/node";
import {
  DEBUG,
  FILE_ARGUMENTS,
  type FileArguments,
  LIVE_NEEDS,
  LIVE_VALUES,
  type LiveNeeds,
  type LiveRequest,
  RUN_PROGRESS,
  RUN_SELECTION,
  type RunProgress,
  type RunRequest,
  type RunResult,
  SIGNATURE_HELP,
  START_RENAME,
} from "../protocol";
import type { InlineResults } from "../run/results";
import { type Installation, workingFolder } from "./installation";
import { withRenameCommand } from "./rename";
import type { StatusItem } from "./status";

const DOCUMENTS = [
  { language: "rat", scheme: "file" },
  { language: "rat", scheme: "untitled" },
  { language: "rat-test", scheme: "file" },
];

/** Carries out one of the server's commands in the editor, or hands it back to `onServer`. */
type Override = (request: never, onServer: () => unknown) => Promise<unknown>;

/** Tells the server what the extension can do beyond LSP. */
const EXTRAS: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = {
      commands: { commands: [DEBUG, SIGNATURE_HELP, START_RENAME] },
      liveNeeds: true,
    };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

/** The one `ratls` process of a window, and the client that talks to it. */
export class Server {
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);
  private runs = 0;
  private readonly opened = new vscode.EventEmitter<vscode.TextDocument>();
  /** Fires when a file has been sent to the server, also to one that replaces a crashed one. */
  readonly onDidOpen = this.opened.event;
  private readonly needsChanged = new vscode.EventEmitter<LiveNeeds>();
  readonly onDidChangeNeeds = this.needsChanged.event;

  /** `overrides` has the server's commands that the extension carries out itself. */
  constructor(
    private readonly installation: Installation,
    private readonly status: StatusItem,
    private readonly log: vscode.LogOutputChannel,
    private readonly results: InlineResults,
    private readonly overrides: Record<string, Override>,
  ) {
    results.onDidChange(() => void this.refreshHints());
  }

  /** Starts a new server. Restarts take turns, so that there is never more than one. */
  async restart(options = { install: false }): Promise<void> {
    await (this.client = this.stop().then(() => this.start(options.install)));
  }

  async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  /** Runs code. Gives nothing if there is no server, which the user has then been told. */
  async run(
    request: RunRequest,
    cancellation: vscode.CancellationToken,
    onProgress: (progress: RunProgress) => void,
  ): Promise<RunResult | undefined> {
    const client = await this.running();
    if (!client) return undefined;
    const token = (this.runs += 1);
    const listener = client.onNotification(RUN_PROGRESS, (progress: RunProgress) => {
      if (progress.token === token) onProgress(progress);
    });
    try {
      const result = await execute<RunResult>(
        client,
        RUN_SELECTION,
        { ...request, token },
        cancellation,
      );
      return isCurrent(client) ? result : plainlyWorded(result);
    } finally {
      listener.dispose();
    }
  }

  /** Switches a file's live values. Gives the parameters that it needs, if there is a server. */
  async liveValues(request: LiveRequest): Promise<{ needs: string[] } | undefined> {
    const client = await this.running();
    return client && isCurrent(client) ? execute(client, LIVE_VALUES, request) : undefined;
  }

  /** What a file is to be run with. Gives nothing if there is no server. */
  async fileArguments(uri: vscode.Uri): Promise<FileArguments | undefined> {
    const client = await this.running();
    if (client && !offers(client, FILE_ARGUMENTS)) return { arguments: [], needs: [] };
    return client && execute(client, FILE_ARGUMENTS, { uri: uri.toString() });
  }

  /** Whether there is a server with live values and a debugger. If not, the user is told. */
  async isUpToDate(): Promise<boolean> {
    const client = await this.running();
    if (client && !isCurrent(client)) {
      void vscode.window.showErrorMessage(
        `This needs a newer ratls than ${this.installation.server()}. Upgrade it, then restart the server.`,
      );
    }
    return client !== undefined && isCurrent(client);
  }

  /** Makes VS Code ask for the inlay hints again. */
  private async refreshHints(): Promise<void> {
    const feature = (await this.client)?.getFeature("textDocument/inlayHint");
    for (const { document } of vscode.window.visibleTextEditors) {
      feature?.getProvider(document)?.onDidChangeInlayHints.fire();
    }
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
    this.installation.updateTerminals();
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
    const client = new LanguageClient(
      "rat",
      "ratls",
      { command, args: ["--stdio"], options: { cwd: workingFolder() } },
      {
        documentSelector: DOCUMENTS,
        outputChannel: this.log,
        middleware: {
          didOpen: async (document, next) => {
            await next(document);
            this.opened.fire(document);
          },
          executeCommand: (name, args, next): unknown =>
            this.overrides[name]?.(args[0] as never, () => next(name, args)) ?? next(name, args),
          resolveCodeAction: async (action, token, next) =>
            withRenameCommand((await next(action, token)) ?? action),
          provideInlayHints: async (document, range, token, next) => {
            const hints = await next(document, range, token);
            return hints && this.results.withoutRepeats(document, hints);
          },
        },
      },
    );
    client.registerFeature(EXTRAS);
    client.onNotification(LIVE_NEEDS, (news: LiveNeeds) => this.needsChanged.fire(news));
    return client;
  }
}

async function execute<Reply>(
  client: LanguageClient,
  command: string,
  argument: object,
  token?: vscode.CancellationToken,
): Promise<Reply> {
  const params = { command, arguments: [argument] };
  return (await client.sendRequest(ExecuteCommandRequest.type, params, token)) as Reply;
}

/** Whether the server has a command. The user's own server may be older than the extension. */
function offers(client: LanguageClient, command: string): boolean {
  const commands = client.initializeResult?.capabilities.executeCommandProvider?.commands;
  return commands?.includes(command) ?? false;
}

/** Worded results and the debugger are as old as live values. */
function isCurrent(client: LanguageClient): boolean {
  return offers(client, LIVE_VALUES);
}

/** An older server's result, with the fields that it lacks. */
function plainlyWorded(result: RunResult): RunResult {
  const isFailed = result.error !== null || result.passed === false;
  const full = result.error?.message ?? result.value ?? "";
  return { ...result, kind: isFailed ? "error" : "value", inline: full.slice(0, 80), full };
}
