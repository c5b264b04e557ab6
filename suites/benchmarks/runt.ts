import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { delimiter, join } from "node:path";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { type Benchmark, commandPath, execute, fastest, fastestInTurns, QUIET_ENV, ratio } from "./measure.js";

const PASS_TESTS = 300;
/** The same command as existing suites write it. */
const IN_A_SHELL = `flags="$(head -n 1 {} | cut -c 3-) -m file"\ncalyx {} $flags -l . | sed 's/absent text/other text/'`;
const FEW_CAT_TESTS = 236;
const CAT_TESTS = 2000;
const MANY_CAT_TESTS = 20_000;

function writeSuite(folder: string, cmd: string): void {
  mkdirSync(join(folder, "tests"), { recursive: true });
  const suite = `name = "bench"\npaths = ["tests/*.in"]\ncmd = ${JSON.stringify(cmd)}\n`;
  writeFileSync(join(folder, "runt.toml"), `ver = "0.4.1"\n[[tests]]\n${suite}`);
}

/** The project's own pass tests, over and over. */
function writePassTests(folder: string, cmd: string): void {
  writeSuite(folder, cmd);
  const source = join(packageRoot(), "suites", "passes");
  const stems = readdirSync(source, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".futil"))
    .map((name) => join(source, name.replace(/\.futil$/, "")))
    // A golden file that names its test would not fit a copy.
    .filter((stem) => !readFileSync(`${stem}.expect`, "utf8").includes("suites/"))
    // A pipe would hide the status of a test that fails, and `cut` takes any first line for flags.
    .filter((stem) => !readFileSync(`${stem}.expect`, "utf8").includes("---CODE---"))
    .filter((stem) => readFileSync(`${stem}.futil`, "utf8").startsWith("//"))
    .sort();
  for (let index = 0; index < PASS_TESTS; index++) {
    copyFileSync(`${stems[index % stems.length]}.futil`, join(folder, "tests", `${index}.in`));
    copyFileSync(`${stems[index % stems.length]}.expect`, join(folder, "tests", `${index}.expect`));
  }
}

function writeCatTests(folder: string, count: number): string[] {
  writeSuite(folder, "cat {}");
  return Array.from({ length: count }, (_, index) => {
    for (const extension of ["in", "expect"])
      writeFileSync(join(folder, "tests", `${index}.${extension}`), `${index}\n`);
    return `tests/${index}.in`;
  });
}

export const runtBenchmark: Benchmark = {
  name: "runt",
  async *run(folder) {
    const [passes, shell, few, cats, many, bin] = ["passes", "shell", "few", "cats", "many", "bin"].map((name) =>
      join(folder, name),
    );
    mkdirSync(bin);
    symlinkSync(commandPath("calyx"), join(bin, "calyx"));
    const env = { ...QUIET_ENV, XDG_CACHE_HOME: folder, PATH: bin + delimiter + process.env.PATH };
    const runt = (cwd: string, flags: readonly string[] = [], nodeFlags: readonly string[] = []): string => {
      const argv = [...nodeFlags, commandPath("runt"), ...flags];
      const { status, stdout, stderr } = spawnSync(process.execPath, argv, { cwd, env, encoding: "utf8" });
      if (status !== 0) throw new Error(`runt failed in ${cwd}: ${(stdout + stderr).slice(0, 2000)}`);
      return stderr;
    };

    writePassTests(passes, "calyx {} -m file {args}");
    writePassTests(shell, IN_A_SHELL);
    const startUp = await fastest(10, () => execute([process.execPath, "-e", "0"], folder));
    const warm = await fastest(3, () => runt(passes));
    yield ratio("300 pass tests / node -e 0", warm, startUp, { atMost: 15 });
    const cold = await fastest(1, () => runt(passes, ["--no-workers"]));
    yield ratio("300 pass tests, --no-workers / with workers", cold, warm, { atLeast: 10 });

    const [piped, plain] = await fastestInTurns(
      3,
      () => runt(shell),
      () => runt(passes),
    );
    yield ratio("300 pass tests, in a shell's pipe / with {args}", piped, plain, { atMost: 3 });

    const xargs = ["xargs", `-P${availableParallelism()}`, "-n1", "sh", "-c", "cat $0"];
    for (const [cwd, count, target] of [
      [few, FEW_CAT_TESTS, {}],
      [cats, CAT_TESTS, { atMost: 0.8 }],
    ] as const) {
      const list = writeCatTests(cwd, count).join("\n");
      const [ours, theirs] = await fastestInTurns(
        3,
        () => runt(cwd),
        () => execute(xargs, cwd, list),
      );
      yield ratio(`${count.toLocaleString("en")} cat tests / xargs ${xargs[1]}`, ours, theirs, target);
    }

    writeCatTests(many, MANY_CAT_TESTS);
    const probe = join(folder, "peak-memory.cjs");
    writeFileSync(probe, 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));');
    const [small, large] = [cats, many].map((cwd) => Number(runt(cwd, [], ["--require", probe])) / 1024);
    const detail = `${large.toFixed(0)} MB / ${small.toFixed(0)} MB`;
    yield { name: "peak memory, 20,000 cat tests / 2,000", value: large / small, unit: "x", atMost: 1.5, detail };
  },
};
