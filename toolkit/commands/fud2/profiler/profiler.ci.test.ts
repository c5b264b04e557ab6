import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test } from "vitest";
import { openBrowser } from "../../../../suites/support/browser.js";
import { capture } from "../../../../suites/support/capture.js";
import { calyxFiles } from "../../../../suites/support/programs.js";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { packageRoot } from "../../../host/files/package-root.js";
import { fud2 } from "../fud2.js";

const browser = await openBrowser();
afterAll(() => browser.close());

const run = (...argv) => capture(fud2, argv, { cwd: packageRoot() });

async function profile(program, data) {
  const folder = scratchFolder({});
  const { status } = await run(program, "-s", `sim.data=${data}`, "-o", join(folder, "p.svg"), "--dir", folder);
  expect(status).toBe(0);
  return (name) => join(folder, "profiler-out", name);
}

const profileExample = () => profile("docs/examples/scale.futil", "docs/examples/scale.json");

test("the scaled profile adds up to the cycles that the Verilog takes", async () => {
  const programs = ["suites/correctness", "suites/timing/totals"].flatMap(calyxFiles);
  for (const program of programs.filter((_, index) => index % Number(process.env.PROFILE_STRIDE ?? 4) === 0)) {
    const file = await profile(program, `${program}.data`);
    const counts = readFileSync(file("scaled-flame.folded"), "utf8").match(/[\d.]+$/gm) ?? [];
    const { stdout } = await run(program, "-s", `sim.data=${program}.data`, "--to", "dat", "--through", "icarus");
    expect.soft(counts.reduce((sum, count) => sum + Number(count), 0) / 1000, program).toBe(JSON.parse(stdout).cycles);
  }
});

test("a flame graph zooms and searches", async () => {
  const page = await browser.newPage({ viewport: { width: 1000, height: 400 } });
  await page.goto(pathToFileURL((await profileExample())("flat-flame.svg")).href);
  const box = (name) => page.locator(`[data-name="${name}"]`);
  // Less the outline.
  const width = async (name) => (await box(name).locator("rect").boundingBox()).width - 1;
  const before = await width("twice");
  await box("twice").locator("rect").click();
  expect([await width("twice"), await box("store").isVisible()]).toEqual([980, false]);
  await page.keyboard.press("/");
  await page.keyboard.type("TWICE");
  expect(await page.locator(".match").count()).toBe(1);
  expect(await page.locator("#status").textContent()).toBe(`${((100 * before) / 980).toFixed(1)}% matches`);
  await page.keyboard.press("Escape");
  expect([await width("twice"), await page.locator(".match").count()]).toEqual([expect.closeTo(before, 1), 0]);
});

test.each(["flat-flame.folded", "timeline_trace.pftrace"])("speedscope imports %s", async (name) => {
  const file = await profileExample();
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(packageRoot(), "node_modules/speedscope/dist/release/index.html")).href);
  await page.setInputFiles("input[type=file]", file(name));
  await page.getByText("Sandwich").click();
  await page.getByText("scale [times_four]").waitFor();
  expect(await page.getByText("twice", { exact: true }).count()).toBe(1);
});
