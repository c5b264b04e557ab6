/**
 * A stand-in for the Rust compiler's release build, which the tests cannot count on. It compiles with our passes, but
 * has that compiler's command line and aliases, refuses what it is known to refuse, and writes Verilog with its traits.
 */
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { CompileError, fail } from "../../../compiler/diagnostics/diagnostic.js";
import { printProgram } from "../../../compiler/ir/print.js";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import { planSteps } from "../../../compiler/plan.js";
import { compile, emitVerilog } from "../../../toolkit/host/compiling/on-disk.js";
import { loadRegistry } from "../../../toolkit/host/compiling/plugins.js";
import { loadingRefusal, loweringRefusal } from "./refusals.js";
import { passHelp, rustRegistry } from "./registry.js";
import { asRustWrites } from "./verilog.js";

const list = (short: string) => ({ type: "string", short, multiple: true }) as const;
const FLAGS = {
  pass: list("p"),
  "disable-pass": list("d"),
  "extra-opt": list("x"),
  insertions: list("i"),
  "lib-path": list("l"),
  backend: { type: "string", short: "b" },
  mode: { type: "string", short: "m" },
  synthesis: { type: "boolean" },
  nested: { type: "boolean" },
  "disable-verify": { type: "boolean" },
} as const;

/** The launcher that install.ts writes gives the library's folder and, for a faulty build, a plugin. */
async function run([library, plugin, ...args]: string[]): Promise<string> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const cwd = process.cwd();
  const registry = rustRegistry(plugin ? await loadRegistry([plugin], cwd) : BUILT_IN);
  const [name] = positionals;
  if (name === "pass-help") return passHelp(registry);
  const text = readFileSync(name ?? 0, "utf8");
  const { pass: passes, "disable-pass": disabled, "extra-opt": options, insertions } = flags;
  const steps = planSteps(registry, { passes, disabled, options, insertions });
  const isLowered = steps.some(({ pass }) => pass.name === "wire-inliner");
  const refusal = loadingRefusal(text) ?? (isLowered ? loweringRefusal(text) : undefined);
  if (refusal) fail(refusal);
  // An attribute that it does not know has no effect.
  const source = { name: name ?? "<stdin>", text: text.replaceAll('<"early_done"=1>', "") };
  const program = compile(source, steps, { cwd, libraries: flags["lib-path"] ?? [library] });
  if (flags.backend !== "verilog") return printProgram(program, flags.mode === "file" ? "file" : "project");
  const { synthesis, nested, "disable-verify": disableVerify } = flags;
  return asRustWrites(emitVerilog(program, { synthesis, nested, disableVerify }));
}

run(process.argv.slice(2)).then(
  (output) => process.stdout.write(output),
  (problem) => {
    const isError = problem instanceof CompileError;
    process.stderr.write(isError ? `Error: ${problem.message}\n` : `thread 'main' panicked: ${problem.message}\n`);
    process.exitCode = isError ? 1 : 101;
  },
);
