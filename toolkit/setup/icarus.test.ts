import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { ensureIcarus } from "./icarus.js";

/** A PATH of nothing but the given shell scripts, which log their calls. */
function host(programs, isRoot = false) {
  const script = (name, body) => `#!/bin/sh\nbin=$PATH; PATH=/usr/bin:/bin; echo ${name} "$@" >> $bin/log\n${body}`;
  const bin = scratchFolder(
    Object.fromEntries(Object.entries(programs).map(([name, body]) => [name, script(name, body)])),
  );
  for (const name of Object.keys(programs)) chmodSync(join(bin, name), 0o755);
  return {
    env: { PATH: bin },
    isRoot,
    log: () => (existsSync(`${bin}/log`) ? readFileSync(`${bin}/log`, "utf8") : ""),
  };
}

const installInto = (folder) =>
  `for p in iverilog vvp; do echo 'echo "$@"' > ${folder}/$p; chmod +x ${folder}/$p; done`;

test("installs nothing when Icarus is there", () => {
  const machine = host({ iverilog: "", vvp: "", "apt-get": "" });
  expect(ensureIcarus(scratchFolder(), machine)).toBe(machine.env);
  expect(machine.log()).toBe("");
});

test.each([
  ["apt-get", /^apt-get update\napt-get install .*iverilog\n$/],
  ["brew", /^brew install icarus-verilog\n$/],
])("installs with %s", (manager, calls) => {
  const machine = host({ [manager]: installInto("$bin") }, true);
  expect(ensureIcarus(scratchFolder(), machine)).toBe(machine.env);
  expect(machine.log()).toMatch(calls);
});

test.runIf(process.platform === "linux")("without root, unpacks the package and what it lacks, once", () => {
  const root = scratchFolder();
  const machine = host({
    "apt-get": 'case "$*" in *simulate*) echo "Inst libextra (1)";; *download\\ *) touch iverilog.deb;; esac',
    "dpkg-deb": `mkdir -p $3/usr/bin $3/usr/lib/arch/ivl; ${installInto("$3/usr/bin")}`,
  });
  const env = ensureIcarus(root, machine);
  const calls = machine.log();
  expect(calls).toContain("download iverilog libextra\n");
  expect(execFileSync("iverilog", ["a b.sv"], { env }).toString()).toMatch(/^-B .*\/usr\/lib\/arch\/ivl a b.sv\n$/);
  expect([ensureIcarus(root, machine), machine.log()]).toEqual([env, calls]);
  expect(readdirSync(join(root, ".cache"))).toEqual(["iverilog"]);
});

test.each([
  [{ "apt-get": "exit 100" }, "run: sudo apt-get install iverilog"],
  [{ brew: "exit 1" }, "run: brew install icarus-verilog"],
  [{}, /install (iverilog|icarus-verilog)$/],
])("fails with the command to run, given %j", (programs, advice) => {
  expect(() => ensureIcarus(scratchFolder(), host(programs))).toThrow(advice);
});
