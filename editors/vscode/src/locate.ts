// Finds the server program. Nothing that an untrusted workspace holds is ever a candidate.

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { workspace } from "vscode";

const windows = process.platform === "win32";
const PROGRAM = windows ? "boundwise-lsp.exe" : "boundwise-lsp";

export type Located = { path: string } | { problem: string };

export function locateServer(): Located {
  const configured = workspace.getConfiguration("boundwise").get("serverPath", "").trim();
  if (configured) {
    const named = configured.replace(/^~(?=[/\\])/, () => homedir());
    const path = (isAbsolute(named) ? [named] : onPath(named)).find(isProgram);
    return path ? { path } : { problem: `The setting boundwise.serverPath names "${configured}", which is not a program.` };
  }
  const path = [...onPath(PROGRAM), ...inEnvironments()].find(isProgram);
  if (path) {
    return { path };
  }
  const install = "Install it with pipx from a checkout of boundwise (pipx install .), or set boundwise.serverPath.";
  const trust = workspace.isTrusted ? "" : " The workspace's own .venv is not used until you trust the workspace.";
  return { problem: `The boundwise server was not found. ${install}${trust}` };
}

function onPath(name: string): string[] {
  // A relative entry such as "." would resolve inside the workspace.
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  return [...folders, join(homedir(), ".local", "bin")].map((folder) => join(folder, name));
}

function inEnvironments(): string[] {
  const folders = workspace.isTrusted ? (workspace.workspaceFolders ?? []) : [];
  return folders.flatMap((folder) =>
    [".venv", "venv"].map((name) => join(folder.uri.fsPath, name, windows ? "Scripts" : "bin", PROGRAM)),
  );
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
