import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { droppedCall } from "./dropped-call.js";

/** `@` stands where a stack trace would point. */
test.each([
  ["a()\r\n@Timer(f(1), ')')\r\nb()", true],
  ["x = 1 // await\n  tb.@Timer(1);", true],
  ["if (a) b(); else @Timer(1);", true],
  ["(0, tb.Timer)@(1);", true],
  ["const t = (0, tb.Timer)@(1);", false],
  ["await\n  @Timer(1);", false],
  ['f("http://a",\n  @Timer(1)\n);', false],
  ["const t = a ? b :\n  @Timer(1);", false],
  ["() => @Timer(1);", false],
  ["const w = event\n  .@wait();", false],
  ["@check(dut)\n  .catch(f);", false],
  ["return /* now */ @Timer(1);", false],
])("%j is dropped: %s", (marked, isDropped) => {
  const before = marked.split("@")[0].split("\n");
  const path = join(scratchFolder({ "a (b)/t.js": marked.replace("@", "") }), "a (b)/t.js");
  expect(droppedCall(`    at async f (${path}:${before.length}:${before.at(-1).length + 1})`) !== undefined).toBe(
    isDropped,
  );
});
