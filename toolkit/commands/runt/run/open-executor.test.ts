import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { commandPath } from "../../../../suites/benchmarks/measure.js";
import { ENV, isRunning, project } from "../../../../suites/support/runt-project.js";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { goldenBytes } from "./golden-file.js";

const DESIGN = "component main() -> () { cells {} wires { done = 1'd1; } control {} }\n";

function withScripts(scripts, files, ...suites) {
  const made = project({ ...scripts, ...files }, ...suites);
  for (const name of Object.keys(scripts)) chmodSync(join(made.folder, name), 0o755);
  return made;
}

test("every command gives what sh -c gives", async () => {
  const scripts = { crash: "#!/bin/sh\nkill -TERM $$", broken: "#!/absent\n", bare: "echo no first line" };
  const commands = [
    ...["./crash", "./broken", "./bare", "./t.in", "absent x", "cat absent", "echo -e 'a\\tb'", "seq 50000"],
    ...["exit 137", "exit 130", "kill -INT $$", "kill -PIPE $$", "kill 0", "true\nabsent", "if", "echo 'open"],
    ...["cd /; X=1; umask 777", "pwd; echo $X $# $0; umask", "X=2 printenv X", "cat", "echo =0; echo =1 >&2"],
  ];
  const suites = commands.map((cmd, index) => ({ cmd, expect_dir: `${index}` }));
  const { run, read, folder } = withScripts(scripts, { "t.in": "" }, ...suites);
  await run(["-s", "-j", "1"]);
  for (const [index, command] of commands.entries()) {
    const options = { argv0: "sh", cwd: folder, env: ENV, detached: true };
    const { stdout, status, stderr } = spawnSync("/bin/sh", ["-c", command], options);
    expect(read(`${index}/t.expect`), command).toBe(goldenBytes(stdout, status ?? -1, stderr).toString("latin1"));
  }
});

test("works without named pipes", async () => {
  vi.stubEnv("PATH", "/absent");
  const { run, read } = project({ "t.in": "" }, { cmd: "echo a; echo b >&2; exit 3" });
  await run(["-s"]).finally(vi.unstubAllEnvs);
  expect(read("t.expect")).toBe("a\n---CODE---\n3\n---STDERR---\nb\n");
});

test("what a test leaves running ends with the run", async () => {
  const { run, read } = project({ "t.in": "" }, { cmd: "sleep 600 >/dev/null 2>&1 & echo $! > pid" });
  await run();
  await vi.waitFor(() => expect(isRunning(read("pid"))).toBe(false), { timeout: 60_000 });
});

