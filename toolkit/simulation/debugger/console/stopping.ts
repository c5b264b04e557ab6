/** The commands that set, list and switch breakpoints and watchpoints. */
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { append } from "../../../../compiler/ir/collections.js";
import type { NumberedList, Trigger } from "../breakpoints.js";
import { labelOf, pathOf } from "../places.js";
import { preparePrint } from "./inspecting.js";
import { type ConsoleCommand, MANY, type Request, type Session, type Watchpoint } from "./session.js";

/** Whether a word is this keyword. A group of the same name comes first. */
function isKeyword({ debugger: { run } }: Session, word: string, keyword: string): boolean {
  return word.toLowerCase() === keyword && !run.places.groupNames.includes(word);
}

/** A `ref` cell is bound to another cell in each call, so the breakpoint is set on the one that it stands for now. */
function changeTrigger({ debugger: { run } }: Session, name: string): Trigger {
  const subject = run.subjects.find(name);
  const cell = subject.kind === "word" ? subject.cell : subject;
  const home = cell.kind === "cell" ? (cell.storage()?.path ?? cell.path) : cell.path;
  return { kind: "change", name: home + subject.path.slice(cell.path.length) };
}

function setBreakpoints(session: Session, { words }: Request): void {
  const { debugger: engine, say } = session;
  const { run, breakpoints } = engine;
  if (isKeyword(session, words[0], "change")) {
    if (words.length === 1) fail("name a register, a memory, a word or a port after change");
    for (const name of words.slice(1)) engine.addBreakpoint(changeTrigger(session, name));
    return;
  }
  const split = words.findIndex((word) => isKeyword(session, word, "when"));
  const condition = split < 0 ? undefined : words.slice(split + 1).join(" ");
  if (split === 0) engine.addBreakpoint({ kind: "condition", condition: condition ?? "" });
  for (const place of words.slice(0, split < 0 ? undefined : split).flatMap((word) => run.places.find(word))) {
    const path = pathOf(place);
    if (
      breakpoints.idsOf((each) => each.kind === "place" && each.path === path && each.condition === condition).length >
      0
    ) {
      say(`Warning: there is a breakpoint on ${path} already.`);
      continue;
    }
    engine.addBreakpoint({ kind: "place", path, condition });
    if (run.isRunning(place))
      say(
        `Warning: the control ${labelOf(place)} is already running. This breakpoint will not trigger until the next time the control runs.`,
      );
  }
}

function setWatchpoint(session: Session, { words }: Request): void {
  const rest = [...words];
  const isPrint = (word = ""): boolean => /^(p|print|print-state)$/i.test(word);
  const hasMoment =
    /^(before|after)$/i.test(rest[0]) &&
    !/^with$/i.test(rest[1]) &&
    (!isPrint(rest[1]) || isPrint(rest[2]) || rest[2] === "with");
  const moment = hasMoment && rest.shift()?.toLowerCase() === "after" ? "after" : "before";
  const group = labelOf(session.debugger.run.places.group(rest.shift() ?? ""));
  if (rest[0]?.toLowerCase() === "with") rest.shift();
  const [name, ...operands] = rest;
  if (!isPrint(name)) fail("a watchpoint needs a print or print-state command after its group");
  const showsState = name.toLowerCase() === "print-state";
  const print = preparePrint(session, operands, showsState);
  const command = [showsState ? "print-state" : "print", ...print.words].join(" ");
  session.watchpoints.add({ moment, group, command, run: print.run });
}

const stateOf = (isEnabled: boolean): string => (isEnabled ? "enabled" : "disabled");

function describeTrigger({ debugger: { run } }: Session, trigger: Trigger): string {
  if (trigger.kind === "change") return `change ${trigger.name}`;
  if (trigger.kind === "condition") return `when ${trigger.condition}`;
  const [place] = run.places.find(trigger.path);
  const name = place.node && place.group ? `${labelOf(place)} (${trigger.path})` : trigger.path;
  if (trigger.condition !== undefined) return `${name} when ${trigger.condition}`;
  return place.group ? name : `${name} `;
}

