// The language server's life: starting, restarting, and asking it to run code.

import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";
import { explainMissing, serverPath, workingFolder } from "./installation";
import { RUN_AND_SHOW, RUN_SELECTION, type RunRequest, type RunResult } from "./protocol";

export class Server {
  private client: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

  /** `runInline` takes over the server's code lenses and its "Run selection" action. */
  constructor(
    private readonly log: vscode.LogOutputChannel,
    private readonly runInline: (request: RunRequest) => Promise<void>,
  ) {}

  /** Each restart waits for the one before, so there is never more than one server. */
  async restart(): Promise<void> {
    await (this.client = this.stop().then(() => this.start()));
  }

  async stop(): Promise<void> {
    const client = await this.client;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  /** Gives nothing if there is no server, which the user has then been told. */
  async run(request: RunRequest, token: vscode.CancellationToken): Promise<RunResult | undefined> {
    const before = await this.client;
    if (!before || before.state === State.Stopped) await this.restart();
    const client = await this.client;
    const params = { command: RUN_SELECTION, arguments: [request] };
    return (await client?.sendRequest(ExecuteCommandRequest.type, params, token)) as
      RunResult | undefined;
  }

  private async start(): Promise<LanguageClient | undefined> {
    const command = serverPath();
    if (!command) {
      void explainMissing();
      return undefined;
    }
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "rat",
      "ratls",
      { command, args: ["--stdio"], options: { cwd: workingFolder() } },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ language: "rat", scheme })),
        outputChannel: this.log,
        middleware: {
          executeCommand: (name, args, next): unknown =>
            name === RUN_AND_SHOW ? this.runInline(args[0] as RunRequest) : next(name, args),
        },
      },
    );
    // The client shows its own message when it cannot start.
    return client.start().then(
      () => client,
      () => undefined,
    );
  }
}
