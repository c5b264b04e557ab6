import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../host/files/package-root.js";
import { fud2 } from "../fud2/fud2.js";
import { cider } from "./command.js";

const CALLS = readFileSync(join(packageRoot(), "suites/debugger/calls.futil"), "utf8");
const BANNER = "==== Cider: The Calyx Interpreter and Debugger ====";
const FINISHED = "Main component has finished executing. Debugger is now in inspection mode.";
const importCache = new Map();

/** The lines between the banner and the farewell. Commands are parted by `; `. */
async function session(commands, { flags = [], program = CALLS, files = {} } = {}) {
  const cwd = scratchFolder({ "p.futil": program, ...files });
  const command = (argv, io) => cider(argv, { ...io, importCache });
  const { status, stdout, stderr } = await capture(command, ["debug", "p.futil", "-q", ...flags], {
    cwd,
    env: {},
    stdin: commands.replaceAll("; ", "\n"),
  });
  const lines = stdout.split("\n");
  expect([status, stderr, lines[0], ...lines.slice(-2)]).toEqual([0, "", BANNER, "Exiting.", ""]);
  return lines.slice(1, -2);
}

const small = (cells, wires, control) => `import "primitives/core.futil"; import "primitives/memories/comb.futil";
component main() -> () { cells { ${cells} } wires {
${wires}
} control { ${control} } }`;
const set = (group, register, value) =>
  `group ${group} { ${register}.in = ${value}; ${register}.write_en = 1'd1; ${group}[done] = ${register}.done; }`;

/** Where the threads rest in each cycle, until the end. */
async function restingPlaces(options) {
  const lines = await session("cycle; where nodes; s; ".repeat(40), options);
  const cycles = lines
    .slice(0, lines.indexOf(FINISHED))
    .join(" ")
    .split(/At cycle \d+\./);
  return cycles.slice(1).map((text) => text.replace(/\S+: (main)?/g, "").trim());
}

