import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { CompileError, error, fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../../compiler/diagnostics/render.js";
import { increment, memoized } from "../../../../compiler/ir/collections.js";
import { expandAliases } from "../../../../compiler/plan.js";
import { PassCrash } from "../../../../compiler/run.js";
import { singlePassFlags } from "../../../host/compiling/flag-words.js";
import { writeFile } from "../../../host/files/write-output.js";
import { alignLines, type DiffLine } from "../../../terminal/diff/diff-texts.js";
import { builtInCompiler } from "./built-in-compiler.js";
import {
  type Engine,
  type EngineSettings,
  ExplorerError,
  type Focus,
  type Outcome,
  type Overview,
  type Path,
  type Summary,
} from "./engine.js";
import { otherCompiler } from "./other-compiler.js";
import type { Outcomes } from "./outcomes.js";
import { countsIn, modulesOf, textOf } from "./stage-text.js";
import type { Compiler, Stage } from "./stages.js";

function openCompiler(settings: EngineSettings): Promise<Compiler> {
  return settings.executable === undefined ? builtInCompiler(settings) : otherCompiler(settings, settings.executable);
}

function messageOf(problem: unknown): string {
  if (problem instanceof CompileError) return renderDiagnostics(problem.diagnostics);
  if (problem instanceof PassCrash) return renderDiagnostics([error(problem.message)]);
  if (problem instanceof ExplorerError) return problem.message;
  return renderDiagnostics([error(`internal error: ${problem instanceof Error ? problem.message : problem}`)]);
}

function explain(problem: unknown): never {
  throw new ExplorerError(messageOf(problem));
}

/** An engine in this thread. Stages are immutable, so every one that was ever reached is kept, and undo costs nothing. */
export class LocalEngine implements Engine {
  private opened?: Promise<Compiler>;
  private outcomes?: Outcomes;
  private readonly stages = new Map<string, Promise<Stage>>();
  private readonly diffs = new Map<string, Promise<readonly DiffLine[]>>();

  constructor(private readonly settings: EngineSettings) {}

  private get compiler(): Promise<Compiler> {
    this.opened ??= openCompiler(this.settings).catch(explain);
    return this.opened;
  }

  private stage(path: Path): Promise<Stage> {
    return memoized(this.stages, path.join(" "), async () => {
      const compiler = await this.compiler;
      return path.length === 0
        ? compiler.source
        : compiler.advance(await this.stage(path.slice(0, -1)), path).catch(explain);
    });
  }

  async open(): Promise<Overview> {
    const { registry, source } = await this.compiler;
    const { passes = ["all"], disabled = [], data } = this.settings;
    try {
      const unwanted = new Set(expandAliases(registry, disabled));
      const plan = expandAliases(registry, passes).filter((pass) => !unwanted.has(pass));
      if (data !== undefined)
        this.outcomes = new (await import("./outcomes.js")).Outcomes(source.program(), data, this.settings);
      return {
        plan: plan.map(({ name }) => name),
        knownPasses: [...registry.passes.keys()].sort(),
        components: [...source.components.keys()],
      };
    } catch (problem) {
      return explain(problem);
    }
  }

  async components(path: Path): Promise<readonly string[]> {
    return [...(await this.stage(path)).components.keys()];
  }

  async text(path: Path, focus: Focus): Promise<string> {
    return textOf(await this.stage(path), focus);
  }

  diff(path: Path, focus: Focus): Promise<readonly DiffLine[]> {
    return memoized(this.diffs, `${focus} ${path.join(" ")}`, async () => {
      const [before, after] = [await this.text(path.slice(0, -1), focus), await this.text(path, focus)];
      return before === after ? [] : alignLines(before, after);
    });
  }

  async summary(path: Path, focus: Focus): Promise<Summary> {
    const before = countsIn(await this.text(path.slice(0, -1), focus));
    try {
      const lines = await this.diff(path, focus);
      const count = (kind: DiffLine["kind"]): number =>
        lines.reduce((sum, line) => sum + (line.kind === kind ? 1 : 0), 0);
      const after = lines.length === 0 ? before : countsIn(await this.text(path, focus));
      return {
        milliseconds: (await this.stage(path)).milliseconds,
        added: count("added"),
        removed: count("removed"),
        before,
        after,
      };
    } catch (problem) {
      return { failure: messageOf(problem), milliseconds: 0, added: 0, removed: 0, before, after: before };
    }
  }

  async touches(path: Path, focus: Focus, pattern: string): Promise<boolean> {
    const expression = new RegExp(pattern);
    return (await this.writtenLines(path, focus)).some(({ text }) => expression.test(text));
  }

  /** The lines that a pass adds or removes, leaving out those that it only moves. */
  private async writtenLines(path: Path, focus: Focus): Promise<DiffLine[]> {
    const changed = (await this.diff(path, focus)).filter(({ kind }) => kind !== "same");
    const surplus = new Map<string, number>();
    for (const { kind, text } of changed) increment(surplus, text.trim(), kind === "added" ? 1 : -1);
    return changed.filter(({ text }) => surplus.get(text.trim()) !== 0);
  }

  async verilog(path: Path, focus: Focus): Promise<string> {
    const stage = await this.stage(path);
    return modulesOf(await (await this.compiler).verilog(stage, path).catch(explain), stage, focus);
  }

  /** Follows the line back through each diff, and through a pass that only moved or indented it. */
  async blame(path: Path, focus: Focus, line: number): Promise<number> {
    let number = line;
    for (let length = path.length; length > 0; length--) {
      const lines = await this.diff(path.slice(0, length), focus);
      const index = lines.findIndex(({ newNumber }) => newNumber === number);
      if (index < 0) continue;
      const distance = (other: DiffLine): number => Math.abs((other.oldNumber ?? 0) - number);
      const twins = lines.filter(({ kind, text }) => kind === "removed" && text.trim() === lines[index].text.trim());
      const earlier = lines[index].oldNumber ?? twins.sort((a, b) => distance(a) - distance(b))[0]?.oldNumber;
      if (earlier === undefined) return length;
      number = earlier;
    }
    return 0;
  }

  async outcome(path: Path): Promise<Outcome> {
    const stage = await this.stage(path);
    try {
      return (await this.outcomes?.of(stage.program())) ?? { differences: [], obstacle: "there is no data" };
    } catch (problem) {
      return { differences: [], obstacle: messageOf(problem).split("\n")[0] };
    }
  }

  async saveTest(path: Path, file: string): Promise<readonly string[]> {
    const { cwd, options, plugins } = this.settings;
    const [compiler, earlier, pass] = [await this.compiler, path.slice(0, -1), path[path.length - 1]];
    const stem = file.replace(/\.futil$/, "");
    const names = [`${stem}.futil`, `${stem}.expect`];
    const flags = singlePassFlags(pass, plugins, options);
    try {
      const taken = names.find((name) => existsSync(resolve(cwd, name)));
      if (taken) fail(`${taken} exists already`, undefined, { help: "choose another name" });
      const text = `// ${flags.join(" ")}\n${await compiler.fileText(await this.stage(earlier), earlier)}`;
      const contents = [text, await compiler.runTest({ name: names[0], text }, pass)];
      for (const [index, name] of names.entries()) writeFile(name, contents[index], cwd);
      return names;
    } catch (problem) {
      return explain(problem);
    }
  }

  async close(): Promise<void> {
    this.stages.clear();
    this.diffs.clear();
  }
}
