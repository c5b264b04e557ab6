import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { CompileError, type Diagnostic, error, fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { positionOf } from "../../../../compiler/diagnostics/position.js";
import type { Remark } from "../../../../compiler/diagnostics/remark.js";
import { renderDiagnostics } from "../../../../compiler/diagnostics/render.js";
import { increment, lookUp, memoized } from "../../../../compiler/ir/collections.js";
import { expandAliases, planSteps, type Registry } from "../../../../compiler/plan.js";
import { PassCrash } from "../../../../compiler/run.js";
import { singlePassFlags } from "../../../host/compiling/flag-words.js";
import { stackNotes } from "../../../host/compiling/source-stack.js";
import { writeFile } from "../../../host/files/write-output.js";
import { alignLines, type DiffLine } from "../../../terminal/diff/diff-texts.js";
import { earlierLine } from "../earlier-line.js";
import { builtInCompiler } from "./built-in-compiler.js";
import {
  ALL_COMPONENTS,
  type Change,
  type ComponentName,
  type Engine,
  type EngineSettings,
  ExplorerError,
  type Focus,
  type Hardware,
  isInFocus,
  type Outcome,
  type Overview,
  type Path,
  type PlacedRemark,
  type Schedule,
  type Summary,
  type WrongWriteReport,
} from "./engine.js";
import { hardwareOf } from "./hardware.js";
import { otherCompiler } from "./other-compiler.js";
import type { Outcomes } from "./outcomes.js";
import { statementsOf, withEstimates } from "./schedule.js";
import { countsIn, inFocus, modulesOf, textOf } from "./stage-text.js";
import type { Compiler, Stage } from "./stages.js";

function openCompiler(settings: EngineSettings): Promise<Compiler> {
  return settings.executable === undefined ? builtInCompiler(settings) : otherCompiler(settings, settings.executable);
}

function messageOf(problem: unknown, cwd = "."): string {
  if (problem instanceof CompileError) {
    // The parser's warnings come along with its error, and may stand before it.
    const rank = ({ severity }: Diagnostic): number => Number(severity !== "error");
    return renderDiagnostics(problem.diagnostics.toSorted((a, b) => rank(a) - rank(b)));
  }
  if (problem instanceof PassCrash)
    return renderDiagnostics([error(problem.message, undefined, { related: stackNotes(problem, cwd) })]);
  if (problem instanceof ExplorerError) return problem.message;
  return renderDiagnostics([error(`internal error: ${problem instanceof Error ? problem.message : problem}`)]);
}

function explain(problem: unknown, cwd?: string): never {
  throw new ExplorerError(messageOf(problem, cwd));
}

function sizeOf(diff: readonly DiffLine[]): Change {
  const count = (kind: DiffLine["kind"]): number => diff.reduce((sum, line) => sum + Number(line.kind === kind), 0);
  return { added: count("added"), removed: count("removed") };
}

function diffOf(before: string, after: string): DiffLine[] {
  return before === after ? [] : alignLines(before, after);
}

const MOST_QUOTED = 200;

function placed({ kind, component, message, span }: Remark): PlacedRemark {
  if (!span) return { kind, component, message };
  const { line, column } = positionOf(span);
  const start = span.start - (column > MOST_QUOTED / 2 ? 0 : column - 1);
  const [text] = span.file.text.slice(start, start + MOST_QUOTED).split(/[\r\n]/);
  return { kind, component, message, place: { file: span.file.name, line, text: text.trim() } };
}

/** A plugin's alias that does not expand is an error only for those who name it. */
function aliasesOf(registry: Registry): Map<string, Path> {
  const aliases = new Map<string, Path>();
  for (const alias of registry.aliases.keys()) {
    try {
      aliases.set(
        alias,
        expandAliases(registry, [alias]).map(({ name }) => name),
      );
    } catch (problem) {
      if (!(problem instanceof CompileError)) throw problem;
    }
  }
  return aliases;
}

/** An engine in this thread. Stages are immutable, so every one that was ever reached is kept, and undo costs nothing. */
export class LocalEngine implements Engine {
  private opened?: Promise<Compiler>;
  private outcomes?: Outcomes;
  private readonly stages = new Map<string, Promise<Stage>>();
  private readonly diffs = new Map<string, Promise<readonly DiffLine[]>>();
  /** Most passes leave two pipelines as they were, and so their difference too. */
  private lastComparison?: { readonly texts: readonly string[]; readonly diff: readonly DiffLine[] };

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
        : compiler
            .advance(await this.stage(path.slice(0, -1)), path)
            .catch((problem) => explain(problem, this.settings.cwd));
    });
  }

  async open(): Promise<Overview> {
    const { registry, source, written, files } = await this.compiler;
    const { passes, disabled, insertions, data } = this.settings;
    try {
      const plan = planSteps(registry, { passes, disabled, insertions });
      if (data !== undefined)
        this.outcomes = new (await import("./outcomes.js")).Outcomes(written ?? source.program(), data, this.settings);
      return {
        plan: plan.map(({ pass }) => pass.name),
        aliases: aliasesOf(registry),
        files,
        knownPasses: new Map(
          [...registry.passes.keys()].sort().map((name) => [name, lookUp(registry.passes, name).summary]),
        ),
        components: [...source.components.keys()],
      };
    } catch (problem) {
      return explain(problem);
    }
  }

  async components(path: Path): Promise<readonly ComponentName[]> {
    return Array.from((await this.stage(path)).components, ([name, { isImported }]) => ({ name, isImported }));
  }

  async changes(from: Path, to: Path): Promise<readonly (ComponentName & Change)[]> {
    const [before, after] = [await this.stage(from), await this.stage(to)];
    return Array.from(new Map([...before.components, ...after.components]), ([name, { isImported }]) => ({
      name,
      isImported,
      ...sizeOf(diffOf(textOf(before, name), textOf(after, name))),
    }));
  }

  async text(path: Path, focus: Focus): Promise<string> {
    return textOf(await this.stage(path), focus);
  }

  diff(path: Path, focus: Focus): Promise<readonly DiffLine[]> {
    return memoized(this.diffs, `${focus} ${path.join(" ")}`, async () => {
      return diffOf(await this.text(path.slice(0, -1), focus), await this.text(path, focus));
    });
  }

  async diffWith(path: Path, focus: Focus, other: string): Promise<readonly DiffLine[]> {
    const texts = [await this.text(path, focus), other];
    if (!this.lastComparison?.texts.every((text, side) => text === texts[side]))
      this.lastComparison = { texts, diff: diffOf(texts[0], other) };
    return this.lastComparison.diff;
  }

  async distance(path: Path, focus: Focus, other: string): Promise<Change> {
    return sizeOf(await this.diffWith(path, focus, other));
  }

  private async remarksInFocus(path: Path, focus: Focus): Promise<Remark[]> {
    const { components } = await this.stage(path.slice(0, -1));
    return (await this.stage(path)).remarks.filter(
      ({ component: name }) =>
        name === undefined || isInFocus({ name, isImported: components.get(name)?.isImported === true }, focus),
    );
  }

  async remarks(path: Path, focus: Focus): Promise<readonly PlacedRemark[]> {
    const remarks = (await this.remarksInFocus(path, focus)).map(placed);
    return remarks.sort((a, b) => Number(a.kind !== "missed") - Number(b.kind !== "missed"));
  }

  async hardware(path: Path): Promise<Hardware> {
    const stage = await this.stage(path);
    try {
      return hardwareOf(stage.program());
    } catch {
      // Another compiler's output, or what a faulty pass has left, may be unreadable. The plot has a gap there.
      return {};
    }
  }

  async schedules(path: Path, focus: Focus): Promise<readonly Schedule[]> {
    const stage = await this.stage(path);
    try {
      const { components } = withEstimates(stage.program());
      return inFocus(stage, focus).map(([name]) => ({
        component: name,
        statements: statementsOf(lookUp(components, name)),
      }));
    } catch (problem) {
      return explain(problem);
    }
  }

  async summary(path: Path, focus: Focus): Promise<Summary> {
    const before = countsIn(await this.text(path.slice(0, -1), focus));
    try {
      const lines = await this.diff(path, focus);
      const after = lines.length === 0 ? before : countsIn(await this.text(path, focus));
      return {
        milliseconds: (await this.stage(path)).milliseconds,
        ...sizeOf(lines),
        remarks: (await this.remarksInFocus(path, focus)).length,
        before,
        after,
      };
    } catch (problem) {
      return { failure: messageOf(problem), milliseconds: 0, added: 0, removed: 0, remarks: 0, before, after: before };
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
    const verilog = await (await this.compiler).verilog(stage, path).catch(explain);
    const names = inFocus(stage, focus).map(([name]) => name);
    return focus === ALL_COMPONENTS ? verilog : modulesOf(verilog, names);
  }

  /** Follows the line back through each diff. */
  async blame(path: Path, focus: Focus, line: number): Promise<number> {
    let number = line;
    for (let length = path.length; length > 0; length--) {
      const earlier = earlierLine(await this.diff(path.slice(0, length), focus), number);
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

  async wrongWrite(path: Path): Promise<WrongWriteReport | undefined> {
    const differs = async (length: number): Promise<boolean> =>
      (await this.outcome(path.slice(0, length))).differences.length > 0;
    let { length } = path;
    if (!(await differs(length))) return undefined;
    while (await differs(length - 1)) length--;
    const [before, after] = [await this.stage(path.slice(0, length - 1)), await this.stage(path.slice(0, length))];
    const report = await this.outcomes?.wrongWrite(before.program(), after.program(), path[length - 1]);
    return report && length < path.length
      ? { ...report, text: `They have differed since ${path[length - 1]}. ${report.text}` }
      : report;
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
