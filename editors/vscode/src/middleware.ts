// Where VS Code needs more than plain LSP: Workspace Trust, and typing a suppression's reason.

import { CodeAction, SnippetString, SnippetTextEdit, TextDocument, WorkspaceEdit, workspace } from "vscode";
import { Middleware } from "vscode-languageclient/node";

const REASON_PLACEHOLDER = "TODO: say why this is safe";

export const middleware: Middleware = {
  workspace: {
    async configuration(params, token, next) {
      const sections = await next(params, token);
      return Array.isArray(sections) ? sections.map(withTrust) : sections;
    },
  },

  async provideCodeActions(document, range, context, token, next) {
    const actions = await next(document, range, context, token);
    for (const action of actions ?? []) {
      if (action instanceof CodeAction) {
        selectReason(action, document);
      }
    }
    return actions;
  },
};

/** Plain data, in which a compiler is allowed only if the user trusts the workspace. */
export function withTrust(section: unknown): object {
  const settings = JSON.parse(JSON.stringify(section ?? {})) as object;
  return workspace.isTrusted ? settings : { ...settings, allowCompiler: false };
}

/** Leaves the placeholder selected, so that typing replaces it. */
function selectReason(action: CodeAction, document: TextDocument): void {
  const [edit] = action.edit?.get(document.uri) ?? [];
  const [before, after] = edit?.newText.split(REASON_PLACEHOLDER) ?? [];
  if (!edit || before === undefined || after === undefined) {
    return;
  }
  const snippet = new SnippetString().appendText(before).appendPlaceholder(REASON_PLACEHOLDER).appendText(after);
  action.edit = new WorkspaceEdit();
  action.edit.set(document.uri, [new SnippetTextEdit(edit.range, snippet)]);
}
