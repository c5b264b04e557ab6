/** The page that `--html` writes, in Chromium. */
import { statSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { shapedProgram } from "../../../../suites/benchmarks/shapes.js";
import { openBrowser } from "../../../../suites/support/browser.js";
import { capture } from "../../../../suites/support/capture.js";
import { DATA, FAULTS } from "../../../../suites/support/example-design.js";
import { VIEWS_DESIGN } from "../../../../suites/support/explorer-design.js";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { calyx } from "../../calyx/command.js";
import { explorer } from "../command.js";

const browser = await openBrowser();
afterAll(() => browser.close());

/** Any request, dialog or error on the page fails the test. */
async function open(argv, { design = VIEWS_DESIGN, hash = "", status = 0 } = {}) {
  const cwd = scratchFolder({ "<b>d.futil": design, "d.json": DATA, "faults.mjs": FAULTS });
  expect((await capture(explorer, ["<b>d.futil", "--html", "p.html", ...argv], { cwd })).status).toBe(status);
  const url = pathToFileURL(join(cwd, "p.html")).href;
  const page = await browser.newPage({ offline: true, colorScheme: "light" });
  const surprises = [];
  page.on("request", (request) => request.url().startsWith(url) || surprises.push(request.url()));
  for (const event of ["dialog", "pageerror", "console"])
    page.on(event, (what) => surprises.push(String(what.text?.() ?? what)));
  onTestFinished(async () => {
    await page.close();
    expect(surprises).toEqual([]);
  });
  await page.goto(url + hash);
  const texts = (selector) => page.locator(selector).allTextContents();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  return { page, texts, press, cwd, url, step: () => page.textContent("section h2") };
}

test("lists the passes, shows their diffs, and links to each", async () => {
  const { page, texts, press, step, url } = await open([
    "-p",
    "well-formed",
    "-p",
    "papercut",
    "-p",
    "go-insertion",
    "-p",
    "clk-insertion",
  ]);
  expect(await step()).toBe("go-insertion");
  expect((await texts(".passes li")).slice(0, 2)).toEqual(["▸ 2 quiet passes", "go-insertion+14 −14"]);
  expect(await texts(".added")).toContain("      b.in = set_b[go] ? 8'd5;");
  expect(await texts(".added .number")).toContain("8'd5");
  await press("v");
  expect(await texts(".row:has-text('b.in = 8') .text")).toEqual([
    "      b.in = 8'd5;",
    "      b.in = set_b[go] ? 8'd5;",
  ]);
  await page.click("text=2 quiet passes");
  await page.click(".passes >> text=papercut");
  await expect.poll(step).toBe("papercut");
  await press("A", "a");
  expect([await step(), page.url()]).toEqual(["clk-insertion", `${url}#pass=clk-insertion&split=1`]);
  await page.reload();
  expect([await step(), await page.locator(".split").count()]).toEqual(["clk-insertion", 1]);
  await page.goBack();
  await expect.poll(step).toBe("go-insertion");
  await press("e");
  expect(await texts("footer")).toEqual(["calyx '<b>d.futil' -p well-formed -p papercut"]);
});

test("has the filter, search, remarks, schedule, plot and Verilog, in light and dark; text stays text", async () => {
  const { page, texts, press } = await open(["--data", "d.json"], { hash: "#pass=static-promotion" });
  expect((await texts("aside li"))[0]).toMatch(/^not promoted: the latency of div is unknown.*<b>d.futil:17/);
  expect((await texts(".text")).join("\n")).toContain('"</script><img src=x onerror=alert(1)><!--"');
  expect([await texts("h1"), await page.locator("img").count()]).toEqual([["<b>d.futil"], 0]);
  expect(await texts(".text:has-text('std_div_pipe')")).toEqual([]);
  await press("/", ..."div_pipe", "Enter", "w");
  expect([await texts(".cursor .found"), await texts("footer")]).toEqual([
    ["div_pipe"],
    ["This line is from the source file."],
  ]);
  await press("S");
  expect(await page.getAttribute(".statement:has([title=sum]) .bar", "title")).toBe("cycle 1");
  await press("P");
  expect(await page.locator(".charts svg").count()).toBe(4);
  expect((await texts("tbody tr:first-child .value")).slice(1)).toEqual(["5", "16", "0"]);
  expect(await texts("tr.current .less .delta")).toEqual([expect.stringMatching(/^−\d/)]);
  await press("V");
  expect(await texts(".text")).toContain("module main (");
  await press("p");
  await page.selectOption("select", "idle");
  expect((await texts(".text")).filter((line) => /component \w+\(/.test(line))).toEqual([
    expect.stringContaining("idle"),
  ]);
  const isLight = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor === "rgb(255, 255, 255)");
  expect(await isLight()).toBe(true);
  await page.emulateMedia({ colorScheme: "dark" });
  expect(await isLight()).toBe(false);
  await press("t");
  expect(await isLight()).toBe(true);
});

test("opens at a wrong result, ends at a failure, and compares two pipelines", async () => {
  const argv = [
    "--plugin",
    "faults.mjs",
    "-p",
    "off-by-one",
    "-p",
    "wire-inliner",
    "--data",
    "d.json",
    "--against",
    "-p papercut",
  ];
  const { texts, press, step } = await open(argv, { status: 1 });
  expect([await step(), (await texts("main"))[0]]).toEqual([
    "off-by-one",
    expect.stringMatching(/first wrong write.*12 vs 13/s),
  ]);
  await press("o");
  expect([await texts(".removed"), await texts(".added")]).toEqual([["      b.in = 8'd6;"], ["      b.in = 8'd5;"]]);
  await press("c", "a");
  expect([await step(), (await texts("main"))[0]]).toEqual(["wire-inliner", expect.stringMatching(/^error: /)]);
});

test("a large program's page is small, and its differences add up to what the compiler prints", async () => {
  const { page, texts, press, cwd } = await open([], {
    design: shapedProgram("par", 30),
    hash: "#pass=(end)&view=program",
  });
  const whole = async (...flags) => (await capture(calyx, ["<b>d.futil", "-m", "file", ...flags], { cwd })).stdout;
  expect(statSync(join(cwd, "p.html")).size).toBeLessThan((await whole("--dump-ir")).length / 2);
  const expected = (await whole())
    .replace(/^import .*\n/gm, "")
    .trimEnd()
    .split("\n");
  expect((await texts(".text")).length).toBeLessThan(expected.length / 2);
  await press("End");
  await page.waitForSelector(`.oldNumber[data-number="${expected.length}"]`);
  for (const block of await page.locator(".block").all()) {
    await block.evaluate((each) => each.scrollIntoView());
    await block.locator(".row").first().waitFor();
  }
  expect(await texts(".text")).toEqual(expected);
});
