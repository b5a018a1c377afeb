import * as vscode from "vscode";

/** Whether programs may run. If not, it tells the user why. */
export function mayRun(): boolean {
  if (!vscode.workspace.isTrusted) void offerTrust();
  return vscode.workspace.isTrusted;
}

async function offerTrust(): Promise<void> {
  const message = "YAGI programs do not run in a workspace that you have not trusted.";
  if (await vscode.window.showWarningMessage(message, "Manage Workspace Trust")) {
    await vscode.commands.executeCommand("workbench.trust.manage");
  }
}
