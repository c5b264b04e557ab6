import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { calyx } from "./command.js";

const STORE = `component main() -> () {
  cells { r = std_reg(8); }
  wires { group store { r.in = 8'd1; r.write_en = 1'd1; store[done] = r.done; } }
  control { store; store; }
}`;
const WARNS = STORE.replace("r.in = 8'd1;", "");

/** Runs a command line that has no quoting, with STORE on standard input unless told otherwise. */
const run = (line, options = {}) =>
  capture(calyx, line.split(" ").filter(Boolean), { stdin: STORE, env: {}, ...options });
const refusal = (text) => ({ status: 1, stdout: "", stderr: expect.stringContaining(text) });

async function passesRun(line) {
  const { stderr } = await run(`${line} --log info -b none`);
  return [...stderr.matchAll(/^info: (\S+): \d+\.\d ms$/gm)].map((match) => match[1]);
}

describe("input", () => {
  test("comes from a file, or from standard input with no file or -", async () => {
    const fromFile = await run("store.futil", { cwd: scratchFolder({ "store.futil": STORE }), stdin: "" });
    expect(fromFile).toMatchObject({ status: 0, stdout: expect.stringContaining("component main("), stderr: "" });
    expect(await run("")).toEqual(fromFile);
    expect(await run("-")).toEqual(fromFile);
  });

  test.each([
    ["a byte-order mark and CRLF", Buffer.from(`\ufeff${STORE.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${STORE}`, "utf16le")],
    ["a Latin-1 comment", Buffer.from(`// caf\xe9\n${STORE}`, "latin1")],
  ])("may have %s", async (_, stdin) => {
    expect(await run("", { stdin })).toEqual(await run(""));
  });

  test("that cannot be used gets its cause", async () => {
    const cwd = scratchFolder({ "huge.futil": "" });
    truncateSync(join(cwd, "huge.futil"), 256 * 2 ** 20 + 1);
    expect(await run("absent.futil", { cwd })).toEqual(refusal("cannot read absent.futil: no such file or directory"));
    expect(await run(".", { cwd })).toEqual(refusal("it is a folder"));
    expect(await run("huge.futil", { cwd })).toEqual(refusal("it is larger than 256 MiB"));
    expect(await run("a.futil b.futil", { cwd })).toEqual(refusal("unexpected argument b.futil"));
    expect(await run("", { stdin: Buffer.from([32, 32, 0xff]) })).toEqual(
      refusal("not valid UTF-8\n  --> <stdin>:1:3"),
    );
    expect(await run("-b verilog", { cwd, stdin: `extern "gone.sv" { primitive p() -> (); } ${STORE}` })).toEqual(
      refusal("gone.sv: no such file or directory"),
    );
  });
});

describe("-o", () => {
  test.each(["-b verilog", "format"])("takes the output of %s", async (line) => {
    const cwd = scratchFolder();
    expect(await run(`${line} -o result`, { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(cwd, "result"), "utf8")).toBe((await run(line)).stdout);
  });

  test("leaves the old file when the program is refused", async () => {
    const cwd = scratchFolder({ result: "old" });
    expect((await run("-o result", { cwd, stdin: "component" })).status).toBe(1);
    expect(readdirSync(cwd)).toEqual(["result"]);
    expect(readFileSync(join(cwd, "result"), "utf8")).toBe("old");
  });

  test("says why it cannot write", async () => {
    expect(await run("-o taken", { cwd: scratchFolder({ "taken/file": "" }) })).toEqual(
      refusal("cannot write taken: "),
    );
  });
});

test("an import is found beside the file, then under each -l in order, then in the bundled library", async () => {
  const marked = (name) => `comb primitive ${name}() -> () {}`;
  const program = `import "primitives/core.futil"; ${STORE}`;
  const cwd = scratchFolder({
    "alone/top.futil": program,
    "near/top.futil": program,
    "near/primitives/core.futil": marked("from_near"),
    "one/primitives/core.futil": marked("from_one"),
    "two/primitives/core.futil": marked("from_two"),
  });
  const found = async (line) => (await run(line, { cwd })).stdout.match(/from_\w+|std_sub/g);
  expect(await found("near/top.futil -l one")).toEqual(["from_near"]);
  expect(await found("alone/top.futil -l alone -l two -l one")).toEqual(["from_two"]);
  expect(await found("alone/top.futil -l alone")).toEqual(["std_sub"]);
});

describe("choosing passes", () => {
  test.each([
    ["-p none", []],
    ["-p papercut -p validate", ["papercut", "well-formed", "papercut", "canonicalize"]],
    ["-d papercut -p validate -p papercut", ["well-formed", "canonicalize"]],
    ["-p validate -p tdcc -d validate", ["tdcc"]],
    ["-p validate -i papercut:well-formed", ["papercut", "well-formed", "canonicalize"]],
    ["-p validate -i well-formed:canonicalize", ["well-formed", "papercut", "canonicalize"]],
  ])("%s", async (line, passes) => {
    expect(await passesRun(line)).toEqual(passes);
  });

  test("the default is the five stages in order", async () => {
    const passes = await passesRun("");
    expect(passes).toContain("tdcc");
    expect(passes).toEqual(await passesRun("-p validate -p pre-opt -p compile -p post-opt -p lower"));
  });

  test.each([
    ["-p tdc", "there is no pass or alias named tdc\n   = help: did you mean tdcc?"],
    ["-d valdiate", "did you mean validate?"],
    ["-p qqqqqqqq", "calyx pass-help lists them"],
    ["pass-help papercat", "did you mean papercut?"],
    ["-i tdcc", "-i tdcc is not of the form A:B"],
    ["-p validate -i tdcc:papercut", "-i names tdcc, which is not among the passes to run"],
    ["-x tdcc", "-x tdcc is not of the form PASS:OPTION[=VALUE]"],
    ["-x tdccc:dump-fsm", "did you mean tdcc?"],
    ["-x tdcc:dump-fms", "tdcc has no option named dump-fms\n   = help: did you mean dump-fsm?"],
    ["-x go-insertion:fast", "it takes no options"],
    ["-x tdcc:one-hot-cutoff=many", "tdcc:one-hot-cutoff needs a whole number, or -1 for no limit, but got many"],
    ["-x papercut:warnings-as-error=yes", "needs true or false, but got yes"],
    ["--synthesys", "Did you mean --synthesis?"],
    ["-b vhdl", "no back end named vhdl\n   = help: the back ends are calyx (the program as text), verilog"],
  ])("%s is refused with advice", async (line, advice) => {
    expect(await run(line)).toEqual(refusal(advice));
  });

  test("every mistake in the flags is reported at once", async () => {
    expect((await run("-p tdc -d lowr -x tdcc:speed")).stderr.match(/^error: /gm)).toHaveLength(3);
  });
});

describe("-x", () => {
  test("sets a flag, and the last setting holds", async () => {
    const strict = "-b none -x papercut:warnings-as-error";
    expect((await run(strict, { stdin: WARNS })).status).toBe(1);
    expect((await run(`${strict} -x papercut:warnings-as-error=false`, { stdin: WARNS })).status).toBe(0);
  });

  test("sends an output option to standard output, standard error or a file", async () => {
    const cwd = scratchFolder();
    const dump = (target) => run(`-p tdcc -b none -x tdcc:dump-fsm${target}`, { cwd });
    const { stdout } = await dump("");
    expect(stdout).toContain("store");
    expect(await dump("=<out>")).toEqual({ status: 0, stdout, stderr: "" });
    expect(await dump("=<err>")).toEqual({ status: 0, stdout: "", stderr: stdout });
    expect(await dump("=fsm.txt")).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(cwd, "fsm.txt"), "utf8")).toBe(stdout);
  });
});

