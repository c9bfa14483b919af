// Starts, restarts and stops the language server.

import { homedir } from "node:os";
import { commands, LogOutputChannel, window, workspace } from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";

import { locateServer } from "./locate";
import { middleware, withTrust } from "./middleware";
import { Status, StatusBar } from "./status";

export class Server {
  private client: LanguageClient | undefined;
  private transition = Promise.resolve();

  constructor(
    private readonly statusBar: StatusBar,
    private readonly log: LogOutputChannel,
  ) {}

  /** Calls take turns, so that there are never two servers. */
  restart(): Promise<void> {
    this.transition = this.transition.then(() => this.stop()).then(() => this.start());
    return this.transition;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    await client?.dispose().catch((error: unknown) => this.log.warn(String(error)));
  }

  async execute(command: string, ...parameters: string[]): Promise<unknown> {
    if (!this.client?.isRunning()) {
      throw new Error('The boundwise server is not running. Try "boundwise: Restart Server".');
    }
    return this.client.sendRequest(ExecuteCommandRequest.type, { command, arguments: parameters });
  }

  private async start(): Promise<void> {
    const located = locateServer();
    if ("problem" in located) {
      this.statusBar.reset(located.problem);
      void this.offerHelp(located.problem);
      return;
    }
    const client = new LanguageClient(
      "boundwise",
      { command: located.path, args: ["--stdio"], options: { cwd: homedir() } },
      {
        documentSelector: [{ scheme: "file", language: "c" }],
        initializationOptions: () => withTrust(workspace.getConfiguration("boundwise")),
        outputChannel: this.log,
        middleware,
      },
    );
    this.client = client;
    client.onNotification("boundwise/status", (status: Status) => this.statusBar.update(status));
    client.onDidChangeState(({ newState }) =>
      this.statusBar.reset(newState === State.Stopped ? "The boundwise server has stopped." : undefined),
    );
    await client.start().catch((error: unknown) => this.statusBar.reset(`${located.path} did not start: ${String(error)}`));
  }

  private async offerHelp(problem: string): Promise<void> {
    const choice = await window.showErrorMessage(problem, "Open Settings", "Try Again");
    if (choice === "Open Settings") {
      await commands.executeCommand("workbench.action.openSettings", "boundwise.serverPath");
    } else if (choice === "Try Again") {
      await this.restart();
    }
  }
}
