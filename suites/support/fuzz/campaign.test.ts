import { expect, test } from "vitest";
import { capture } from "../capture.js";
import { campaign } from "./campaign.js";

const run = (...argv) => capture(campaign, argv, { cwd: process.cwd(), env: process.env });

test("it reports how many seeds it checked", async () => {
  const { status, stdout } = await run("--from", "5", "--seeds", "3", "--icarus", "1", "--size", "1");
  expect(stdout).toMatch(
    /^1 seed, 1 through Icarus: 0 failures\n3 seeds, 1 through Icarus: 0 failures\npeak memory: [1-9]\d+ MB.*\n$/,
  );
  expect(status).toBe(0);
});

test("it refuses a count that is not a whole number", async () => {
  const { status, stderr } = await run("--seeds", "many");
  expect(stderr).toContain("whole number");
  expect(status).toBe(1);
});