describe("stopping rules", () => {
  test("threads rest on the statements that take a step", async () => {
    const call = (...inside) => inside.map((path) => `${path} .-1-1-0-b`.trim());
    const round = [".-1-1-0", ...call("bump.", "bump.-0", "bump.-0", "bump.-1", "bump.-1", "")];
    expect(await restingPlaces()).toEqual([
      ...[".", ".-0", ".-0", ".-1-0 .-1-1", ".-1-0 .-1-1-0", ...round.slice(1), ...round, ".-1-1-0"],
      ...[".-2", ".-2-f", ".-2-f", ".-2"],
    ]);
  });

  test.each([
    ["repeat 2 { a; }", [], [".", ".-b", ".-b", ".-b", ".-b"]],
    ["if r.out { a; }", [], ["."]],
    ["par { seq {} par { a; } }", [], [".", ".-0 .-1", ".-1-0", ".-1-0"]],
    ["seq { seq { a; } while r.done {} }", [], [".", ".-0-0", ".-0-0", ".-1"]],
    [
      "seq { repeat 1 { a; } par { a; } }",
      ["--no-multistep"],
      [".", ".-0", ".-0-b", ".-0-b", ".-0", ".-1", ".-1-0", ".-1-0", ".-1"],
    ],
    ["par { a; a; }", ["--policy", "serialized"], [".", ".-0", ".-0", ".-1", ".-1"]],
    ["seq { a; if r.out { a; } }", ["--timing", "plain"], [".-0", ".-0 .-1", ".-1-t", ".-1-t"]],
  ])("in %s %j", async (control, flags, places) => {
    expect(await restingPlaces({ program: small("r = std_reg(1);", set("a", "r", "1'd1"), control), flags })).toEqual(
      places,
    );
  });

  test("arms that share a wire in their first cycle start together", async () => {
    const wires = `${set("hear", "r", "w.out")} ${set("speak", "s", "8'd1; w.in = 8'd7")}`;
    const program = small(
      "r = std_reg(8); s = std_reg(8); w = std_wire(8);",
      wires,
      "par { speak; par { seq { hear; } } }",
    );
    expect(await session("c; print-state \\u r", { program })).toEqual([FINISHED, "main.r: 7"]);
  });

  test("breakpoints are numbered, hit, switched and kept over a restart", async () => {
    const commands =
      "BREAK raise main.-2 main.-1 bump::keep main.-1-1-0-b; dis 3; ib; c; c; c; del bump::keep 5; c; c; c; s; restart; c";
    expect(await session(commands)).toEqual([
      "    Current breakpoints:",
      "    (0) main::raise (main.-2-t)  enabled",
      "    (1) main::raise (main.-1-0)  enabled",
      "    (2) main.-2   enabled",
      "    (3) main.-1   disabled",
      "    (4) bump::keep (bump.-0)  enabled",
      "    (5) main.-1-1-0-b   enabled",
      ...["main::raise", "main: main.-1-1-0-b", "bump::keep", "main: main.-2", "main: main.-2"].map(
        (hit) => `Hit breakpoint: ${hit}`,
      ),
      FINISHED,
      "This command is unavailable after program termination",
      BANNER,
      "Hit breakpoint: main::raise",
    ]);
  });

  test("watchpoints print in number order ahead of the hits, and only under continue", async () => {
    const commands =
      "w after bump::apply with print-state \\u sum; watch bump::keep p \\u f.by; w bump::apply print-state \\x f.total; iw; s 10; br bump::keep; c; disw 2; delw bump::keep; c";
    expect(await session(commands)).toEqual([
      "    Current watchpoints:",
      "      After apply:",
      "         (0): print-state \\u main.sum enabled",
      "      Before keep:",
      "         (1): print \\u main.f.by enabled",
      "      Before apply:",
      "         (2): print-state \\x main.f.total enabled",
      "main.f.by = 3",
      "Hit breakpoint: bump::keep",
      "main.sum: 6",
      FINISHED,
    ]);
  });

  test("step-over, where and display", async () => {
    const lines = await session(
      "step-over store; s; step-over store 1; where; step-over store; s 3; where calyx; d \\u",
    );
    expect(lines.slice(0, 6)).toEqual([
      "Group is not currently running",
      "Bound reached, group is still running.",
      "main::store [done]",
      "",
      "main.f::keep",
      "main: invoke f",
    ]);
    expect(lines.filter((line) => line.endsWith(":"))).toEqual(["main.f:", "main.f.kept:"]);
  });
});

test("prints values in each format", async () => {
  const commands =
    "s; p m.write_data below.out; print \\s m.write_data; print \\u.4 m.write_data; print \\s.4 m.write_data; print-state \\u below; c; print-state \\u m m[1, 0] m[1][0] m[2,0] m[1]; eval m[flag, 0] * 2 + (sum > 5 && !f.go) - 8'x0a";
  expect(await session(commands)).toEqual([
    ...["main.m.write_data = 11111111", "main.below.out = undef"],
    ...["-1", "15.9375", "-0.0625"].map((value) => `main.m.write_data = ${value}`),
    ...[
      "Warning: main.below has no state, so these are its ports.",
      "main.below:",
      "  left: undef",
      "  right: undef",
      "  out: undef",
      "",
    ],
    FINISHED,
    ...["main.m: [[0, 0], [6, 0]]", "main.m[1, 0]: 6", "main.m[1, 0]: 6"],
    ...["main.m[2, 0] is not a valid memory address", "main.m[1] is not a valid memory address", "3"],
  ]);
});

test.each([
  ["stpe", "did you mean step?"],
  ["step -1", "not a whole number"],
  ["step 1 2", "step [N]"],
  ["break stroe", "did you mean store?"],
  ["break main.-7", "the seq at main. has no -7"],
  ["break mian.-0", "did you mean main?"],
  ["break when", "needs a name or a number"],
  ["break when sum = 1", "compare with =="],
  ["break when m[0]", "each of its 2 dimensions"],
  ["break store when nothing", "no cell or port named nothing"],
  ["break change below", "keeps no value"],
  ["break change m[5, 5]", "not a valid memory address"],
  ["print f.kept.ot", "did you mean f.kept.out?"],
  ["print \\q sum", "no format code"],
  ["watch store with step", "needs a print"],
  ["delete 4", "no breakpoint numbered 4"],
  ["print-var x", "describes none"],
  [`eval ${"(".repeat(500)}`, "at most"],
  [`eval ${"(".repeat(100)}${"-".repeat(900)}`, "needs a name or a number"],
])("%# is refused", async (command, message) => {
  const [error, ...rest] = await session(`${command}; ib`);
  expect([error.slice(0, 7), error, rest]).toEqual([
    "Error: ",
    expect.stringContaining(message),
    ["    Current breakpoints:"],
  ]);
});