function listBreakpoints(session: Session): void {
  session.say("    Current breakpoints:");
  for (const [id, { item, isEnabled }] of session.debugger.breakpoints.entries)
    session.say(`    (${id}) ${describeTrigger(session, item)}  ${stateOf(isEnabled)}`);
}

function listWatchpoints({ watchpoints, say }: Session): void {
  const rows = new Map<string, string[]>();
  for (const [id, { item, isEnabled }] of watchpoints.entries)
    append(rows, `${item.moment} ${item.group}`, `         (${id}): ${item.command} ${stateOf(isEnabled)}`);
  say("    Current watchpoints:");
  for (const [key, lines] of rows)
    say([`      ${key.startsWith("before") ? "Before" : "After"} ${key.split("::")[1]}:`, ...lines]);
}

/** The three commands that delete, enable and disable the entries of a list, which they take by number or by name. */
function switches<Item>(
  noun: string,
  names: Readonly<Record<"Delete" | "Enable" | "Disable", readonly string[]>>,
  listOf: (session: Session) => NumberedList<Item>,
  named: (session: Session, word: string) => (item: Item) => boolean,
): ConsoleCommand[] {
  return Object.entries(names).map(([verb, names]) => ({
    names,
    usage: "TARGET|NUMBER...",
    summary: `${verb} ${noun}s`,
    arity: [1, MANY],
    completes: "groups",
    run(session, { words }) {
      const list = listOf(session);
      for (const word of words) {
        const isNumber = /^\d+$/.test(word);
        const ids = isNumber ? [Number(word)].filter((id) => list.entries.has(id)) : list.idsOf(named(session, word));
        if (ids.length === 0) session.say(`Error: there is no ${noun} ${isNumber ? "numbered" : "on"} ${word}`);
        for (const [id, entry] of list.entries) {
          if (!ids.includes(id)) continue;
          if (verb === "Delete") list.entries.delete(id);
          else entry.isEnabled = verb === "Enable";
        }
      }
    },
  }));
}

export const STOPPING: readonly ConsoleCommand[] = [
  {
    names: ["break", "br"],
    usage: "TARGET... [when EXPRESSION] | when EXPRESSION | change NAME...",
    summary: "Stop when a group or a statement starts, a condition comes true, or a value changes",
    arity: [1, MANY],
    completes: "groups",
    worksAtEnd: ({ words }) => /^(when|change)$/i.test(words[0] ?? ""),
    run: setBreakpoints,
  },
  ...switches<Trigger>(
    "breakpoint",
    { Delete: ["delete", "del"], Enable: ["enable", "en"], Disable: ["disable", "dis"] },
    (session) => session.debugger.breakpoints,
    (session, word) => {
      const paths = session.debugger.run.places.find(word).map(pathOf);
      return (trigger) => trigger.kind === "place" && paths.includes(trigger.path);
    },
  ),
  {
    names: ["watch", "w"],
    usage: "[before|after] GROUP [with] PRINT",
    summary: "Run a print or print-state command each time that a group starts or ends",
    arity: [3, MANY],
    completes: "groups",
    run: setWatchpoint,
  },
  ...switches<Watchpoint>(
    "watchpoint",
    {
      Delete: ["delete-watch", "del-watch", "delw"],
      Enable: ["enable-watch", "enw"],
      Disable: ["disable-watch", "disw"],
    },
    (session) => session.watchpoints,
    (session, word) => {
      const label = labelOf(session.debugger.run.places.group(word));
      return ({ group }) => group === label;
    },
  ),
  {
    names: ["info", "i"],
    usage: "break|watch",
    summary: "List the breakpoints or the watchpoints",
    arity: [1, 1],
    completes: ["break", "watch"],
    run(session, { words: [word] }) {
      if (/^(b|br|break|breakpoints)$/i.test(word)) listBreakpoints(session);
      else if (/^(w|watch|watchpoints)$/i.test(word)) listWatchpoints(session);
      else fail(`info takes break or watch, and not ${word}`);
    },
  },
  { names: ["ib"], usage: "", summary: "The same as info break", arity: [0, 0], run: listBreakpoints },
  { names: ["iw"], usage: "", summary: "The same as info watch", arity: [0, 0], run: listWatchpoints },
];
