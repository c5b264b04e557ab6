import { expect, test } from "vitest";
import { readConfig } from "../toolkit/commands/runt/pick/config.js";
import { pickTests } from "../toolkit/commands/runt/pick/pick-tests.js";
import { findTarget } from "../toolkit/commands/runt/pick/target.js";
import { openExecutor } from "../toolkit/commands/runt/run/open-executor.js";
import { plainWords } from "../toolkit/commands/runt/run/plain-words.js";
import { TestOutput } from "../toolkit/commands/runt/run/test-output.js";
import { packageRoot } from "../toolkit/host/files/package-root.js";

const root = packageRoot();
const suites = readConfig(root, ".", expect.unreachable);

test("no core suite needs a shell", () => {
  const core = suites.filter(({ name }) => name.includes("core"));
  expect(core.filter(({ command }) => !plainWords(command, "t.futil", []))).toEqual([]);
});

test("half of the core tests, and a tenth of the others, print the same in a warm worker as in a process", {
  timeout: 1_800_000,
}, async () => {
  const { tests } = await pickTests(suites, findTarget([], root), {}, expect.unreachable);
  const executors = [true, false].map((usesWorkers) => openExecutor(root, process.env, usesWorkers));
  const outcome = async (executor, each) => {
    const output = new TestOutput(2 ** 26, expect.unreachable);
    const status = await executor.execute(each, { output, stop: new AbortController().signal });
    return [status, ...["stdout", "stderr"].map((stream) => output.bytes(stream).toString("latin1"))];
  };
  // The others run a simulator, and differ only in their programs.
  const queue = tests.filter(({ name }, index) => index % (name.includes("[core]") ? 2 : 10) === 0).values();
  const lane = async () => {
    for (const each of queue) {
      const [warm, cold] = await Promise.all(executors.map((executor) => outcome(executor, each)));
      expect(warm, each.name).toEqual(cold);
    }
  };
  await Promise.all([lane(), lane()]).finally(() => Promise.all(executors.map((executor) => executor.close())));
});
