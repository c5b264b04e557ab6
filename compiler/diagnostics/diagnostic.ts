export interface SourceFile {
  /** The path as messages show it. */
  readonly name: string;
  readonly text: string;
}

/** A stretch of source text, as offsets into the file. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  /** On a statement that inlining has moved, the outermost call that it came through. */
  readonly inlinedAt?: InlinedCall;
}

export interface InlinedCall {
  /** The statement that made the call, and the declaration of the instance. */
  readonly site?: Span;
  readonly cell?: Span;
  /** The call that had brought the statement into that instance's component. */
  readonly inner?: InlinedCall;
}

export interface Diagnostic {
  readonly severity: "error" | "warning";
  readonly message: string;
  readonly span?: Span;
  /** Other places that take part in the problem. */
  readonly related?: readonly { readonly message: string; readonly span?: Span }[];
  /** What to do about it. */
  readonly help?: string;
  /** A warning about a style that correct programs use too. Tools that go on to run the design leave it out. */
  readonly isAdvice?: boolean;
}

export type DiagnosticDetails = Pick<Diagnostic, "related" | "help" | "isAdvice">;

export function error(message: string, span?: Span, details: DiagnosticDetails = {}): Diagnostic {
  return { severity: "error", message, span, ...details };
}

export function warning(message: string, span?: Span, details: DiagnosticDetails = {}): Diagnostic {
  return { severity: "warning", message, span, ...details };
}

/** Something is wrong with the input or the request, as opposed to a fault in the compiler. */
export class CompileError extends Error {
  override readonly name = "CompileError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => diagnostic.message).join("\n"));
  }
}

/** A plugin may have a copy of this library of its own, and so another class of the same name. */
export function isCompileError(problem: unknown): problem is CompileError {
  return problem instanceof Error && problem.name === "CompileError" && "diagnostics" in problem;
}

export function fail(message: string, span?: Span, details?: DiagnosticDetails): never {
  throw new CompileError([error(message, span, details)]);
}
