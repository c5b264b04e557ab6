import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { describeFileError } from "./describe-file-error.js";
import { writeAtomically } from "./write-atomically.js";

test("replaces a file whole, keeps its mode and leaves no draft", () => {
  const folder = scratchFolder({ out: "old" });
  const path = join(folder, "out");
  fs.chmodSync(path, 0o751);
  const reader = fs.openSync(path, "r");
  writeAtomically(path, Uint8Array.of(0xff, 0));
  expect(fs.readFileSync(reader, "utf8")).toBe("old");
  fs.closeSync(reader);
  expect([...fs.readFileSync(path)]).toEqual([0xff, 0]);
  expect(fs.statSync(path).mode & 0o777).toBe(0o751);
  expect(fs.readdirSync(folder)).toEqual(["out"]);
});

test.each(["present", "absent"])("writes through a link to a file that is %s", (name) => {
  const folder = scratchFolder({ "real/present": "old" });
  fs.symlinkSync(`real/${name}`, join(folder, "link"));
  writeAtomically(join(folder, "link"), "new");
  expect(fs.lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
  expect(fs.readFileSync(join(folder, "real", name), "utf8")).toBe("new");
});

test("writes to a device in place", () => {
  writeAtomically("/dev/null", "text");
  expect(fs.statSync("/dev/null").isCharacterDevice()).toBe(true);
});

test("appends to a descriptor that was opened for appending", () => {
  const path = join(scratchFolder({ log: "first\n" }), "log");
  const descriptor = fs.openSync(path, "a");
  writeAtomically(`/dev/fd/${descriptor}`, "second\n");
  fs.closeSync(descriptor);
  expect(fs.readFileSync(path, "utf8")).toBe("first\nsecond\n");
});

test.each([
  ["folder", "it is a folder"],
  ["absent/out", "no such file or directory"],
  ["loop", "too many symbolic links encountered"],
])("refuses %s", (name, cause) => {
  const folder = scratchFolder({ "folder/file": "" });
  fs.symlinkSync("loop", join(folder, "loop"));
  const attempt = () => {
    try {
      return writeAtomically(join(folder, name), "text");
    } catch (error) {
      return describeFileError(error);
    }
  };
  expect(attempt()).toBe(cause);
  expect(fs.readdirSync(folder).sort()).toEqual(["folder", "loop"]);
});
