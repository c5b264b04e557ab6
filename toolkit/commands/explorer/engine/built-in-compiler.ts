/** Stages from our compiler, in process. */
import type { Remark } from "../../../../compiler/diagnostics/remark.js";
import { printComponent, printProgram } from "../../../../compiler/ir/print.js";
import type { Program } from "../../../../compiler/ir/program.js";
import { planSteps } from "../../../../compiler/plan.js";
import { compile, emitVerilog, runSteps } from "../../../host/compiling/on-disk.js";
import { loadRegistry } from "../../../host/compiling/plugins.js";
import type { EngineSettings, Path } from "./engine.js";
import { loadSource } from "./load-source.js";
import type { Compiler, Stage } from "./stages.js";

export async function builtInCompiler(engineSettings: EngineSettings): Promise<Compiler> {
  const { cwd, libraries, options, plugins } = engineSettings;
  const registry = await loadRegistry(plugins, cwd);
  const stepsOf = (passes: Path) => planSteps(registry, { passes, options });
  const settings = { cwd, libraries, primitives: registry.primitives };
  const stageOf = (program: Program, milliseconds: number, before?: Stage, remarks: readonly Remark[] = []): Stage => {
    const entries = [...program.components.values()].map((component) => {
      const kept =
        before?.program().components.get(component.name) === component
          ? before.components.get(component.name)
          : undefined;
      return [component.name, kept ?? { text: printComponent(component), isImported: component.isImported }] as const;
    });
    return {
      components: new Map(entries),
      milliseconds,
      totalMilliseconds: milliseconds + (before?.totalMilliseconds ?? 0),
      remarks,
      program: () => program,
    };
  };
  stepsOf(["none"]);
  const filesRead = new Set<string>();
  const source = loadSource(engineSettings, filesRead, registry.primitives);
  return {
    registry,
    source: stageOf(source, 0),
    files: [...filesRead],
    advance: async (before, path) => {
      const steps = stepsOf(path.slice(-1));
      const remarks: Remark[] = [];
      const start = performance.now();
      const after = runSteps(before.program(), steps, { ...settings, onRemark: (remark) => remarks.push(remark) });
      return stageOf(after, performance.now() - start, before, remarks);
    },
    verilog: async (stage) => emitVerilog(stage.program(), { disableVerify: true }),
    fileText: async (stage) => printProgram(stage.program(), "file"),
    runTest: async (test, pass) => printProgram(compile(test, stepsOf([pass]), settings), "file"),
  };
}
