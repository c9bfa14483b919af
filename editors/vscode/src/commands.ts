// The extension's commands, and the menu of them behind the status bar item.

import { commands, Disposable, EventEmitter, LogOutputChannel, Uri, ViewColumn, window, workspace } from "vscode";

import { Server } from "./server";

const IR_SCHEME = "boundwise-ir";

const MENU = [
  { label: "$(search) Analyse this file deeper (on/off)", command: "boundwise.deeper" },
  { label: "$(eye) Toggle loop invariants", command: "boundwise.invariants" },
  { label: "$(code) Show IR", command: "boundwise.showIr" },
  { label: "$(debug-restart) Restart server", command: "boundwise.restart" },
  { label: "$(output) Show log", command: "boundwise.showLog" },
];

export function registerCommands(server: Server, log: LogOutputChannel): Disposable {
  const irChanged = new EventEmitter<Uri>();

  async function showIr(): Promise<void> {
    const source = activeFile();
    const uri = Uri.from({ scheme: IR_SCHEME, path: `${source.path}.ir`, query: source.toString() });
    irChanged.fire(uri);
    await window.showTextDocument(uri, { viewColumn: ViewColumn.Beside, preserveFocus: true });
  }

  async function showMenu(): Promise<void> {
    const choice = await window.showQuickPick(MENU, { title: "boundwise" });
    if (choice) {
      await commands.executeCommand(choice.command);
    }
  }

  return Disposable.from(
    irChanged,
    workspace.registerTextDocumentContentProvider(IR_SCHEME, {
      onDidChange: irChanged.event,
      provideTextDocumentContent: async (uri) => String(await server.execute("boundwise.printIr", uri.query)),
    }),
    commands.registerCommand("boundwise.deeper", () => server.execute("boundwise.analyzeDeeper", activeFile().toString())),
    commands.registerCommand("boundwise.invariants", () => server.execute("boundwise.toggleInvariants")),
    commands.registerCommand("boundwise.showIr", showIr),
    commands.registerCommand("boundwise.restart", () => server.restart()),
    commands.registerCommand("boundwise.showLog", () => log.show(true)),
    commands.registerCommand("boundwise.menu", showMenu),
  );
}

function activeFile(): Uri {
  const document = window.activeTextEditor?.document;
  if (document?.languageId !== "c" || document.uri.scheme !== "file") {
    throw new Error("boundwise works on C files that are saved on disk.");
  }
  return document.uri;
}