test("stops on conditions and changes, forwards and backwards", async () => {
  const stops = [
    "main.m[1, 0] changed from 0 to 255",
    "when signed(sum) >= 3",
    "bump::apply",
    "main.m[1, 0] changed from 255 to 6",
  ];
  const hits = stops.map((stop) => `Hit breakpoint: ${stop}`);
  const commands =
    "break change m; break when signed(sum) >= 3; break bump::apply when total == 3; c; c; c; c; c; rc; rc; rc; rc; rc; goto 9; sb; print-state \\u sum";
  expect(await session(commands)).toEqual([
    ...[...hits, FINISHED],
    ...[21, 15, 9, 2].flatMap((cycle, index) => [hits[3 - index], `At cycle ${cycle}.`]),
    ...["Reached the start of the run.", "At cycle 9.", "At cycle 8.", "main.sum: 0"],
  ]);
});

test("why follows guards, ref cells and writes, and stays in its cycle", async () => {
  expect(await session("goto 15; why f.add.left m[1,0] m[0,0] flag.in; cycle")).toEqual([
    "At cycle 15.",
    "main.f.add.left = 3, from `add.left = total.out;` in bump::apply (p.futil:18)",
    "  main.f.total.out = 3, through a ref cell of an invoke (p.futil:67)",
    "    main.sum.out = 3, stored in main.sum",
    "main.m[1, 0] = 255, last written in cycle 1, when:",
    "  main.m.write_data = 255, from `m.write_data = !flag.out ? 8'd255;` in main::store (p.futil:55)",
    "    main.flag.out = 0, stored in main.flag",
    "  main.m.addr0 = 1, from `m.addr0 = 1'd1;` in main::store (p.futil:52)",
    "  main.m.addr1 = 0, from `m.addr1 = 1'd0;` in main::store (p.futil:53)",
    "  main.m.write_en = 1, from `m.write_en = 1'd1;` in main::store (p.futil:56)",
    "main.m[0, 0] = 0, not written since the start",
    "main.flag.in = 0, since nothing drives it",
    "At cycle 15.",
  ]);
});

describe("a failure", () => {
  test("in the middle of a clock edge leaves the cycle as it was, and cannot be passed", async () => {
    const wires = `${set("a", "r", "8'd1")} group b { r.in = 8'd2; r.write_en = 1'd1; m.addr0 = 2'd3; b[done] = r.done; }`;
    const program = small("r = std_reg(8); m = comb_mem_d1(8, 3, 2);", wires, "a; b;");
    const lines = await session("c; print-state \\u r; sb 2; s 9; print-state \\u r", { program });
    const stop = [
      "error: address out of range in cycle 3: main.m.addr0 is 3, but the size is 3",
      "Stopped in cycle 3. Use why, print or step-back to look into it.",
      "main.r: 1",
    ];
    expect(lines.filter((line) => /^(error|Stopped|main)/.test(line))).toEqual([...stop, ...stop]);
  });

  test("to settle the first cycle still opens", async () => {
    const program = small("n = std_not(1); r = std_reg(8);", `n.in = n.out; ${set("a", "r", "8'd1")}`, "a;");
    const text = (await session("why n.in", { program, flags: ["--at-failure"] })).join("\n");
    expect(text).toMatch(/^error: combinational loop in cycle 0.*Stopped in cycle 0.*n\.in = n\.out;.*as above$/s);
  });

  const folder = join(packageRoot(), "suites/check");
  const ALL = readdirSync(folder).filter((name) => name.endsWith(".futil") && !name.includes("plain-cell"));
  const SOME = ["race", "bound-too-low", "undriven-in-pipeline", "sampled-counter", "missed-pulse"].map(
    (name) => `${name}.futil`,
  );
  test.each(process.env.TEST_DEBUGGER_SEEDS ? ALL : SOME)(
    "that --check finds in %s opens at its cycle",
    async (name) => {
      const expected = readFileSync(join(folder, name.replace(".futil", ".expect")), "utf8");
      const [message] = /^error: .*/m.exec(expected);
      const flags = ["--check", "--at-failure", "--cycle-limit", "100000"];
      const lines = await session("", { program: readFileSync(join(folder, name), "utf8"), flags });
      expect(lines[0]).toBe(message);
      expect(lines.at(-1)).toContain(`Stopped in cycle ${/in cycle (\d+)/.exec(message)?.[1] ?? ""}`);
    },
  );
});

