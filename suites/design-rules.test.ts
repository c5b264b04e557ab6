/** The rules that the tools rely on, over every valid program here and every pass in the `all` alias. */
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { calyx } from "../toolkit/commands/calyx/command.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";
import {
  BUILT_IN,
  compile,
  emitVerilog,
  planSteps,
  printComponent,
  printProgram,
  readSource,
  runSteps,
} from "../toolkit/host/index.js";
import { capture } from "./support/capture.js";
import { validPrograms } from "./support/programs.js";
import { scratchFolder } from "./support/scratch-folder.js";

const cwd = packageRoot();
const steps = planSteps(BUILT_IN, { passes: ["all"] });
const programs = validPrograms();
const load = (path) => compile(readSource(join(cwd, path), path), [], { cwd });

function refuseChange() {
  throw new TypeError("a map in the program was changed");
}

/** Makes any later change to `root`, or to anything that it holds, throw. */
function deepFreeze(root) {
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== "object" || value === null || Object.isFrozen(value)) continue;
    if (value instanceof Map)
      for (const method of ["set", "delete", "clear"]) Object.defineProperty(value, method, { value: refuseChange });
    Object.freeze(value);
    for (const part of value instanceof Map ? value.values() : Object.values(value)) pending.push(part);
  }
  return root;
}

test("the rules have programs and passes to run on", () => {
  expect(programs).toContain(join("suites", "parsing", "control.futil"));
  expect(programs).not.toContain(join("suites", "errors", "loading", "cells.futil"));
  expect(steps.map(({ pass }) => pass.name)).toContain("tdcc");
});

describe("a program is an immutable value", () => {
  test.each(programs)("%s", (path) => {
    let before = deepFreeze(load(path));
    for (const step of steps) {
      const after = deepFreeze(runSteps(before, [step], { cwd }));
      const copies = [...after.components.values()].filter((component) => {
        const old = before.components.get(component.name);
        return old && old !== component && printComponent(old) === printComponent(component);
      });
      expect(
        copies.map(({ name }) => name),
        `${step.pass.name} copied components that it left alone`,
      ).toEqual([]);
      before = after;
    }
    expect(emitVerilog(before)).toContain("endmodule");
  });
});

describe("the text is the whole state", () => {
  test.each(programs)("%s", (path) => {
    const stages = [load(path)];
    const verilog = emitVerilog(runSteps(stages[0], steps, { cwd, afterPass: ({ after }) => stages.push(after) }));
    stages.forEach((stage, done) => {
      // The same text was read a step earlier, and compiled on through this step too.
      if (stage === stages[done - 1]) return;
      const name = done === 0 ? "as loaded" : `after ${steps[done - 1].pass.name}`;
      const text = printProgram(stage, "project");
      const reread = compile({ name, text }, [], { cwd });
      expect(printProgram(reread, "project"), name).toBe(text);
      expect(emitVerilog(runSteps(reread, steps.slice(done), { cwd })), name).toBe(verilog);
    });
  });
});

describe("commands are functions", () => {
  test("the same input gives the same bytes, whatever ran before and from whichever folder", async () => {
    const run = (path, folder) =>
      capture(calyx, [join(cwd, path), "-p", "all", "-b", "verilog"], { cwd: folder, env: {} });
    const first = new Map();
    for (const path of programs) first.set(path, await run(path, cwd));
    const elsewhere = scratchFolder();
    const again = await Promise.all(programs.toReversed().map(async (path) => [path, await run(path, elsewhere)]));
    for (const [path, result] of again) {
      expect(result.status, `${path}\n${result.stderr}`).toBe(0);
      expect(result, path).toEqual(first.get(path));
    }
  });
});
