// The two dialects are two languages, and a `.y` file gets the legacy one only if its content is YAGI.
import * as vscode from "vscode";
import { isYagi } from "./recognition";

const LEGACY = "yagi-legacy";
export const LANGUAGES = ["yagi", LEGACY];

export function isOurs(document: vscode.TextDocument | undefined): boolean {
  return LANGUAGES.includes(document?.languageId ?? "");
}

/** Looks at a file when it is opened or saved. Each is claimed once, so that a user's own choice stays. */
export function claimLegacyFiles(): vscode.Disposable {
  const claimed = new WeakSet<vscode.TextDocument>();
  const claim = (document: vscode.TextDocument) => {
    if (!document.uri.path.endsWith(".y") || claimed.has(document) || !isYagi(document.getText())) return;
    claimed.add(document);
    if (document.languageId !== LEGACY) void vscode.languages.setTextDocumentLanguage(document, LEGACY);
  };
  vscode.workspace.textDocuments.forEach(claim);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(claim),
    vscode.workspace.onDidSaveTextDocument(claim),
  );
}

/** Calls back once, as soon as a YAGI file is open. The extension also wakes for other files, to look for `.y`. */
export function onFirstFile(callback: () => void): vscode.Disposable {
  const look = () => {
    if (!vscode.workspace.textDocuments.some(isOurs)) return;
    listener.dispose();
    callback();
  };
  const listener = vscode.workspace.onDidOpenTextDocument(look);
  look();
  return listener;
}
