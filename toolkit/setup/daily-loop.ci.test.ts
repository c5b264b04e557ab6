/** What happens in a checkout when a pass is saved. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { copyCheckout } from "../../suites/support/copy-checkout.js";
import { project } from "../../suites/support/runt-project.js";
import { startWatch } from "../../suites/support/runt-watch.js";
import { staleParts } from "./stale-build.cjs";

const PASS = "compiler/passes/optimize/collapse-control.ts";
const DESIGN = "component main() -> () { cells {} wires { group g { g[done] = 1'd1; } } control { seq { g; } } }";

test("commands, npm start and a watch all follow a saved pass", { timeout: 600_000 }, async () => {
  const suite = { name: "core", cmd: "calyx {} -p collapse-control -b none" };
  const { folder, write, read } = project({ "t.in": DESIGN, "t.expect": "" }, suite);
  copyCheckout(folder);
  const source = read(PASS);
  const savePass = (statement) =>
    write(PASS, Buffer.from(source.replace(/^ {2}component: .*\{$/m, `$& ${statement};`), "latin1"));
  const node = (...argv) =>
    spawnSync(process.execPath, argv, { cwd: folder, env: { PATH: "/usr/bin:/bin" }, encoding: "utf8" });
  const compile = () => node("dist/bin/calyx.js", "t.in", "-p", "collapse-control", "-b", "none");

  savePass('if (component) throw new Error("planted")');
  const line =
    read(PASS)
      .split("\n")
      .findIndex((text) => text.includes("planted")) + 1;
  expect(compile().stderr).toMatch(new RegExp(`planted\\nnote: it was thrown\\n +at .*${PASS}:${line}:\\d+\\)\\n`));
  expect(node("toolkit/setup/start.js").stdout).toContain(`(${PASS}:${line}:`);

  write(PASS, "not ( code");
  expect(compile()).toMatchObject({ status: 2, stderr: expect.stringContaining("older than its sources") });

  write(PASS, Buffer.from(`${source}\nconst unused: number = "text";`, "latin1"));
  const started = node("toolkit/setup/start.js");
  expect([started.status, started.stdout]).toEqual([0, expect.stringContaining("1 passing")]);
  expect(started.stderr).toMatch(new RegExp(`Type errors:\\n${PASS}:\\d+:7: error TS2322`));
  await vi.waitUntil(() => staleParts(folder).length === 0, { timeout: 120_000 });

  const { terminal, round } = startWatch(join(folder, "dist/bin/runt.js"), folder);
  expect(await round()).toContain("1 passing");
  await terminal.waitFor((screen) => screen.includes("TS2322"));
  write(PASS, "not ( code");
  expect(await round()).toContain("the build failed");
  savePass('console.log("from the edited pass")');
  expect(await round()).toMatch(/rebuilding.*\+from the edited pass/s);
  terminal.type("\x03");
  expect(await terminal.exited).toBe(130);
});
