import { ok } from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { CompletionItem } from "vscode-languageserver";
import { printProgram } from "../../compiler/ir/print.js";
import { generateSystolic } from "../../toolkit/frontends/index.js";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { LanguageClient } from "../support/language-client.js";
import type { Benchmark, Figure } from "./measure.js";

const FILE = "design.futil";
const ROUNDS = 15;
const PUBLIC_DESIGN = join(packageRoot(), "../shared/conformance/cases/large/systolic-16.futil");

function median(name: string, times: number[], atMost: number): Figure {
  times.sort((a, b) => a - b);
  return {
    name,
    value: times[times.length >> 1],
    unit: "ms",
    atMost,
    detail: `the slowest took ${times.at(-1)?.toFixed(0)} ms`,
  };
}

export const editorBenchmark: Benchmark = {
  name: "editor",
  async *run(folder) {
    const isPublic = existsSync(PUBLIC_DESIGN);
    const text = isPublic
      ? readFileSync(PUBLIC_DESIGN, "utf8")
      : printProgram(generateSystolic({ top_length: 16, top_depth: 16, left_length: 16, left_depth: 16 }), "file");
    const client = new LanguageClient(folder);
    await client.initialize();
    await client.open(FILE, text);
    await client.diagnostics(FILE);
    const port = text.lastIndexOf(".write_en") + 1;
    const [broken, mended, completions]: number[][] = [[], [], []];
    const hasErrors = async (): Promise<boolean> =>
      (await client.diagnostics(FILE)).some(({ severity }) => severity === 1);
    for (let round = 0; round < ROUNDS; round++) {
      let start = performance.now();
      const position = client.edit(FILE, port, port, "w");
      const items = await client.ask<CompletionItem[]>("completion", FILE, { position });
      completions.push(performance.now() - start);
      ok(items.some(({ label }) => label === "write_en") && (await hasErrors()));
      broken.push(performance.now() - start);
      start = performance.now();
      client.edit(FILE, port, port + 1, "");
      ok(!(await hasErrors()));
      mended.push(performance.now() - start);
    }
    await client.stop();
    const design = isPublic ? "systolic-16" : "our own systolic array";
    yield median(`${design}: a keystroke to its error`, broken, 300);
    yield median(`${design}: a keystroke to the error's removal`, mended, 300);
    yield median(`${design}: a keystroke to its completions`, completions, 50);
  },
};
