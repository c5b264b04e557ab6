import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { ciderDap } from "./command.js";

const CALLS = readFileSync(join(packageRoot(), "suites/debugger/calls.futil"), "utf8");
const DATA = '{"m": {"data": [[1, 2], [3, 4]], "format": {"numeric_type": "bitnum", "is_signed": false, "width": 8}}}';
const lineOf = (text) => CALLS.split("\n").findIndex((line) => line.includes(text)) + 1;

/** Starts the adapter on a free port of the loopback address, and connects a client to it. */
async function connect(text = CALLS, files = {}) {
  const cwd = scratchFolder({ "p.futil": text, "d.json": DATA, ...files });
  let ended = Promise.resolve(1);
  const address = await new Promise((write) => {
    const output = { isTerminal: false, write };
    ended = ciderDap(["--tcp", "--port", "0"], { cwd, env: {}, stdout: output, stderr: output });
  });
  expect(address).toMatch(/^Listening on 127\.0\.0\.1:\d+\n$/);
  const client = new DebugClient("node", "", "cider-dap");
  client.defaultTimeout = 60_000;
  await client.start(Number(address.split(":")[1]));
  onTestFinished(async () => {
    await client.stop();
    expect(await ended).toBe(0);
  });
  const path = join(cwd, "p.futil");
  const stopAfter = async (request, given = {}) =>
    (await Promise.all([client.waitForEvent("stopped"), client.customRequest(request, { threadId: 0, ...given })]))[0]
      .body;
  const frames = async (threadId = 0) => (await client.stackTraceRequest({ threadId })).body.stackFrames;
  await Promise.all([client.waitForEvent("initialized"), client.initializeRequest()]);
  return {
    client,
    cwd,
    stopAfter,
    frames,
    launch: (given = {}) => stopAfter("launch", { program: path, ...given }),
    stack: async (threadId) => (await frames(threadId)).map(({ name, line }) => `${name} ${line}`),
    breakAt: async (breakpoints, file = path) =>
      (await client.setBreakpointsRequest({ source: { path: file }, breakpoints })).body.breakpoints,
    evaluate: async (expression, more) => (await client.evaluateRequest({ expression, ...more })).body.result,
  };
}

test("stops at lines and conditions, with a thread for each arm, and ends with the results", async () => {
  const { client, launch, stopAfter, stack, frames, breakAt, evaluate } = await connect();
  expect(await launch({ data: "d.json", flags: "--dump-registers" })).toMatchObject({ reason: "entry", threadId: 0 });
  const [raise, apply] = [lineOf("group raise"), lineOf("group apply")];
  const wanted = [
    { line: raise },
    { line: apply, condition: "total == 3" },
    { line: 3 },
    { line: lineOf("group store"), condition: "(" },
  ];
  expect(await breakAt(wanted)).toMatchObject([
    { id: raise, verified: true },
    { id: apply, verified: true },
    { verified: false },
    { verified: false },
  ]);

  expect(await stopAfter("continue")).toMatchObject({ reason: "breakpoint", hitBreakpointIds: [raise], threadId: 1 });
  expect((await client.threadsRequest()).body.threads).toEqual([
    { id: 0, name: "Main" },
    { id: 1, name: "main: main.-1-0" },
    { id: 2, name: "main: main.-1-1" },
  ]);
  expect([await stack(0), await stack(1)]).toEqual([[`main: par ${lineOf("par {")}`], [`main::raise ${raise}`]]);

  expect(await stopAfter("continue")).toMatchObject({ hitBreakpointIds: [apply], threadId: 2 });
  expect(await stack(2)).toEqual([`main.f::apply ${apply}`, `main: invoke f ${lineOf("invoke f")}`]);
  const [inner, outer] = await frames(2);
  expect(await evaluate("add.out + kept", { frameId: inner.id })).toBe("9");
  expect(await evaluate("m[0, 1] + sum", { frameId: outer.id })).toBe("5");
  expect(await evaluate("why sum", { context: "repl" })).toMatch(/^main.sum = 3, last written in cycle 8/);
  await expect(evaluate("nothing")).rejects.toThrow("no cell or port named nothing");

  const { scopes } = (await client.scopesRequest({ frameId: outer.id })).body;
  expect(scopes.map(({ name }) => name)).toEqual(["m", "sum", "flag", "below", "f", "Ports"]);
  const open = async ({ variablesReference }, more) =>
    (await client.variablesRequest({ variablesReference, ...more })).body.variables;
  const shown = (variables) => Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  expect(shown(await open(scopes[1]))).toMatchObject({ in: "6", write_en: "1", out: "3", state: "3" });
  expect(shown(await open(scopes[4]))).toMatchObject({ by: "3", kept: "3", add: "std_add" });
  expect(shown(await open((await open(scopes[0])).at(-1), { start: 1, count: 2 }))).toEqual({
    "[0, 1]": "2",
    "[1, 0]": "255",
  });

  await breakAt([]);
  const [output] = await Promise.all([
    client.waitForEvent("output"),
    client.waitForEvent("terminated"),
    client.continueRequest({ threadId: 0 }),
  ]);
  expect(JSON.parse(output.body.output)).toEqual({
    flag: [1],
    m: [
      [1, 2],
      [6, 4],
    ],
    sum: [6],
  });
});

