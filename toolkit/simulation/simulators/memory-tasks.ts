/**
 * `$readmemh` and its kin. vvp complains of a short file as it does of a missing one, and only its words differ. So
 * when it complains, the file is examined here.
 */
import { closeSync, constants, openSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describeFileError } from "../../host/files/describe-file-error.js";

export interface MemoryTask {
  /** Without its `$`. */
  readonly name: string;
  readonly file: string;
  /** The two ends of the memory's addresses, and those that the call gives. Each is NaN if it is not known. */
  readonly bounds: readonly number[];
  readonly range: readonly number[];
}

/** From the text of its mark. */
export function readMemoryTask(text: string): MemoryTask {
  const [name, ...fields] = text.split(" ");
  const numbers = fields.slice(0, 4).map(Number);
  return { name, file: fields.slice(4).join(" ").trimStart(), bounds: numbers.slice(0, 2), range: numbers.slice(2) };
}

export function isLoading({ name }: MemoryTask): boolean {
  return name.startsWith("read");
}

function addressFault(address: number, ends: readonly number[]): string | undefined {
  const [lowest, highest] = [Math.min(...ends), Math.max(...ends)];
  const isOutside = address < lowest || address > highest;
  return isOutside ? `the address ${address} is out of range for ${lowest} to ${highest}` : undefined;
}

function contentFault({ name, bounds, range: [start, finish] }: MemoryTask, content: string): string | undefined {
  const [base, stranger] = name.endsWith("h") ? ["hexadecimal", /[^\da-fxz_]/i] : ["binary", /[^01xz_]/i];
  const ends = [Number.isNaN(start) ? Math.min(...bounds) : start, Number.isNaN(finish) ? Math.max(...bounds) : finish];
  for (const [, address, word] of content.matchAll(/\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|@([\da-f]+)|(\S[^\s/@]*)/gi)) {
    const character = word && stranger.exec(word)?.[0];
    if (character) return `${JSON.stringify(character)} is no ${base} digit`;
    const fault = address && addressFault(Number.parseInt(address, 16), ends);
    if (fault) return fault;
  }
  return undefined;
}

function faultOf(task: MemoryTask, path: string): string | undefined {
  const outside = task.range.map((address) => addressFault(address, task.bounds)).find(Boolean);
  if (outside) return outside;
  try {
    if (isLoading(task)) return contentFault(task, readFileSync(path, "utf8"));
    closeSync(openSync(path, constants.O_WRONLY | constants.O_NONBLOCK));
    return undefined;
  } catch (problem) {
    return describeFileError(problem);
  }
}

/** Why the task has failed. Undefined if it has done its work, or has no file: many designs turn loading off that way. */
export function memoryTaskFailure(task: MemoryTask, cwd: string): string | undefined {
  const fault = task.file !== "" && faultOf(task, resolve(cwd, task.file));
  return fault ? `$${task.name} cannot ${isLoading(task) ? "read" : "write"} ${task.file}: ${fault}` : undefined;
}
