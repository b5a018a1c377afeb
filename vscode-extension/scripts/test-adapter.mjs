// Runs the debug adapter's tests on YAGI_PYTHON, which defaults to the project's own environment.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { python } from "./python.mjs";

const mocha = createRequire(import.meta.url).resolve("mocha/bin/mocha.js");
const { status } = spawnSync(process.execPath, [mocha, "test/adapter.test.ts", ...process.argv.slice(2)], {
  env: { ...process.env, YAGI_PYTHON: python },
  stdio: "inherit",
});
process.exit(status ?? 1);
