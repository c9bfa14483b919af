// The extension's entry points.

import { ExtensionContext, window, workspace } from "vscode";

import { registerCommands } from "./commands";
import { Server } from "./server";
import { StatusBar } from "./status";

let running: Server | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
  const log = window.createOutputChannel("boundwise", { log: true });
  const statusBar = new StatusBar();
  const server = (running = new Server(statusBar, log));
  context.subscriptions.push(
    log,
    statusBar,
    registerCommands(server, log),
    workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("boundwise.serverPath")) {
        await server.restart();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
