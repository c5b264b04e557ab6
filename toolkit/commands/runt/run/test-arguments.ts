import { closeSync, openSync, readSync } from "node:fs";
import { resolve } from "node:path";
import { describeFileError } from "../../../host/files/describe-file-error.js";
import type { Test } from "../pick/pick-tests.js";
import { RuntError } from "../runt-error.js";
import { ARGUMENTS_PLACEHOLDER } from "./placeholders.js";

const MOST_BYTES = 65536;
const COMMENT = /^\s*(?:\/\*(.*?)(?:\*\/|$)|(?:\/\/+|#+(?!!)|;+|%+|--(?!\S))(.*))/s;

interface FirstLine {
  readonly text: string;
  readonly isWhole: boolean;
}

/** Throws the file system's error. */
export function firstLineOf(path: string): FirstLine {
  const start = Buffer.allocUnsafe(MOST_BYTES);
  const descriptor = openSync(path, "r");
  try {
    const size = readSync(descriptor, start);
    const end = start.subarray(0, size).indexOf("\n");
    return { text: start.toString("utf8", 0, end < 0 ? size : end), isWhole: end >= 0 || size < MOST_BYTES };
  } finally {
    closeSync(descriptor);
  }
}

/** What `{args}` stands for: the words of the comment on the test's first line. None if the command has no `{args}`. */
export function argumentsOf({ suite, path }: Test, folder: string): string[] {
  if (!ARGUMENTS_PLACEHOLDER.test(suite.command)) return [];
  const refuse = (cause: string): never => {
    throw new RuntError(`cannot take {args} from ${path}: ${cause}`);
  };
  let first: FirstLine;
  try {
    first = firstLineOf(resolve(folder, path));
  } catch (error) {
    return refuse(describeFileError(error));
  }
  const [, block, line] = COMMENT.exec(first.text) ?? [];
  const comment = block ?? line ?? "";
  if (comment !== "" && !first.isWhole) refuse("its first line is longer than 64 KB");
  if (comment.includes("\0")) refuse("its first line holds a NUL byte");
  return comment.match(/[^ \t\r]+/g) ?? [];
}
