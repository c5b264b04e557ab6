import { CompileError } from "../../compiler/diagnostics/diagnostic.js";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";

export type TestbenchErrorKind =
  /** A bad option, name, value or call. */
  | "usage"
  | "compile"
  | "missing-tool"
  /** X or Z was read as a number. */
  | "unresolved"
  /** From `withTimeout`. */
  | "timeout"
  /** From a task that was cancelled. */
  | "cancelled"
  | "deadlock"
  | "cycle-limit"
  | "hang"
  /** The design called `$finish` or `$stop`. */
  | "finish"
  /** The design called `$fatal` or `$error`, or broke the rules of a memory model or a monitor. */
  | "fatal"
  | "crash"
  | "aborted";

/** Every error that the library itself raises. */
export class TestbenchError extends Error {
  override readonly name = "TestbenchError";

  constructor(
    readonly kind: TestbenchErrorKind,
    message: string,
  ) {
    super(message);
  }
}

export function refuse(message: string, ...advice: readonly (string | undefined)[]): never {
  throw new TestbenchError("usage", [message, ...advice.filter(Boolean)].join("\n  help: "));
}

/** A test runner prints only an error's message, so that must carry the places and the advice. */
export function withDiagnostics(kind: TestbenchErrorKind, problem: unknown): unknown {
  if (!(problem instanceof CompileError)) return problem;
  const text = renderDiagnostics(problem.diagnostics).trimEnd();
  return new TestbenchError(kind, text.replace(/^error: /, ""));
}

/** A value that a user gave, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return Array.isArray(value) ? "an array" : "an object";
}

export function requireCount(name: string, value: unknown, least: number): number {
  const count = typeof value === "bigint" ? Number(value) : value;
  if (typeof count === "number" && Number.isSafeInteger(count) && count >= least) return count;
  return refuse(`${name} must be a whole number from ${least} up, but is ${show(value)}`);
}
