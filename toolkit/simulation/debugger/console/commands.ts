/** The debugger's command language: the table of commands, and how a line is read, carried out and completed. */
import { fail, isCompileError } from "../../../../compiler/diagnostics/diagnostic.js";
import { nearestName } from "../../../../compiler/diagnostics/nearest-name.js";
import { INSPECTING } from "./inspecting.js";
import { MOVING } from "./moving.js";
import type { ConsoleCommand, Session } from "./session.js";
import { STOPPING } from "./stopping.js";

const EXAMPLES: readonly (readonly [string, string])[] = [
  ["break update", "stop at each enable of the entry component's group update"],
  ["break mac::stage2", "stop at a group of the component mac, in any instance"],
  ["break main.-2-b-0", "stop at the first statement in the body of main's third statement"],
  ["break update when i == 3", "stop there only while the register i holds 3"],
  ["break when m[i] > limit.out", "stop wherever the condition comes true"],
  ["break change sum m[2, 0]", "stop when a register or a word gets another value"],
  ["disable 0 update", "switch breakpoints off, by number or by target"],
  ["watch after update with print-state \\u sum", "print sum each time that update ends"],
  ["print \\s sub.add.out", "print a port of a cell inside the instance sub, as a signed number"],
  ["print-state \\u.8 m m[1, 0]", "print a memory and a word as fixed point with 8 fraction bits"],
  ["step-over update 100", "run until update has ended, but for at most 100 cycles"],
  ["why sum", "show the last write to sum, and where its value came from"],
  ["reverse-continue", "go back to the last cycle in which a breakpoint was hit"],
];

function synopsis({ names, usage }: ConsoleCommand): string {
  return `${names.join(", ")} ${usage}`.trimEnd();
}

const EXIT: ConsoleCommand = {
  names: ["exit", "quit"],
  usage: "",
  summary: "Leave the debugger",
  arity: [0, 0],
  worksAtEnd: true,
  run: ({ say }) => say("Exiting."),
};

export const COMMANDS: readonly ConsoleCommand[] = [
  ...MOVING,
  ...STOPPING,
  ...INSPECTING,
  {
    names: ["help", "h"],
    usage: "[COMMAND]",
    summary: "List the commands, or describe one",
    arity: [0, 1],
    worksAtEnd: true,
    run({ say }, { words }) {
      for (const command of words.length > 0 ? words.map(commandNamed) : COMMANDS)
        say([synopsis(command), `    ${command.summary}`]);
      if (words.length === 0) say("Use explain for examples of targets, format codes and expressions.");
    },
  },
  {
    names: ["explain"],
    usage: "",
    summary: "Give examples of commands",
    arity: [0, 0],
    worksAtEnd: true,
    run: ({ say }) => say(EXAMPLES.flatMap(([line, meaning]) => [line, `    ${meaning}`])),
  },
  EXIT,
];

const FULL_NAMES = COMMANDS.map(({ names }) => names[0]);

function findCommand(name: string): ConsoleCommand | undefined {
  return COMMANDS.find(({ names }) => names.includes(name.toLowerCase()));
}

function commandNamed(name: string): ConsoleCommand {
  const nearest = (): string | undefined => nearestName(name, FULL_NAMES);
  return (
    findCommand(name) ??
    fail(`there is no command named ${name}`, undefined, {
      help: nearest() ? `did you mean ${nearest()}?` : "help lists them",
    })
  );
}

/** Carries out one line. Returns false if it asks to leave. */
export async function execute(session: Session, line: string, signal?: AbortSignal): Promise<boolean> {
  const [, name, text] = /^\s*([^\s\\]*)\s*(.*?)\s*$/s.exec(line) ?? [];
  if (!name && !text) return true;
  const request = { text, words: text.match(/(?:\[[^\]]*\]|\S)+/g) ?? [], signal };
  try {
    const command = commandNamed(name || text);
    const { worksAtEnd, arity, run } = command;
    if (request.words.length < arity[0] || request.words.length > arity[1])
      fail(`the form of this command is: ${command.names[0]} ${command.usage}`.trimEnd());
    if (session.debugger.isFinished && !(typeof worksAtEnd === "function" ? worksAtEnd(request) : worksAtEnd))
      session.say("This command is unavailable after program termination");
    else await run(session, request);
    return command !== EXIT;
  } catch (problem) {
    if (!isCompileError(problem)) throw problem;
    session.say(problem.diagnostics.map(({ message, help }) => `Error: ${message}${help ? `; ${help}` : ""}`));
    return true;
  }
}

/** The words that could end `line`, and the part of one that it holds already. */
export function complete({ debugger: { run } }: Session, line: string): [string[], string] {
  const [name, ...words] = line.trimStart().split(/\s+/);
  const typed = /[\w'.:-]*$/.exec(line)?.[0] ?? "";
  const turnsToValues = words.slice(0, -1).some((word) => /^(when|change|p|print|print-state)$/i.test(word));
  const wanted = words.length === 0 ? FULL_NAMES : turnsToValues ? "subjects" : (findCommand(name)?.completes ?? []);
  const choices =
    wanted === "groups" ? run.places.groupNames : wanted === "subjects" ? run.subjects.candidates(typed) : wanted;
  return [choices.filter((choice) => choice.startsWith(typed)), typed];
}
