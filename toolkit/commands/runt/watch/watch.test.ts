import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PseudoTerminal } from "../../../../suites/support/pseudo-terminal.js";
import { BUILT_RUNT, project } from "../../../../suites/support/runt-project.js";
import { packageRoot } from "../../../host/files/package-root.js";

function startWatch(runt, cwd) {
  const env = { PATH: "/usr/bin:/bin" };
  const terminal = new PseudoTerminal([process.execPath, runt, "--watch", "-v", "-d"], { cwd, height: 200, env });
  onTestFinished(() => terminal.kill());
  let rounds = 0;
  /** What the next round prints. */
  const round = async () => {
    const parts = (screen) => screen.split("Watching for changes");
    rounds++;
    return parts(await terminal.waitFor((screen) => parts(screen).length > rounds))[rounds - 1];
  };
  return { terminal, round };
}

test("reruns what a change touches, and not for what the tests write", async () => {
  const files = { "a.in": "", "a.expect": "", "b.in": "", "b.expect": "", shared: "" };
  const { folder, write, read } = project(files, { cmd: "cat {} shared; echo {} >> log" });
  const { terminal, round } = startWatch(BUILT_RUNT, folder);
  const config = read("runt.toml");
  expect(await round()).toContain("2 passing");
  write("a.in", "edit\n");
  expect(await round()).toMatch(/changed: a.in\n✗ s:a.in.*0 passing \/ 1 failing/s);
  write("c.in", "");
  expect(await round()).toContain("0 passing / 0 failing / 1 missing");
  write("shared", "all\n");
  expect(await round()).toContain("2 failing / 1 missing");
  write("runt.toml", "ver =");
  expect(await round()).toContain("error: runt.toml:1");
  write("runt.toml", config);
  expect(await round()).toContain("2 failing / 1 missing");
  terminal.type("\x03");
  expect(await terminal.exited).toBe(130);
});

test("in a checkout, editing a pass rebuilds and reruns", async () => {
  const files = { "t.in": "component main() -> () { cells {} wires { done = 1'd1; } control {} }" };
  const { folder, write, read } = project(files, { cmd: "calyx {} -p collapse-control -b none" });
  for (const name of ["compiler", "toolkit", "primitives", "package.json"])
    cpSync(join(packageRoot(), name), join(folder, name), { recursive: true });
  symlinkSync(join(packageRoot(), "node_modules"), join(folder, "node_modules"));
  execFileSync(process.execPath, [join(folder, "toolkit/setup/build.js")]);
  write("t.expect", "");
  const { terminal, round } = startWatch(join(folder, "dist/bin/runt.js"), folder);
  expect(await round()).toContain("1 passing");
  const pass = "compiler/passes/optimize/collapse-control.ts";
  const source = read(pass);
  write(pass, "not ( code");
  expect(await round()).toContain("the build failed");
  write(pass, `${source}\nconsole.log("from the edited pass");`);
  expect(await round()).toMatch(/rebuilding.*\+from the edited pass/s);
  terminal.type("\x03");
  expect(await terminal.exited).toBe(130);
});
