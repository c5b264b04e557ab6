/** Generated commands give under runt what they give under `sh -c`. RUNT_COMMANDS sets how many there are. */
import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { commandPath } from "../../../../suites/benchmarks/measure.js";
import { project } from "../../../../suites/support/runt-project.js";
import { goldenBytes } from "./golden-file.js";

const COUNT = Number(process.env.RUNT_COMMANDS ?? 24);
const design = (cells) =>
  `import "primitives/core.futil";\ncomponent main() -> () { cells { ${cells} } wires { done = 1'd1; } control {} }\n`;

const SCRIPTS = {
  // Each notes that it ran, in the file that the command names as `@`.
  "bin/ends": '#!/bin/sh\necho ran >> "$1"; case $2 in [0-9]*) exit $2;; *) kill -s $2 $$;; esac',
  "bin/nests": '#!/bin/sh\necho ran >> "$1"; sh -c absent',
  "bin/other-compiler": '#!/bin/sh\necho "ran $WORD" >> "$LOG"; umask; [ -z "$END" ] || kill -s $END $PPID',
  "bin/node": `#!/bin/sh\necho "$1" >> "$STARTS"\nexec '${process.execPath}' "$@"`,
};
const FILES = {
  "t.in": "",
  "p.futil": design(""),
  "flags.futil": `// -p validate\t-p  tdcc\n${design("")}`,
  "sub/p.futil": design("r = std_reg(7);"),
  "bad.futil": Buffer.from("component \xff\0\x81'", "latin1"),
  // Its text is more than a pipe holds.
  "large.futil": design(Array.from({ length: 3000 }, (_, index) => `register${index} = std_reg(1);`).join(" ")),
};

const OTHER = "fud2 p.futil --to verilog -s calyx.exe=other-compiler";
const ourCall = fc.constantFrom(
  ...["calyx p.futil -p none", "calyx bad.futil", "calyx large.futil -p none", "calyx '' 'a  b'", "calyx -p none"],
  ...["calyx p.futil -p none --dump-ir -p validate -p tdcc", "FORCE_COLOR=1 calyx bad.futil", "env calyx -V"],
  ...["calyx p.futil -p none -o /dev/stderr", `LOG=@ WORD='a=b\nc' ${OTHER}`, `LOG=@ END=KILL ${OTHER}`],
);
const placing = fc.constantFrom(
  ...["% | sed 's/main/é/'", "% 2>&1 | cksum", "% | head -c 9", "% | true", 'x=$(%); echo "$? $x"', "% & wait $!"],
  ...["{ echo a; %; echo b; } > @.out 2>&1; cat @.out", "% >> @.out 2>/dev/null; cat @.out", "% >&2", "% >&-"],
  ...["cat p.futil | %", "{ read -r line; %; cat; } < sub/p.futil", "(cd sub; %)", "(umask 027; %)", "% >/dev/full"],
  ...["% 2>/dev/null | calyx -p none | cksum", "(ulimit -n 99; %)", "% <<END\ncomponent\nEND\n:", "%"],
);
const ourStep = fc.tuple(placing, ourCall).map(([place, call]) => place.replace("%", () => call));
const shellStep = fc.oneof(
  fc.uint8Array({ maxLength: 6 }).map((bytes) => `printf '${[...bytes].map((it) => `\\${it.toString(8)}`).join("")}'`),
  fc.constantFrom("echo =0 >&2", "yes | head -n 2", "{ sleep 0.02; echo late; } & wait", "absent", "sh -c absent"),
  fc.constantFrom("grep -E 'Sig(Ign|Blk)' /proc/self/status", "sleep 9 >/dev/null 2>&1 &\n:", "echo $0 $#", "cat"),
);
const status = fc.constantFrom(0, 1, 126, 127, 130, 137, 141, 255);
const signal = fc.constantFrom("INT", "PIPE", "TERM", "KILL", "HUP");
const ending = fc.oneof(
  status.map((code) => `exit ${code}`),
  signal.map((name) => `kill -s ${name} $$`),
  fc.oneof(status, signal).map((how) => `ends @ ${how}`),
  fc.constantFrom("{ sleep 0.02; echo last; } &", "trap '' TERM; kill 0; exit 5", "trap 'kill 0' EXIT", "nests @", ""),
);
const script = fc
  .tuple(fc.array(fc.oneof(shellStep, ourStep), { minLength: 1, maxLength: 3 }), ending)
  .map(([steps, end]) => ["echo ran >> @", ...steps.map((step) => `${step}; echo "[$?]"`), end].join("\n"));
/** runt carries these out without a shell. */
const filtered = fc
  .tuple(
    fc.constantFrom("flags", "bad", "large", "absent"),
    fc.constantFrom("| sed 's/main/é/'", "| grep absent", "| head -c 9", "| sed '('", ""),
  )
  .map(
    ([name, filter]) => `flags="$(head -n 1 flags.futil | cut -c 3-) -m file"\ncalyx ${name}.futil $flags ${filter}`,
  );
const command = fc.oneof({ weight: 5, arbitrary: script }, ourCall, filtered);
/** A shell gives the same `$?` for several of these. */
const ALWAYS = [
  ...["nests @", "ends @ 130", "ends @ PIPE", "ends @ 127"],
  ...["exit 130", "exit 141", "kill -s INT $$", "kill -s PIPE $$"].map((end) => `echo ran >> @; ${end}`),
];

function prepare(commands) {
  const made = project({ ...SCRIPTS, ...FILES }, ...commands.map((cmd, index) => ({ cmd, expect_dir: `${index}` })));
  for (const name of Object.keys(SCRIPTS)) chmodSync(join(made.folder, name), 0o755);
  for (const name of ["calyx", "fud2"]) symlinkSync(commandPath(name), join(made.folder, "bin", name));
  return { ...made, env: { PATH: `${made.folder}/bin:/usr/bin:/bin`, STARTS: join(made.folder, "starts") } };
}

test("the same bytes, the same status and one execution", { timeout: 60_000 + 5000 * COUNT }, async () => {
  const commands = [...ALWAYS, ...fc.sample(command, { seed: 7, numRuns: COUNT })].map((text, index) =>
    text.replaceAll("@", `log-${index}`),
  );
  const [ours, plain] = [prepare(commands), prepare(commands)];
  await ours.run(["-s", "-j", "2", "--timeout", "60"], { env: ours.env });
  for (const [index, text] of commands.entries()) {
    const options = {
      argv0: "sh",
      cwd: plain.folder,
      env: plain.env,
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    };
    const { stdout, status, stderr } = spawnSync("/bin/sh", ["-c", text], options);
    expect(ours.read(`${index}/t.expect`), text).toBe(goldenBytes(stdout, status ?? -1, stderr).toString("latin1"));
  }
  const logs = ({ folder, read }) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => /log-\d/.test(name))
      .map((name) => [name, read(name)])
      .sort();
  expect(logs(ours)).toEqual(logs(plain));
  const coldCalls = ({ read }) => read("starts").match(/(?:calyx|fud2)$/gm)?.length ?? 0;
  if (process.platform === "linux") expect(coldCalls(ours)).toBeLessThan(coldCalls(plain) / 2);
});
