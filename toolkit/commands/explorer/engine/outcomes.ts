import { resolve } from "node:path";
import { CompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../../../compiler/diagnostics/render.js";
import { memoized } from "../../../../compiler/ir/collections.js";
import { printComponent } from "../../../../compiler/ir/print.js";
import type { Program } from "../../../../compiler/ir/program.js";
import { readSource } from "../../../host/files/read-source.js";
import { isUndefinedBehaviour, RunFailure } from "../../../host/processes/run-failure.js";
import { describeDifference, differingWords } from "../../../simulation/data-format/compare-memories.js";
import { externalMemories } from "../../../simulation/data-format/external-memories.js";
import type { Data } from "../../../simulation/data-format/memories.js";
import { readData } from "../../../simulation/data-format/read-data.js";
import { describeWrongWrite } from "../../../simulation/first-wrong-write/describe.js";
import { firstWrongWrite } from "../../../simulation/first-wrong-write/first-wrong-write.js";
import { interpreter } from "../../../simulation/simulators/interpreter.js";
import type { SimulationResult } from "../../../simulation/simulators/simulator.js";
import { changesAmong } from "../../../terminal/diff/changes-among.js";
import { renderAnsi } from "../../../terminal/diff/render-ansi.js";
import type { EngineSettings, Outcome, WrongWriteReport } from "./engine.js";

const MOST_WORDS_LISTED = 200;
const MOST_FEEDING_LINES = 40;

/** A pass may slow a program down, but one that takes this many times the source's cycles will not finish. */
const SLOWEST = 50;

function cycleLimitAfter({ cycles }: SimulationResult): number {
  return SLOWEST * cycles + 1000;
}

/** Runs stages in the interpreter, and compares each with the source. */
export class Outcomes {
  private readonly runs = new Map<Program, Promise<SimulationResult | CompileError>>();
  private readonly wrongWrites = new Map<Program, Promise<WrongWriteReport | undefined>>();
  private readonly data: Data;
  private flaw?: Promise<string | undefined>;

  constructor(
    private readonly source: Program,
    file: string,
    private readonly settings: EngineSettings,
  ) {
    this.data = readData(readSource(resolve(settings.cwd, file), file), externalMemories(source));
  }

  private run(program: Program, cycleLimit: number): Promise<SimulationResult | CompileError> {
    const caught = (problem: unknown): CompileError => {
      if (problem instanceof CompileError) return problem;
      // A stage that a faulty pass has broken can trip the interpreter in any way.
      return new CompileError([
        { severity: "error", message: `the program is malformed: ${(problem as Error).message}` },
      ]);
    };
    return memoized(this.runs, program, () =>
      interpreter().run({ program }, { env: {}, data: this.data, cycleLimit }).catch(caught),
    );
  }

  private async checkSource(): Promise<string | undefined> {
    const { source, data, settings } = this;
    try {
      await interpreter({ check: true }).run({ program: source }, { env: {}, data, cycleLimit: settings.cycleLimit });
      return undefined;
    } catch (problem) {
      if (!(problem instanceof RunFailure && isUndefinedBehaviour(problem.kind))) throw problem;
      return renderDiagnostics(
        problem.diagnostics.map((each) => ({
          ...each,
          severity: "warning",
          message: `the source has undefined behaviour: ${each.message}`,
        })),
      );
    }
  }

  wrongWrite(before: Program, after: Program, pass: string): Promise<WrongWriteReport | undefined> {
    return memoized(this.wrongWrites, after, async () => {
      const { source, data, settings } = this;
      const expected = await this.run(source, settings.cycleLimit);
      if (expected instanceof CompileError) return undefined;
      const found = await firstWrongWrite(before, after, { data, source, pass, cycleLimit: cycleLimitAfter(expected) });
      const feeds = found?.feeds.flatMap(({ component, ...lines }) => {
        const [old, now] = [before, after]
          .map(({ components }) => components.get(component))
          .map((each) => (each ? printComponent(each) : ""));
        const diff = renderAnsi(changesAmong(old, now, lines), { color: false, mostLines: MOST_FEEDING_LINES });
        return diff === "" ? [] : [`These changes to ${component} feed it:`, diff.trimEnd()];
      });
      return found && { text: [...describeWrongWrite(found), ...(feeds ?? [])].join("\n"), cycle: found.after.cycle };
    });
  }

  async of(program: Program): Promise<Outcome> {
    const expected = await this.run(this.source, this.settings.cycleLimit);
    if (expected instanceof CompileError)
      return { differences: [], obstacle: `the source does not run: ${expected.message}` };
    const kept = externalMemories(program);
    if (![...this.data.keys()].every((name) => kept.has(name)))
      return { differences: [], obstacle: "its memories have become ports" };
    this.flaw ??= this.checkSource();
    const sourceFlaw = await this.flaw;
    const found = await this.run(program, cycleLimitAfter(expected));
    if (found instanceof CompileError) return { differences: [`it no longer runs: ${found.message}`], sourceFlaw };
    const words = differingWords(expected.memories, found.memories);
    const more = words.length > MOST_WORDS_LISTED ? [`and ${words.length - MOST_WORDS_LISTED} more words`] : [];
    return {
      cycles: found.cycles,
      sourceFlaw,
      differences: [...words.slice(0, MOST_WORDS_LISTED).map(describeDifference), ...more],
    };
  }
}