test("steps in, over, out and back", async () => {
  const { launch, stopAfter, stack, breakAt } = await connect();
  await launch();
  const names = async (request, threadId) =>
    (await stack((await stopAfter(request, { threadId })).threadId))
      .map((frame) => frame.replace(/ \d+$/, ""))
      .join(" < ");
  for (const [request, threadId, expected] of [
    ["next", 0, "main::store"],
    ["next", 0, "main: par"],
    ["next", 2, "main: while"],
    ["next", 2, "main: invoke f"],
    ["stepIn", 2, "main.f: seq < main: invoke f"],
    ["stepIn", 2, "main.f::keep < main: invoke f"],
    ["next", 2, "main.f::apply < main: invoke f"],
    ["stepBack", 2, "main.f::keep < main: invoke f"],
    ["stepOut", 2, "main: while"],
    ["next", 2, "main: invoke f"],
    ["next", 2, "main: while"],
    ["stepOut", 2, "main: if"],
  ])
    expect(await names(request, threadId), request).toBe(expected);
  await breakAt([{ line: lineOf("invoke f") }]);
  expect(await stopAfter("reverseContinue")).toMatchObject({ reason: "breakpoint", description: "Paused in cycle 12" });
  expect(await stack(2)).toEqual([`main: invoke f ${lineOf("invoke f")}`]);
});

test("takes breakpoints before the launch, on a front end's line and on data", async () => {
  const text = `${CALLS.replace("      apply;", "      @pos{0} apply;")}sourceinfo #{\nFILES\n0: gen.py\nPOSITIONS\n0: 0 2\n}#`;
  const { client, cwd, launch, stopAfter, frames, breakAt } = await connect(text, { "gen.py": "\napply()\n" });
  expect(await breakAt([{ line: 2 }], join(cwd, "gen.py"))).toMatchObject([{ verified: false }]);
  await client.configurationDoneRequest();
  const [changed, stop] = await Promise.all([client.waitForEvent("breakpoint"), launch({ stopOnEntry: false })]);
  expect(stop.hitBreakpointIds).toEqual([changed.body.breakpoint.id]);
  expect((await frames(stop.threadId))[0]).toMatchObject({ line: 2, source: { name: "gen.py" } });
  const { dataId } = (await client.dataBreakpointInfoRequest({ name: "sum" })).body;
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
  expect(await stopAfter("continue")).toMatchObject({ reason: "data breakpoint", description: "Paused in cycle 9" });
});

test("pauses an endless run, and stops at a failure", async () => {
  const { client, launch, stopAfter, breakAt } = await connect(CALLS.replace("by = 8'd3", "by = 8'd0"));
  await launch();
  await client.continueRequest({ threadId: 0 });
  await expect(client.nextRequest({ threadId: 0 })).rejects.toThrow("is running");
  expect(await stopAfter("pause")).toMatchObject({ reason: "pause" });
  await client.continueRequest({ threadId: 0 });
  const [stop] = await Promise.all([client.waitForEvent("stopped"), breakAt([{ line: lineOf("group keep") }])]);
  expect(stop.body.reason).toBe("breakpoint");

  const faulty = await connect(CALLS.replace("!flag.out ? ", ""));
  await faulty.launch();
  expect(await faulty.stopAfter("continue")).toMatchObject({
    reason: "exception",
    text: expect.stringContaining("conflicting drivers"),
  });
  expect(await faulty.stack()).toEqual([`main::store ${lineOf("group store")}`]);
});

test("answers a bad request with an error, and goes on", async () => {
  const { client, launch } = await connect(CALLS, { "bad.futil": "component main(" });
  for (const [request, given, message] of [
    ["restart", {}, "does not support"],
    ["constructor", {}, "does not support"],
    ["next", { threadId: 0 }, "no program has been launched"],
    ["launch", {}, 'needs a "program"'],
    ["launch", { program: 3 }, "must be a path"],
    ["launch", { program: "bad.futil" }, "bad.futil:1"],
    ["launch", { program: "p.futil", flags: ["--chek"] }, "unknown option"],
  ])
    await expect(client.customRequest(request, given)).rejects.toThrow(message);
  expect(await launch({ flags: ["--cycle", 4] })).toMatchObject({ description: "Paused in cycle 4" });
});

test("speaks on its standard streams", async () => {
  const framed = (request, seq) => {
    const json = JSON.stringify({ seq, type: "request", ...request });
    return `Content-Length: ${json.length}\r\n\r\n${json}`;
  };
  const stdin = [{ command: "initialize" }, { command: "launch", arguments: { program: "p.futil" } }]
    .map(framed)
    .join("");
  const { status, stdout } = await capture(ciderDap, [], { cwd: scratchFolder({ "p.futil": CALLS }), stdin });
  const messages = stdout
    .split(/Content-Length: \d+\r\n\r\n/)
    .slice(1)
    .map((text) => JSON.parse(text));
  expect([status, ...messages.slice(0, 4).map(({ event, success }) => event ?? success)]).toEqual([
    0,
    true,
    "initialized",
    true,
    "thread",
  ]);
});
