// The bundled Python tools, on the interpreter that the settings choose.
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { bundledCommand, Command, findPython, Interpreter, namedPython, NoPython, searchFolders } from "./interpreter";

export const PYTHON_SETTING = "yagi.python";

export async function choosePython(): Promise<Interpreter> {
  const [name, folders] = [configuredName(), await searchFolders()];
  return name ? namedPython(name, folders) : findPython(folders);
}

export function toolCommand(python: Interpreter, module: string): Command {
  return bundledCommand(python, path.join(__dirname, "python"), module);
}

/** VS Code withholds an untrusted workspace's own value, but the user's value may still point into the workspace. */
function configuredName(): string | undefined {
  const name = vscode.workspace
    .getConfiguration()
    .get(PYTHON_SETTING, "")
    .trim()
    .replace(/^~(?=[\\/])/, homedir)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (path.isAbsolute(name) || path.basename(name) === name) return name;
  const folder = vscode.workspace.workspaceFolders?.[0];
  return folder && vscode.workspace.isTrusted ? path.resolve(folder.uri.fsPath, name) : undefined;
}

export async function reportNoPython(error: NoPython): Promise<void> {
  const [download, setting, retry] = ["Get Python", "Open Setting", "Try Again"];
  const answer = await vscode.window.showErrorMessage(error.message, download, setting, retry);
  if (answer === download) await vscode.env.openExternal(vscode.Uri.parse("https://www.python.org/downloads/"));
  if (answer === setting) await vscode.commands.executeCommand("workbench.action.openSettings", PYTHON_SETTING);
  if (answer === retry) await vscode.commands.executeCommand("yagi.restartServer");
}