describe("warm workers", () => {
  const COUNTING_NODE = { "bin/node": `#!/bin/sh\necho "$1" >> started\nexec '${process.execPath}' "$@"` };
  const env = { PATH: "bin:/usr/bin:/bin" };

  test("one process serves every plain call", async () => {
    const files = { "a.in": `// -p none\n${DESIGN}`, "b c.in": "wrong" };
    const { run, read } = withScripts(COUNTING_NODE, files, { cmd: "calyx {} {args}" });
    await run(["-s", "-j", "1"], { env });
    expect(read("started")).toMatch(/^[^\n]*warm.cjs\n$/);
    expect((await run(["--no-workers"], { env })).status).toBe(0);
    expect(read("started").match(/calyx$/gm)).toHaveLength(2);
  });

  test("a plugin, or a write to /dev/stdout, gives the bytes of a subprocess", async () => {
    const files = {
      "p.mjs": 'console.log("noise"); process.exit(7);',
      "a.in": `// --plugin p.mjs\n${DESIGN}`,
      "b.in": `// -p none -o /dev/stdout\n${DESIGN}`,
    };
    const { run, read } = project(files, { cmd: "calyx {} {args}" });
    await run(["-s"]);
    expect([read("a.expect"), read("b.expect")]).toEqual(["noise\n---CODE---\n7\n", expect.stringContaining("main")]);
  });

  test("one process serves the calls in pipes and substitutions too, wherever on PATH the command is", async () => {
    const cmd =
      'flags="$(head -n 1 {} | cut -c 3-) -m file"\ncalyx {} $flags -l . | sed 1q; x=$(calyx -V); calyx -V > v';
    const { run, read, folder } = withScripts(COUNTING_NODE, { "t.in": `// -p none\n${DESIGN}` }, { cmd });
    symlinkSync(commandPath("calyx"), join(folder, "bin", "calyx"));
    await run(["-s"], { env: { PATH: `${folder}/${env.PATH}` } });
    expect(read("t.expect")).toMatch(/^component main.*\n$/);
    expect(read("started")).toMatch(/^[^\n]*warm.cjs\n$/);
  });

  test("a command of the same name that comes earlier on PATH runs, even if a test puts it there", async () => {
    const cmd = "calyx -V | cut -c -5; cp own bin/calyx; env calyx | cat";
    const suites = [{ cmd }, { cmd: "calyx", expect_dir: "b" }];
    const { run, read, folder } = withScripts({ own: "echo own", "bin/x": "" }, { "t.in": "" }, ...suites);
    await run(["-s", "-j", "1"], { env: { PATH: `${folder}/${env.PATH}` } });
    expect([read("t.expect"), read("b/t.expect")]).toEqual(["calyx\nown\n", "own\n"]);
  });

  test("a plugin that a configuration file loads starts afresh in each test", async () => {
    const files = { "p.mjs": 'console.log("loaded"); export const states = [];', "fud2.toml": 'plugins = ["p.mjs"]' };
    const suite = { cmd: "fud2 {} --from calyx --to verilog -m plan", env: { XDG_CONFIG_HOME: scratchFolder(files) } };
    const { run, read } = project({ "a.in": DESIGN, "b.in": DESIGN }, suite);
    await run(["-s", "-j", "1"]);
    for (const name of ["a.expect", "b.expect"]) expect(read(name)).toMatch(/^loaded\n/);
  });

  test("a worker that dies costs no other test, and its command is not run again", async () => {
    const killer = { "kill.sh": "#!/bin/sh\necho ran >> runs; kill -9 $PPID" };
    const suites = [
      { cmd: "fud2 {} --from calyx --to verilog -s calyx.exe=./kill.sh" },
      { cmd: "calyx {} -p none", expect_dir: "b" },
    ];
    const { run, read } = withScripts(killer, { "t.in": DESIGN }, ...suites);
    await run(["-s", "-j", "1"]);
    expect([read("runs"), read("t.expect")]).toEqual(["ran\n", expect.stringMatching(/^---CODE---\n(137|-1)\n/)]);
    expect(read("b/t.expect")).toContain("component main");
  });

  test.each(["TERM", "KILL"])("SIG%s to a call in a shell ends the tools that it started", async (signal) => {
    const scripts = { "slow.sh": "#!/bin/sh\necho $$ > pid; exec sleep 600" };
    const cmd = `fud2 {} --from calyx --to verilog -s calyx.exe=./slow.sh 2>/dev/null & until [ -s pid ]; do sleep 0.02; done
      kill -s ${signal} $!; wait $! 2>/dev/null; echo $?; while kill -0 $(cat pid) 2>/dev/null; do sleep 0.02; done`;
    const { run, read } = withScripts(scripts, { "t.in": DESIGN }, { cmd, timeout: 60 });
    await run(["-s"]);
    expect(read("t.expect")).toBe(signal === "TERM" ? "143\n" : "137\n");
  });

  test("stopping a call ends the tools it started, and removes their files", async () => {
    const scripts = { "bin/iverilog": '#!/bin/sh\necho $$ > "$PID_FILE"; exec sleep 600', "bin/vvp": "" };
    const suite = { cmd: "fud2 {} --from calyx --to dat --through icarus -s sim.data=d.json" };
    const { run, read, folder } = withScripts(scripts, { "t.in": DESIGN, "d.json": "{}" }, suite);
    const own = { PATH: `${folder}/bin:/usr/bin:/bin`, TMPDIR: scratchFolder(), PID_FILE: join(folder, "pid") };
    const interrupter = new AbortController();
    const running = run(["-d"], { env: own, signal: interrupter.signal });
    await vi.waitFor(() => expect(isRunning(read("pid"))).toBe(true), { timeout: 30_000 });
    interrupter.abort();
    expect((await running).status).toBe(130);
    expect([isRunning(read("pid")), readdirSync(own.TMPDIR)]).toEqual([false, []]);
  });

  test("a call that blocks is timed out, and one that prints too much fails", async () => {
    const suites = [
      { cmd: "calyx pipe", timeout: 0.5 },
      { name: "big", cmd: "calyx --help" },
    ];
    const { run, folder } = project({ "t.in": "" }, ...suites);
    spawnSync("mkfifo", [join(folder, "pipe")]);
    const { stdout, stderr } = await run(["--max-output", "100", "-j", "1"]);
    expect(stdout).toContain("✗ s:t.in (timeout)\n✗ big:t.in\n");
    expect(stderr).toContain("big:t.in printed more than 100 bytes");
  });
});
