import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { openBrowser } from "../support/browser.js";
import { PseudoTerminal } from "../support/pseudo-terminal.js";
import { type Benchmark, commandPath, execute, type Figure, fastest } from "./measure.js";
import { shapedProgram } from "./shapes.js";

/** Each arm of the `par` shape prints as 19 lines, which makes about 7,800. */
const ARMS = 410;

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Undefined without Chromium. */
async function timeToOpen(file: string): Promise<number | undefined> {
  const browser = await openBrowser().catch(() => undefined);
  if (!browser) return undefined;
  try {
    const page = await browser.newPage();
    return await fastest(1, async () => {
      await page.goto(pathToFileURL(file).href);
      await page.waitForSelector(".added, .removed");
    });
  } finally {
    await browser.close();
  }
}

/** People feel these in milliseconds, so that is how they are given; Node's start-up, timed in the same run, is the scale. */
export const explorerBenchmark: Benchmark = {
  name: "explorer",
  async *run(folder) {
    writeFileSync(
      join(folder, "wide.futil"),
      execute([commandPath("calyx"), "-p", "none", "-m", "file"], folder, shapedProgram("par", ARMS)),
    );
    const startUp = await fastest(5, () => execute([process.execPath, "-e", "0"], folder));
    const figure = (name: string, value: number, atMost: number): Figure => ({
      name,
      value,
      unit: "ms",
      atMost,
      detail: `${(value / startUp).toFixed(2)} x node -e 0`,
    });
    const start = performance.now();
    const terminal = new PseudoTerminal([commandPath("calyx-pass-explorer"), "wide.futil"], {
      cwd: folder,
      width: 200,
      height: 50,
    });
    /** From a key to the first screen that shows its effect. */
    const react = (keys: string, wanted: Parameters<PseudoTerminal["waitFor"]>[0]): Promise<number> =>
      fastest(1, () => {
        terminal.type(keys);
        return terminal.waitFor(wanted);
      });
    const header = (): string => terminal.text.split("\n")[0];
    const isAt = (step: number) => (screen: string) => screen.startsWith(` ${step}/`) && !screen.includes("working…");
    try {
      await terminal.waitFor("component main");
      yield figure("first screen, 7,800 lines", performance.now() - start, 1000);
      await terminal.waitFor(/^ \d+\/\d+ [\w#-]+ │.*\n[\s\S]*│ *\d+ [-+] /);
      yield figure("the diff of the first pass that changes something", performance.now() - start, 2000);
      const [opensAt, steps] = header().split(/[ /]/, 3).slice(1).map(Number);
      await react("u".repeat(opensAt - 1), isAt(1));
      const [pauses, scrolls, undos]: number[][] = [[], [], []];
      for (let step = 1; step < steps; step++) {
        terminal.type("a");
        // `l` needs nothing from the compiler, so how soon it shows is how long the keys are held up.
        do {
          pauses.push(await react("l", (screen) => !screen.split("\n")[1].includes("│")));
          pauses.push(await react("l", (screen) => screen.split("\n")[1].includes("│")));
        } while (!isAt(step + 1)(terminal.text));
      }
      yield figure("longest wait for a key, through every pass", Math.max(...pauses), 300);
      await react("p", (screen) => /the program.* 1-47\/\d{4}/.test(screen));
      for (let row = 2; row < 40; row++) scrolls.push(await react("\x1b[B", () => header().includes(` ${row}-`)));
      yield figure("scrolling a line, median", median(scrolls), 30);
      await react("d", isAt(steps));
      for (let step = steps - 1; step >= 1; step--) undos.push(await react("u", isAt(step)));
      yield figure("undo, until the diff shows, median", median(undos), 30);
    } finally {
      terminal.kill();
    }
    execute([commandPath("calyx-pass-explorer"), "wide.futil", "--html", "wide.html"], folder);
    const page = join(folder, "wide.html");
    yield { name: "the page's size", value: statSync(page).size / 1e6, unit: "MB", atMost: 5 };
    const opening = await timeToOpen(page);
    if (opening !== undefined) yield figure("opening the page, until the diff shows", opening, 2000);
  },
};
