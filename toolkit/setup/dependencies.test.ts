import { expect, test } from "vitest";
import { scratchFolder } from "../../suites/support/scratch-folder.js";
import { stalePackages } from "./dependencies.js";

test("a package is stale when it is absent or in another version, unless absent and optional", () => {
  const packages = {
    "": { version: "1" },
    "node_modules/current": { version: "1" },
    "node_modules/old": { version: "2" },
    "node_modules/absent": { version: "1" },
    "node_modules/foreign": { version: "1", optional: true },
  };
  const root = scratchFolder({
    "package-lock.json": JSON.stringify({ packages }),
    "node_modules/current/package.json": '{"version":"1"}',
    "node_modules/old/package.json": '{"version":"1"}',
  });
  expect(stalePackages(root)).toEqual(["node_modules/old", "node_modules/absent"]);
});
