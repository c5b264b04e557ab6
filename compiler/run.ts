/** Runs passes. Timing, printing and verifying are hooks around them, never code inside them. */

import { Facts } from "./analysis/facts.js";
import { withoutFsmBlocks } from "./analysis/machine-enables.js";
import { keepRestartRules } from "./analysis/restart.js";
import { CompileError, type Diagnostic, isCompileError, type SourceFile } from "./diagnostics/diagnostic.js";
import { inSourceOrder } from "./diagnostics/position.js";
import { type Remark, remarksOf } from "./diagnostics/remark.js";
import { rememberingLast } from "./ir/collections.js";
import { hasFsms } from "./ir/fsm.js";
import type { Program } from "./ir/program.js";
import { withFsmBlocksRestored, withHolesAsWritten } from "./passes/fsm-blocks.js";
import { rewriteComponents } from "./passes/pass.js";
import type { Step } from "./plan.js";
import { supplyLibraryCells } from "./syntax/library-cells.js";
import { type LoadOptions, loadProgram, withLibrary } from "./syntax/load.js";
import { findIrProblems } from "./verify.js";

export interface PassRecord {
  readonly step: Step;
  readonly before: Program;
  readonly after: Program;
  readonly milliseconds: number;
}

export interface RunOptions extends LoadOptions {
  /** Check the IR after each pass, and blame the pass for what is newly wrong with it. */
  readonly verifyEach?: boolean;
  onWarning?(warning: Diagnostic): void;
  /** Passes work out their remarks only if this is given. */
  onRemark?(remark: Remark): void;
  afterPass?(record: PassRecord): void;
}

type Report = (diagnostic: Diagnostic) => void;

/** A pass broke on input that it should have handled or refused: a fault in the pass. */
export class PassCrash extends Error {
  override readonly name = "PassCrash";

  constructor(
    readonly step: Step,
    /** The program that the pass was given. */
    readonly input: Program,
    cause: unknown,
  ) {
    super(`internal error in the pass ${step.pass.name}: ${cause instanceof Error ? cause.message : String(cause)}`, {
      cause,
    });
  }
}

function verify(before: Program, after: Program, options: RunOptions): void {
  const problems = findIrProblems(after, options);
  const old = new Set(problems.length > 0 ? findIrProblems(before, options) : []);
  const added = problems.filter((problem) => !old.has(problem));
  if (added.length > 0) throw new Error(`it left the program broken: ${added.slice(0, 5).join("; ")}`);
}

/** `program` after what the pass does to `fsm` blocks as they are written. */
function withBlocksRewritten(program: Program, { pass, options }: Step, report: Report, load: LoadOptions): Program {
  const { fsmBlocks } = pass;
  if (!fsmBlocks || !hasFsms(program)) return program;
  const rewritten = rewriteComponents(program, (component, scope) =>
    component.fsms ? fsmBlocks(component, { scope, options, report }) : component,
  );
  return supplyLibraryCells(program, rewritten, load);
}

function runStep(
  before: Program,
  step: Step,
  options: RunOptions,
  report: Report,
  factsOf: (program: Program) => Facts,
): Program {
  const remarks: Remark[] = [];
  try {
    const prepared = withBlocksRewritten(before, step, report, options);
    const facts = factsOf(withoutFsmBlocks(prepared));
    const result = step.pass.run(facts.program, {
      options: step.options,
      facts,
      report: (diagnostic) => report(withHolesAsWritten(diagnostic, prepared)),
      remarks: options.onRemark && remarksOf(step.pass.name, (remark) => remarks.push(remark)),
      withLibrary: (program, path) => withLibrary(program, path, options),
    });
    if (!(result?.components instanceof Map)) throw new Error("it did not return a program");
    const restored = withFsmBlocksRestored(prepared, result);
    const after = supplyLibraryCells(before, keepRestartRules(before, restored), options);
    if (options.verifyEach && after !== before) verify(before, after, options);
    return after;
  } catch (problem) {
    if (!isCompileError(problem)) throw new PassCrash(step, before, problem);
    for (const diagnostic of problem.diagnostics) report(diagnostic);
    return before;
  } finally {
    if (remarks.length > 0) for (const remark of inSourceOrder(remarks)) options.onRemark?.(remark);
  }
}

function runFrom(start: Program, known: readonly Diagnostic[], steps: readonly Step[], options: RunOptions): Program {
  const errors: Diagnostic[] = [];
  const report = (diagnostic: Diagnostic): void => {
    if (diagnostic.severity === "error") errors.push(diagnostic);
    else options.onWarning?.(diagnostic);
  };
  known.forEach(report);
  let program = start;
  const factsOf = rememberingLast((current: Program) => new Facts(current));
  for (const step of steps) {
    // Validation goes on after an error, so that one run reports them all.
    if (errors.length > 0 && step.pass.role !== "validate") break;
    const before = program;
    const started = options.host.now();
    try {
      program = runStep(before, step, options, report, factsOf);
    } catch (crash) {
      if (errors.length === 0) throw crash;
    }
    if (errors.length === 0)
      options.afterPass?.({ step, before, after: program, milliseconds: options.host.now() - started });
  }
  if (errors.length > 0) throw new CompileError(inSourceOrder(errors));
  return program;
}

/** Throws a CompileError for a fault in the program, and a PassCrash for a fault in a pass. */
export function runSteps(program: Program, steps: readonly Step[], options: RunOptions): Program {
  return runFrom(program, [], steps, options);
}

/** Loads `source` and runs `steps` on it; with no steps, it only loads. */
export function compile(source: SourceFile, steps: readonly Step[], options: RunOptions): Program {
  const { program, diagnostics } = loadProgram(source, options);
  return runFrom(program, diagnostics, steps, options);
}
