import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { findPython, namedPython } from "../src/interpreter";

describe("finding Python", () => {
  let folder: string;
  before(function () {
    if (process.platform === "win32") this.skip(); // the stand-ins are shell scripts
  });
  beforeEach(() => (folder = mkdtempSync(path.join(tmpdir(), "yagi python "))));
  afterEach(() => rmSync(folder, { recursive: true }));

  /** Each stand-in answers the probe with its version, or with nonsense. */
  function install(versions: Record<string, string>): string[] {
    for (const [name, version] of Object.entries(versions)) {
      const script = `#!/bin/sh\necho "[\\"$0\\", [${version.replaceAll(".", ",")}]]"\n`;
      writeFileSync(path.join(folder, name), script, { mode: 0o755 });
    }
    return [path.join(folder, "missing"), folder];
  }

  it("passes over old and broken ones", async () => {
    const folders = install({ python: "2.7.18", python3: "broken", "python3.10": "3.10.4", "python3.13": "3.13.1" });
    assert.deepEqual(await findPython(folders), { path: path.join(folder, "python3.13"), version: "3.13.1" });
  });

  it("names the one that is too old", async () => {
    await assert.rejects(findPython(install({ python3: "3.9.6" })), /3\.11 or newer, but .*python3 is Python 3\.9\.6/);
  });

  it("says when there is none", async () => {
    await assert.rejects(findPython(install({ "python3-config": "3.12.0" })), /none was found/);
  });

  it("does not look in relative folders", async () => {
    install({ python3: "3.12.0" });
    await assert.rejects(findPython([path.relative(".", folder)]), /none was found/);
  });

  it("takes a named command or path, and never falls back from it", async () => {
    const folders = install({ python3: "3.12.0", pypy3: "3.11.9", old: "3.8.0" });
    assert.equal((await namedPython("pypy3", folders)).version, "3.11.9");
    assert.equal((await namedPython(path.join(folder, "pypy3"), [])).version, "3.11.9");
    await assert.rejects(namedPython("old", folders), /names old, which is Python 3\.8\.0/);
    await assert.rejects(namedPython("absent", folders), /names absent, which cannot be started/);
  });
});