test("opens on a stage, at a cycle", async () => {
  const flags = ["--calyx-args", "-p no-opt", "--after", "tdcc"];
  expect(await session("break store; c; where calyx", { flags: [...flags, "--cycle", "1"] })).toEqual(
    expect.arrayContaining(["At cycle 1.", "Hit breakpoint: main::store", "main::store (through its go hole)"]),
  );
  expect(await session("break store; break change m; c; c", { flags: ["--calyx-args", "-p all"] })).toEqual([
    expect.stringContaining("this program has no groups"),
    "Hit breakpoint: main.m[1, 0] changed from 0 to 255",
    "Hit breakpoint: main.m[1, 0] changed from 255 to 6",
    FINISHED,
  ]);
});

test("follows the state of an fsm block", async () => {
  const machine = `fsm walk { 0 : {} => { walk[start] -> 1, default -> 0, }, 1 : {} => 2, 2 : { walk[done] = 1'd1; } => 0, }`;
  const program = small("r = std_reg(1);", `${set("a", "r", "1'd1")} ${machine}`, "seq { a; walk; a; }");
  expect(await session("break change walk; break when walk == 2; c; print-state walk; del 0; c", { program })).toEqual([
    "Hit breakpoint: main.walk changed from 0 to 1",
    "main.walk: 1",
    "Hit breakpoint: when walk == 2",
  ]);
});

test("shows a front end's lines and variables", async () => {
  const program = `${small("r = std_reg(8); m = comb_mem_d1(8, 2, 1);", set("a", "r", "8'd254"), "seq { a; @pos{4} a; }")}
    sourceinfo #{ FILES\n 0: gen.py\n POSITIONS\n 4: 0 2\n MEMORY_LOCATIONS\n 0: main.r\n 1: m [1]
    VARIABLE_ASSIGNMENTS\n 7: {\n x: ty i8, packed 0\n y: ty 0, split 0 1\n }\n POSITION_STATE_MAP\n 4: 7\n TYPES\n 0: [u8; 2]\n }#`;
  expect(
    await session("s; where; s 2; where; print-var x y; print-var \\x x", {
      program,
      files: { "gen.py": "\ufeffone\r\n  x = -2\r\n" },
    }),
  ).toEqual([
    ...["Source info unavailable, falling back to Calyx", "main::a", "", "(gen.py: 2) x = -2"],
    ...["x (main.r): -2", "y (main.r): 254", "y (main.m[1]): 0", "x (main.r): 0xfe"],
  ]);
});

test("fud2 opens it with its data and flags, from a script as an editor saves it", async () => {
  const data = {
    m: {
      data: [
        [1, 2],
        [3, 4],
      ],
      format: { numeric_type: "bitnum", is_signed: false, width: 8 },
    },
  };
  const cwd = scratchFolder({ "p.futil": CALLS, "d.json": JSON.stringify(data) });
  const argv = ["p.futil", "--to", "cider-debug", "-s", "sim.data=d.json", "-s", "cider.flags=--cycle 1"];
  expect(await capture(fud2, argv, { cwd, env: {}, stdin: "\ufeffprint-state \\u m\r\n\r\nquit\r\nstep\r\n" })).toEqual(
    {
      status: 0,
      stdout: "\n",
      stderr: `${BANNER}\nAt cycle 1.\nmain.m: [[1, 2], [255, 4]]\nExiting.\n`,
    },
  );
});
