import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import * as path from "node:path";
import { write } from "./codeServer";
import { Workbench } from "./workbench";

describe("in an untrusted workspace", () => {
  const code = new Workbench(false, (workspace) => {
    const python = path.join(workspace, "own-python");
    write(python, '#!/bin/sh\ntouch "$0.ran"\nexec python3 "$@"\n', 0o755);
    write(path.join(workspace, ".vscode/settings.json"), JSON.stringify({ "yagi.python": python }));
  });
  const ownPythonRan = () => existsSync(path.join(code.workspace, "own-python.ran"));

  it("checks, but not with the workspace's interpreter", async () => {
    await code.open("lamp.yagi");
    await code.seeStatus("checking only");
    await code.page.locator(".squiggly-error").first().waitFor({ state: "attached" });
    assert.equal(ownPythonRan(), false);
  });

  it("refuses to run", async () => {
    await code.command("YAGI: Run");
    await code.seeNotification("do not run in a workspace that you have not trusted");
    await code.screenshot("untrusted");
    assert.equal(await code.page.locator(".codelens-decoration a").count(), 0);
  });

  it("takes the workspace's interpreter and offers to run once it is trusted", async () => {
    await code.find(".notification-list-item .monaco-button", "Manage Workspace Trust").click();
    await code.find(".workspace-trust-editor .monaco-button", "Trust").click();
    await code.see(".workspace-trust-editor", "You trust this folder");
    await code.press("Escape");
    await code.open("lamp.yagi");
    await code.see(".codelens-decoration a", "Run");
    assert.equal(ownPythonRan(), true);
  });
});
