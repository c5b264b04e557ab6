/** The work that needs the compiler. It may be slow, so it runs in other threads, and takes and gives plain data. */
import { dirname, resolve } from "node:path";
import { type Diagnostic, error, isCompileError, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import type { Remark } from "../../../compiler/diagnostics/remark.js";
import { Attribute } from "../../../compiler/ir/attribute-table.js";
import { numberAttribute } from "../../../compiler/ir/attributes.js";
import type { Control } from "../../../compiler/ir/control.js";
import type { Group, Program } from "../../../compiler/ir/program.js";
import { walkControl } from "../../../compiler/ir/traverse.js";
import { staticInference } from "../../../compiler/passes/optimize/static-inference.js";
import { BUILT_IN } from "../../../compiler/pipeline.js";
import { planSteps } from "../../../compiler/plan.js";
import { NO_ENTRY_POINT } from "../../../compiler/syntax/link.js";
import type { ImportCache } from "../../../compiler/syntax/load.js";
import { compile, type RunOptions } from "../../host/compiling/on-disk.js";
import { fileKey, unsavedHost } from "./unsaved-host.js";

export interface Job {
  readonly path: string;
  readonly text: string;
  /** The text of each open file, by its key. */
  readonly unsaved: ReadonlyMap<string, string>;
  readonly libraries: readonly string[];
}

export interface FileExtent {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

export interface Finding {
  readonly severity: Diagnostic["severity"] | "remark";
  readonly message: string;
  readonly help?: string;
  /** The pass that made a remark. */
  readonly pass?: string;
  readonly place?: FileExtent;
  readonly related?: readonly { readonly message: string; readonly place?: FileExtent }[];
}

export interface Latency {
  /** The end of the heading of a group or statement. */
  readonly offset: number;
  readonly cycles: number;
  /** Whether it is static as written, and does not only lend itself to being made so. */
  readonly isStatic: boolean;
}

export interface CompilerTasks {
  /** `filesRead` has the keys of the files that the findings depend on. */
  check(job: Job): Promise<{ findings: Finding[]; filesRead: ReadonlySet<string> }>;
  latencies(job: Job): Promise<Latency[]>;
  /** Undefined if the program has errors. */
  remarks(job: Job): Promise<Finding[] | undefined>;
}

/** A file that is meant to be imported has no entry point, and the passes need one. */
const STAND_IN_ENTRY = "\ncomponent main() -> () { cells {} wires { done = go; } control {} }";
/** An editor becomes slow with more. */
const MOST_FINDINGS = 1000;

interface Outcome {
  readonly program?: Program;
  readonly diagnostics: readonly Diagnostic[];
}

function run(job: Job, passes: readonly string[], options: Partial<RunOptions>): Outcome {
  const host = unsavedHost((key) => job.unsaved.get(key));
  const attempt = (text: string): Outcome => {
    const warnings: Diagnostic[] = [];
    const onWarning = (warning: Diagnostic): void => void warnings.push(warning);
    try {
      const all = { host, cwd: dirname(job.path), libraries: job.libraries, onWarning, ...options };
      return {
        program: compile({ name: job.path, text }, planSteps(BUILT_IN, { passes }), all),
        diagnostics: warnings,
      };
    } catch (problem) {
      const errors = isCompileError(problem) ? problem.diagnostics : [error(`the compiler failed: ${problem}`)];
      return { diagnostics: [...errors, ...warnings] };
    }
  };
  const outcome = attempt(job.text);
  return outcome.diagnostics.some(({ message }) => message === NO_ENTRY_POINT)
    ? attempt(job.text + STAND_IN_ENTRY)
    : outcome;
}

function extentOf(job: Job, span?: Span): FileExtent | undefined {
  return span && { path: resolve(dirname(job.path), span.file.name), start: span.start, end: span.end };
}

function isWritten(job: Job, span: Span | undefined): span is Span {
  return span?.file.name === job.path && span.start < job.text.length;
}

function latenciesIn(job: Job, program: Program): Latency[] {
  const latencies: Latency[] = [];
  const note = ({ kind, span, latency, attributes }: Group | Control): void => {
    const cycles = latency ?? numberAttribute(attributes, Attribute.promotable);
    // An enable takes what its group does, and the braces of a body are no statement of the author's.
    if (!cycles || kind === "enable" || !isWritten(job, span) || job.text[span.start] === "{") return;
    const isStated = /^static\s*</.test(job.text.slice(span.start, span.end));
    if (!isStated) latencies.push({ offset: span.end, cycles, isStatic: latency !== undefined });
  };
  for (const { groups, control } of program.components.values()) {
    groups.forEach(note);
    walkControl(control, note);
  }
  return latencies.sort((a, b) => a.offset - b.offset);
}

export function compilerTasks(): CompilerTasks {
  const importCache: ImportCache = new Map();
  return {
    async check(job) {
      const filesRead = new Set<string>();
      const host = unsavedHost((key) => {
        filesRead.add(key);
        return job.unsaved.get(key);
      });
      filesRead.add(fileKey(job.path));
      const { diagnostics } = run(job, ["validate"], { importCache, host });
      const findings = diagnostics.slice(0, MOST_FINDINGS).map(({ severity, message, help, span, related }) => ({
        severity,
        message,
        help,
        place: extentOf(job, span),
        related: related?.map((note) => ({ message: note.message, place: extentOf(job, note.span) })),
      }));
      return { findings, filesRead };
    },
    async latencies(job) {
      const { program } = run(job, ["validate", staticInference.name], { importCache });
      return program ? latenciesIn(job, program) : [];
    },
    async remarks(job) {
      const findings: Finding[] = [];
      const onRemark = ({ kind, message, pass, span }: Remark): void => {
        if (isWritten(job, span))
          findings.push({ severity: "remark", message: `${kind}: ${message}`, pass, place: extentOf(job, span) });
      };
      return run(job, ["all"], { importCache, onRemark }).program && findings.slice(0, MOST_FINDINGS);
    },
  };
}