describe("what it says", () => {
  test.each([
    ["off", []],
    ["error", []],
    ["warn", ["warning"]],
    ["info", ["info", "warning"]],
    ["debug", ["debug", "info", "warning"]],
  ])("--log %s", async (level, kinds) => {
    const { status, stderr } = await run(`-p papercut --log ${level}`, { stdin: WARNS });
    expect(status).toBe(0);
    expect((stderr.match(/^\w+(?=: )/gm) ?? []).sort()).toEqual(kinds);
  });

  test("--log off still shows errors", async () => {
    expect(await run("--log off", { stdin: "" })).toEqual(refusal("error: the program has no entry point"));
  });

  test("--log debug names the components that a pass changed", async () => {
    const { stderr } = await run("-p papercut -p tdcc --log debug");
    expect(stderr.match(/^debug: .*/gm)).toEqual(["debug: papercut changed nothing", "debug: tdcc changed main"]);
  });

  test("--dump-ir prints the program after each pass", async () => {
    const printed = async (passes) => (await run(`${passes} -m file`)).stdout;
    expect((await run("-p papercut -p tdcc -m file -b none --dump-ir")).stdout).toBe(
      `// After papercut\n${await printed("-p none")}// After tdcc\n${await printed("-p tdcc")}`,
    );
  });

  test("messages have colour when it is asked for, and never the source's control characters", async () => {
    const stderr = async (env) => (await run("", { stdin: "oops // \x1b[2J", env })).stderr;
    expect(await stderr({})).not.toContain("\x1b");
    expect(await stderr({ FORCE_COLOR: "1" })).toContain("\x1b[1;31merror");
    expect(await stderr({ FORCE_COLOR: "1", NO_COLOR: "1" })).not.toContain("\x1b");
  });

  test("--version", async () => {
    expect((await run("--version")).stdout).toMatch(/^calyx \d+\.\d+\.\d+\n$/);
  });
});

describe("pass-help", () => {
  test("lists passes with their options, and then aliases", async () => {
    const { stdout } = await run("pass-help");
    expect(stdout).toMatch(/^Passes:\n(- [\w-]+: .+\n( {2}\* [\w-]+: .+\n)*)+\nAliases:\n(- [\w-]+:.*\n)+$/);
    expect(stdout).toContain("\n- tdcc: ");
  });

  test("shows one pass or one alias", async () => {
    expect((await run("pass-help papercut")).stdout).toMatch(/^- papercut: .+\n {2}\* warnings-as-error: .+\n$/);
    expect((await run("pass-help validate")).stdout).toBe("- validate: well-formed, papercut, canonicalize\n");
  });
});

test("a lowered program is valid input, though its merged groups form a loop on paper", async () => {
  const stdin = `component main() -> (out: 8) {
    cells { a = std_add(8); b = std_add(8); }
    wires {
      static<1> group forward { a.right = 8'd1; b.left = a.out; out = b.out; }
      static<1> group backward { b.right = 8'd2; a.left = b.out; out = a.out; }
    }
    control { forward; backward; }
  }`;
  const lowered = await run("-p no-opt", { stdin });
  expect(await run("-p validate -b none", { stdin: lowered.stdout })).toEqual({ status: 0, stdout: "", stderr: "" });
});
