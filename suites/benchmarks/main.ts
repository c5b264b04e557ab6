import { CompileError } from "../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { inTemporaryFolder, temporaryRoot } from "../../toolkit/host/files/temporary-folder.js";
import { compilerBenchmark, largeDesignsBenchmark } from "./compiler.js";
import { dailyLoopBenchmark } from "./daily-loop.js";
import { debuggerBenchmark } from "./debugger.js";
import { editorBenchmark } from "./editor.js";
import { explorerBenchmark } from "./explorer.js";
import { flagCompareBenchmark } from "./flag-compare.js";
import { generatedBenchmark } from "./generated.js";
import { interpreterBenchmark } from "./interpreter.js";
import type { Benchmark, Figure } from "./measure.js";
import { comparePeer } from "./peer.js";
import { runtBenchmark } from "./runt.js";
import { testbenchBenchmark } from "./testbench.js";
import { testbenchStartBenchmark } from "./testbench-start.js";

const BENCHMARKS: readonly Benchmark[] = [
  compilerBenchmark,
  generatedBenchmark,
  interpreterBenchmark,
  debuggerBenchmark,
  editorBenchmark,
  explorerBenchmark,
  runtBenchmark,
  dailyLoopBenchmark,
  testbenchBenchmark,
  testbenchStartBenchmark,
  flagCompareBenchmark,
  largeDesignsBenchmark,
];

function row({ name, value, unit, atLeast, atMost, detail }: Figure): string {
  const isMet = value >= (atLeast ?? value) && value <= (atMost ?? value);
  const bound = atLeast === undefined ? atMost !== undefined && `at most ${atMost}` : `at least ${atLeast}`;
  const verdict = bound ? `${isMet ? "meets" : "MISSES"} ${bound}` : "";
  return `  ${name.padEnd(58)} ${`${value.toFixed(value < 100 ? 2 : 0)} ${unit}`.padStart(10)}  ${verdict.padEnd(20)} ${detail ?? ""}`.trimEnd();
}

const wanted = process.argv.slice(2);
if (wanted[0] === "peer") {
  try {
    // npm runs a script in the package's root, and says where it was itself started.
    for await (const line of comparePeer(wanted.slice(1), process.env.INIT_CWD ?? process.cwd())) console.log(line);
  } catch (problem) {
    if (!(problem instanceof CompileError)) throw problem;
    process.stderr.write(renderDiagnostics(problem.diagnostics));
    process.exitCode = 1;
  }
  process.exit();
}
const unknown = wanted.find((name) => !BENCHMARKS.some((benchmark) => benchmark.name === name));
if (unknown !== undefined) {
  console.error(
    `error: there is no benchmark named ${unknown}; the choices are ${BENCHMARKS.map(({ name }) => name).join(", ")} and peer`,
  );
  process.exit(1);
}
for (const benchmark of BENCHMARKS.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
  console.log(benchmark.name);
  await inTemporaryFolder("calyx-bench", temporaryRoot(process.env), async (folder) => {
    for await (const figure of benchmark.run(folder)) console.log(row(figure));
  });
}
