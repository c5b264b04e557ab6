import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../suites/support/scratch-folder.js";
import { ProgramFeed } from "./program-feed.js";

function namedPipe() {
  const path = join(scratchFolder(), "pipe");
  execFileSync("mkfifo", [path]);
  return path;
}

test("a reader that comes late gets the parts and the rest, but only of a program that starts with them", async () => {
  const path = namedPipe();
  const feed = new ProgramFeed(path, () => false);
  void feed.write(Buffer.from("one "));
  void feed.write(Buffer.from("two "));
  expect([feed.complete("one too three"), feed.complete("one"), feed.complete("one two three")]).toEqual([
    false,
    false,
    true,
  ]);
  void feed.end();
  void feed.write(Buffer.from("four"));
  expect(await readFile(path, "latin1")).toBe("one two three");
});

test("it ends though the simulator died before it opened the pipe", async () => {
  let polls = 0;
  const feed = new ProgramFeed(namedPipe(), () => ++polls === 3);
  await feed.write(Buffer.from("one"));
  await feed.end();
  expect(polls).toBe(3);
});
