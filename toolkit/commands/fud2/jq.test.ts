import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { capture } from "../../../suites/support/capture.js";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { fud2 } from "./fud2.js";

const HUGE = 2n ** 4096n - 1n;
const RESULTS = `{"cycles": 3, "memories": {"m": [${HUGE}, -9007199254740993, 1.0]}}`;
const MEMORIES = `{\n  "m": [\n    ${HUGE},\n    -9007199254740993,\n    1.0\n  ]\n}\n`;

function filter(setting, files = {}) {
  const cwd = scratchFolder({ "r.json": RESULTS, "bin/.keep": "", ...files });
  if (files["bin/jq"]) chmodSync(join(cwd, "bin", "jq"), 0o755);
  return capture(fud2, ["r.json", "--to", "jq", "-s", setting], { cwd, env: { PATH: join(cwd, "bin") } });
}

test("with no jq installed, numbers of any width come through exactly", async () => {
  expect(await filter("jq.expr=.memories")).toEqual({ status: 0, stdout: MEMORIES, stderr: "" });
});

test("a jq that would round them is passed over, and the filter may be in a file", async () => {
  const files = { "bin/jq": "#!/bin/sh\necho jq-1.6", "f.jq": "\ufeff# results\r\n.memories\r\n" };
  expect((await filter("jq.file=f.jq", files)).stdout).toBe(MEMORIES);
});

test("a filter that fails after some output is an error", async () => {
  expect(await filter("jq.expr=.cycles, .cycles.x")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/jq failed with status 5\n.*Cannot index number/),
  });
});
