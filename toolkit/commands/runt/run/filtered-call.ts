/**
 * Works out, without a shell, the commonest command of existing suites, which would otherwise start seven processes:
 *
 *     flags="$(head -n 1 t.futil | cut -c 3-) -m file"
 *     calyx t.futil $flags | sed 's/a/b/'
 *
 * Whatever is not listed here as understood is left to `sh`. Nothing is run, and only first lines are read.
 */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, parse, type Word, type WordPart } from "unbash";
import type { Environment } from "../../../host/command/io.js";
import { findProgram } from "./find-program.js";
import { firstLineOf } from "./test-arguments.js";

export interface FilteredCall {
  readonly words: string[];
  /** The program that its standard output is piped to. */
  readonly filter?: string[];
}

/** Each does the same with a file on its standard input as with a pipe. */
const FILTERS = ["sed", "grep", "jq", "head", "tail", "cut", "tr", "sort", "uniq"];
const SYSTEM_PROGRAM = /^(?:\/usr)?\/bin\/[^/]+$/;
/** Text that means itself outside quotes, in every shell. */
const ORDINARY = /^[\w./+,:=@%\-\P{ASCII}]*$/u;
/** The names that a shell gives a meaning have capitals, or are `_`. */
const OWN_VARIABLE = /^[a-z][a-z\d_]*$/;
const FIRST_LINE = /^head (?:-n ?1|-1) \0 cut -c ?([1-9]\d{0,3})-$/;

class NotUnderstood extends Error {}

function insist(condition: unknown): asserts condition {
  if (!condition) throw new NotUnderstood();
}

/** The pipelines of a script, if it has nothing but simple commands joined by `|`, `;` and line breaks. */
function pipelinesOf(script: ReturnType<typeof parse> | undefined): (readonly Command[])[] {
  insist(script && !script.errors?.length);
  return script.commands.map(({ command, background }) => {
    insist(!background);
    if (command.type === "Command") return [command];
    insist(command.type === "Pipeline" && command.prefixes.length === 0 && command.operators.every((it) => it === "|"));
    insist(command.commands.every((each) => each.type === "Command"));
    return command.commands;
  });
}

class Expander {
  private readonly variables = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly env: Environment,
  ) {}

  /** Takes in a command that is one assignment. Shells differ in the order in which they expand several. */
  assign({ name: program, prefix, suffix }: Command): void {
    const [first] = prefix;
    insist(!program && suffix.length === 0 && prefix.length === 1 && first.type === "Assignment");
    const { name, value, append, index } = first;
    // One that is in the environment would be passed on with its new value.
    insist(OWN_VARIABLE.test(name) && !(name in this.env) && !append && !index && value.type === "Word");
    this.variables.set(
      name,
      this.pieces(value).reduce((all, { text }) => all + text, ""),
    );
  }

  wordsOf({ name, prefix, suffix }: Command): string[] {
    insist(name && prefix.length === 0);
    return [name, ...suffix].flatMap((word) => {
      insist(word.type === "Word");
      return this.fieldsOf(word);
    });
  }

  isSystemProgram(word: string): boolean {
    return SYSTEM_PROGRAM.test(findProgram(word, this.env.PATH ?? "", this.folder) ?? "");
  }

  private fieldsOf(word: Word): string[] {
    const fields: string[] = [];
    let isInField = false;
    const append = (text: string): void => {
      fields.push(isInField ? fields.pop() + text : text);
      isInField = true;
    };
    for (const { text, isQuoted } of this.pieces(word)) {
      if (isQuoted) append(text);
      else {
        insist(!/[*?[\\]/.test(text));
        for (const [index, part] of text.split(/[ \t\n]+/).entries()) {
          if (index > 0) isInField = false;
          if (part !== "") append(part);
        }
      }
    }
    return fields;
  }

  private pieces({ parts, text }: Word): { readonly text: string; readonly isQuoted: boolean }[] {
    if (!parts) insist(ORDINARY.test(text));
    return (parts ?? [{ type: "Literal", text } as WordPart]).map((part) => {
      if (part.type === "SingleQuoted") return { text: part.value, isQuoted: true };
      if (part.type === "DoubleQuoted")
        return { text: part.parts.map((each) => this.expand(each, /^[^\\$`]*$/)).join(""), isQuoted: true };
      return { text: this.expand(part, ORDINARY), isQuoted: false };
    });
  }

  private expand(part: WordPart, literal: RegExp): string {
    if (part.type === "Literal") {
      insist(literal.test(part.text));
      return part.text;
    }
    if (part.type === "CommandExpansion" && part.text.startsWith("$("))
      return this.substitute(pipelinesOf(part.script));
    const value = this.variables.get(/^\$(?:(\w+)|\{(\w+)\})$/.exec(part.text)?.slice(1).join("") ?? "");
    insist(value !== undefined);
    return value;
  }

  /** `head -n 1 FILE | cut -c N-` */
  private substitute(pipelines: readonly (readonly Command[])[]): string {
    insist(pipelines.length === 1 && pipelines[0].length === 2);
    const [head, cut] = pipelines[0].map((command) => this.wordsOf(command));
    const file = head.pop() ?? "";
    insist(![...head, ...cut].some((word) => /^$|\s/.test(word)));
    const column = FIRST_LINE.exec([...head, "\0", ...cut].join(" "))?.[1];
    insist(column && !/^-|^\/(?:dev|proc)\//.test(file) && this.isSystemProgram("head") && this.isSystemProgram("cut"));
    const path = resolve(this.folder, file);
    insist(!file.split("/").includes("..") && !file.endsWith("/") && statSync(path).isFile());
    const { text, isWhole } = firstLineOf(path);
    // Versions of `cut` count other characters differently.
    insist(isWhole && /^[ -~\t\r]*$/.test(text));
    return text.slice(Number(column) - 1);
  }
}

/** The call that `command` comes down to in `folder`, or undefined if only a shell can tell. */
export function filteredCall(command: string, folder: string, env: Environment): FilteredCall | undefined {
  try {
    const expander = new Expander(folder, env);
    const pipelines = pipelinesOf(parse(command));
    const last = pipelines.pop() ?? [];
    for (const pipeline of pipelines) {
      insist(pipeline.length === 1);
      expander.assign(pipeline[0]);
    }
    const [words, filter, more] = last.map((each) => expander.wordsOf(each));
    insist(words?.length > 0 && !more);
    insist(!filter || (FILTERS.includes(filter[0]) && expander.isSystemProgram(filter[0])));
    return { words, filter };
  } catch (error) {
    // A file that cannot be read is the shell's to complain of.
    if (error instanceof NotUnderstood || (error instanceof Error && "syscall" in error)) return undefined;
    throw error;
  }
}
