// The status bar item: how the server is, and a menu that restarts it.
import * as vscode from "vscode";
import { visibleEditor } from "./editors";
import { Health, Server } from "./server";
import { PYTHON_SETTING } from "./tools";

const MENU = [
  { label: "$(debug-restart) Restart Language Server", command: "yagi.restartServer" },
  { label: "$(output) Show Language Server Log", command: "yagi.showLog" },
  { label: "$(gear) Set Python Interpreter", command: "workbench.action.openSettings", argument: PYTHON_SETTING },
];

export function registerStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("yagi.status", vscode.StatusBarAlignment.Left);
  item.name = "YAGI";
  item.command = "yagi.showStatusMenu";
  const follow = () => (visibleEditor() ? item.show() : item.hide());
  follow();
  return vscode.Disposable.from(
    item,
    server.onDidChange((health) => Object.assign(item, appearance(health))),
    vscode.window.onDidChangeVisibleTextEditors(follow),
    vscode.workspace.onDidOpenTextDocument(follow), // also fires when a file's language changes
    vscode.commands.registerCommand(item.command, async () => {
      const chosen = await vscode.window.showQuickPick(MENU, { title: "YAGI" });
      if (chosen) await vscode.commands.executeCommand(chosen.command, chosen.argument);
    }),
  );
}

function appearance(health: Health): Pick<vscode.StatusBarItem, "text" | "tooltip" | "backgroundColor"> {
  switch (health.state) {
    case "starting":
      return { text: "$(loading~spin) YAGI", tooltip: "The language server is starting", backgroundColor: undefined };
    case "ready":
      return {
        text: vscode.workspace.isTrusted ? "$(check) YAGI" : "$(shield) YAGI: checking only",
        tooltip: `Running on Python ${health.python.version} (${health.python.path})`,
        backgroundColor: undefined,
      };
    default:
      return {
        text: `$(error) YAGI: ${health.state}`,
        tooltip: health.reason,
        backgroundColor: new vscode.ThemeColor("statusBarItem.errorBackground"),
      };
  }
}
