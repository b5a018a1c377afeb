import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { isYagi } from "../src/recognition";

// The server's rule is tested with the same texts.
const texts = JSON.parse(readFileSync(path.join(__dirname, "recognition.json"), "utf8")) as Record<string, string[]>;

describe("a .y file", () => {
  it("is claimed if it is YAGI", () => assert.deepEqual(texts.yagi.filter(isYagi), texts.yagi));
  it("is otherwise left to others", () => assert.deepEqual(texts.other.filter(isYagi), []));
});
