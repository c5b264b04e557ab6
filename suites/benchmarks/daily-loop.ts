import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { copyCheckout } from "../support/copy-checkout.js";
import { type Benchmark, execute, fastest, QUIET_ENV, ratio } from "./measure.js";

const PASS = "compiler/passes/optimize/collapse-control.ts";
const TRIES = 4;
/** Long enough for the check of types that follows a verdict. */
const THINKING_MILLISECONDS = 500;

/** From saving a pass, in a copy of this checkout, to the verdict of the core tests. */
export const dailyLoopBenchmark: Benchmark = {
  name: "daily-loop",
  async *run(folder) {
    copyCheckout(folder, ["suites", "runt.toml"]);
    const finishBuild = (): string => execute([process.execPath, "toolkit/setup/build.js", "--stale"], folder);
    let saves = 0;
    const afterSaving = async (verdict: () => unknown): Promise<number> => {
      let best = Number.POSITIVE_INFINITY;
      for (let count = 0; count < TRIES; count++) {
        finishBuild();
        await sleep(THINKING_MILLISECONDS);
        appendFileSync(join(folder, PASS), `\nObject.assign({}, { saves: ${saves++} });\n`);
        best = Math.min(best, await fastest(1, verdict));
      }
      finishBuild();
      return best;
    };
    const startUp = await fastest(10, () => execute([process.execPath, "-e", "0"], folder));
    const started = await afterSaving(() => execute(["npm", "start"], folder));
    yield ratio("a saved pass, to the end of npm start / node -e 0", started, startUp, { atMost: 25 });

    const argv = ["dist/bin/runt.js", "-i", "core", "-d", "--watch"];
    // As under npm start, the copy's own commands come first.
    const env = { ...QUIET_ENV, PATH: join(folder, ".cache", "bin") + delimiter + process.env.PATH };
    const watch = spawn(process.execPath, argv, { cwd: folder, env, stdio: ["ignore", "pipe", "inherit"] });
    const ended = once(watch, "exit");
    const nextVerdict = async (): Promise<void> => {
      let text = "";
      while (!text.includes(" remaining\n")) {
        const [chunk] = await Promise.race([once(watch.stdout, "data"), ended.then(() => [undefined])]);
        if (chunk === undefined) throw new Error(`the watch ended: ${text}`);
        text += chunk;
      }
      if (!text.includes(" 0 failing / 0 missing")) throw new Error(`the core tests failed: ${text}`);
    };
    try {
      await nextVerdict();
      const watched = await afterSaving(nextVerdict);
      yield ratio("a saved pass, to the verdict of --watch / node -e 0", watched, startUp, { atMost: 15 });
    } finally {
      watch.kill();
      await ended;
    }
  },
};
