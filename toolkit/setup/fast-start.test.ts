import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT_ROOT } from "./project-root.js";

/** Says what V8 makes of the bytecode that the launcher offers it. */
const SPY = `const vm = require("node:vm");
  vm.Script = class extends vm.Script {
    constructor(...all) { super(...all); console.log("rejected:", this.cachedDataRejected); }
  };
  require(process.argv[1]);`;

test("V8 accepts the bytecode that the build saved", () => {
  const launcher = join(PROJECT_ROOT, "dist", "bin", "calyx.js");
  const { stdout } = spawnSync(process.execPath, ["-e", SPY, launcher], { encoding: "utf8", env: {} });
  expect(stdout).toBe("rejected: false\n");
});
