// The plan view: one webview, which holds the server's page for the last run.
import * as vscode from "vscode";
import { Location } from "vscode-languageclient/node";
import { reveal } from "./editors";

export class PlanView {
  private panel?: vscode.WebviewPanel;
  private page?: { title: string; html: string };

  update(title: string, html: string): void {
    this.page = { title, html };
    void vscode.commands.executeCommand("setContext", "yagi.hasPlan", true);
    this.fill();
  }

  show(): void {
    if (this.panel) return this.panel.reveal(undefined, true);
    if (!this.page) return;
    this.panel = vscode.window.createWebviewPanel(
      "yagi.plan",
      this.page.title,
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableFindWidget: true, retainContextWhenHidden: true, localResourceRoots: [] },
    );
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage((message: { type: string } & Location) => {
      if (message.type === "open") void reveal(message);
    });
    this.fill();
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private fill(): void {
    if (!this.panel || !this.page) return;
    this.panel.title = this.page.title;
    this.panel.webview.html = this.page.html;
  }
}
