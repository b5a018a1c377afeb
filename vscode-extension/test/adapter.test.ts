// The debug adapter, driven by VS Code's own test client.
import assert from "node:assert/strict";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import type { DebugProtocol } from "@vscode/debugprotocol";

const SOURCE = `enum Room { Hall, Lab, Shop, Yard }
fluent at[Room]
fact door[Room, Room] { [Room.Hall, Room.Lab], [Room.Hall, Room.Shop], [Room.Shop, Room.Yard] }
signal moved(Room $to)
sense boolean ready()
situation S0 { at = [Room.Hall]; }

action go(Room $to) {
  poss { exists [$from] in at such door[$from, $to]; } #poss
  do {
    at = [$to]; #effect
  }
  signal moved($to); #signal
}

action check() {
  poss { sense ready(); } #sense
}

proc reach(Room $goal) {
  while (!at[$goal]) { #while
    pick [$next] in [Room];
    go($next);
  }
}

proc count() {
  $n = 0;
  while ($n >= 0) { $n += 1; }
}

proc main() {
  $goal = Room.Yard; #first
  search reach($goal); #search
  at[$goal]; #last
}
`;
const TIMEOUT = 30_000;

function line(mark: string): number {
  return SOURCE.split("\n").findIndex((text) => text.endsWith(`#${mark}`)) + 1;
}

describe("yagi-dap", function () {
  this.timeout(TIMEOUT);
  const thread = { threadId: 1 };
  let folder: string;
  let program: string;
  let client: DebugClient;
  let printed: string[];

  before(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), "yagi-dap-")));
    program = join(folder, "robot.yagi");
    writeFileSync(program, SOURCE);
  });
  after(() => rmSync(folder, { recursive: true }));

  beforeEach(async () => {
    // The client passes one argument, so the option and its module are written as one.
    client = new DebugClient(process.env.YAGI_PYTHON ?? "python3", "-myagi_lsp.debug", "yagi");
    client.defaultTimeout = TIMEOUT;
    printed = [];
    client.on("output", ({ body }: DebugProtocol.OutputEvent) => {
      if (body.category === "stdout") printed.push(body.output.trim());
    });
    await client.start();
  });
  afterEach(() => client.stop());

  function start(options: object = {}): Promise<unknown> {
    return Promise.all([client.configurationSequence(), client.launch({ program, ...options })]);
  }

  async function stops(action: () => Promise<unknown>, reason: string, mark: string): Promise<void> {
    await Promise.all([client.assertStoppedLocation(reason, { path: program, line: line(mark) }), action()]);
  }

  async function ends(action: () => Promise<unknown>): Promise<void> {
    await Promise.all([client.waitForEvent("terminated"), action()]);
  }

  async function scope(name: string): Promise<string[]> {
    const [top] = (await client.stackTraceRequest(thread)).body.stackFrames;
    assert.ok(top);
    const found = (await client.scopesRequest({ frameId: top.id })).body.scopes.find((one) => one.name === name);
    assert.ok(found, `no scope ${name}`);
    return (await client.variablesRequest(found)).body.variables.map((one) => `${one.name}: ${one.value}`);
  }

  it("runs to the end and prints signals", async () => {
    await ends(start);
    assert.deepEqual(printed, ["go(Room.Shop)  -> moved(Room.Shop)", "go(Room.Yard)  -> moved(Room.Yard)"]);
  });

  it("steps forward and back without sending a signal twice", async () => {
    await stops(() => start({ stopOnEntry: true }), "entry", "first");
    await stops(() => client.nextRequest(thread), "step", "search");
    await stops(() => client.nextRequest(thread), "step", "last");
    await stops(() => client.stepBackRequest(thread), "step", "search");
    assert.deepEqual(await scope("Fluents"), ["at: {[Room.Hall]}"]);
    await ends(() => client.continueRequest(thread));
    assert.equal(printed.length, 2);
  });

  it("stops inside a search and follows that branch", async () => {
    await client.hitBreakpoint({ program }, { path: program, line: line("effect") });
    await stops(() => client.continueRequest(thread), "breakpoint", "effect");
    await stops(() => client.stepOutRequest(thread), "step", "while");
    assert.deepEqual(await scope("Fluents"), ["at: {[Room.Shop]}"]);
    assert.deepEqual(await scope("Actions"), ["1: go(Room.Shop)"]);
    assert.match((await scope("Choices")).join(), /\$next = Room\.Shop/);
    const hover = await client.evaluateRequest({ expression: "at[$goal]", context: "hover" });
    assert.equal(hover.body.result, "false");
    assert.deepEqual(printed, []);
  });

  it("stops when a fluent changes", async () => {
    await stops(() => start({ stopOnEntry: true, entry: "go(Room.Lab)" }), "entry", "poss");
    const { dataId } = (await client.dataBreakpointInfoRequest({ name: "at" })).body;
    assert.ok(dataId);
    await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
    await stops(() => client.continueRequest(thread), "data breakpoint", "signal");
  });

  it("stops on a failure with its reason", async () => {
    await stops(() => start({ entry: "go(Room.Yard)" }), "exception", "poss");
    assert.match((await client.exceptionInfoRequest(thread)).body.description ?? "", /is not possible/);
  });

  it("takes a sense's value from the console", async () => {
    await stops(() => start({ entry: "check()" }), "sense", "sense");
    await ends(() => client.evaluateRequest({ expression: "true", context: "repl" }));
    assert.deepEqual(printed, ["check()"]);
  });

  it("pauses a search that would not end", async () => {
    await start({ entry: "search count()" });
    const [stopped] = await Promise.all([client.waitForEvent("stopped"), client.pauseRequest(thread)]);
    assert.equal((stopped as DebugProtocol.StoppedEvent).body.reason, "pause");
  });

  it("refuses a program with errors", async () => {
    await assert.rejects(client.launch({ program, sources: { [program]: "proc main() { fly(); }" } }), /fly/);
  });
});
