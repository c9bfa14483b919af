// The status bar item: how many of the active file's checks are proved.

import { Disposable, StatusBarAlignment, ThemeColor, Uri, window, workspace } from "vscode";

type Verdict = "proved" | "conditional" | "unreachable" | "alarm" | "error" | "unanalyzed" | "suppressed";

/** The server's `boundwise/status` notification. */
export interface Status {
  uri: string;
  state: "running" | "done" | "stale";
  counts: Partial<Record<Verdict, number>>;
  problems: number;
  deep: boolean;
}

export class StatusBar implements Disposable {
  private readonly item = window.createStatusBarItem("boundwise", StatusBarAlignment.Left);
  private readonly statuses = new Map<string, Status>();
  private readonly subscriptions = Disposable.from(
    this.item,
    window.onDidChangeActiveTextEditor(() => this.render()),
    workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
  );
  private failure: string | undefined;

  constructor() {
    this.item.name = "boundwise";
    this.item.command = "boundwise.menu";
  }

  update(status: Status): void {
    this.statuses.set(Uri.parse(status.uri).toString(), status);
    this.render();
  }

  /** Forgets all results. `failure` says why there is no server. */
  reset(failure?: string): void {
    this.statuses.clear();
    this.failure = failure;
    this.render();
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private render(): void {
    const document = window.activeTextEditor?.document;
    if (document?.languageId !== "c" || document.uri.scheme !== "file") {
      this.item.hide();
      return;
    }
    [this.item.text, this.item.tooltip] = this.failure
      ? ["$(error) boundwise", this.failure]
      : describe(this.statuses.get(document.uri.toString()));
    this.item.backgroundColor = this.failure ? new ThemeColor("statusBarItem.errorBackground") : undefined;
    this.item.show();
  }
}

function describe(status: Status | undefined): [text: string, tooltip: string] {
  if (!status || status.state === "running") {
    return ["$(sync~spin) boundwise", "boundwise is analysing this file"];
  }
  if (status.state === "stale") {
    return ["$(shield) save to check", "boundwise has not analysed this file since the last change"];
  }
  const { proved = 0, conditional = 0, alarm = 0, error = 0, unanalyzed = 0 } = status.counts;
  const counted = Object.entries(status.counts).filter(([, count]) => count > 0);
  const total = counted.reduce((sum, [, count]) => sum + count, 0);
  if (total === 0 && status.problems > 0) {
    return ["$(warning) not analysed", "boundwise could not analyse this file; see the Problems view"];
  }
  const clean = alarm + error + unanalyzed + status.problems === 0;
  const details = counted.map(([verdict, count]) => `${count} ${verdict}`).join(", ");
  return [
    `$(${clean ? "verified" : "shield"}) ${proved + conditional}/${total} proved${status.deep ? " (deep)" : ""}`,
    `boundwise: ${details || "nothing to check"}`,
  ];
}
