/** The commands that look at the present cycle. */
import { activeAssignments } from "../../../../compiler/analysis/activity.js";
import { fail } from "../../../../compiler/diagnostics/diagnostic.js";
import { forEachPort } from "../../../../compiler/ir/assignments.js";
import { hole } from "../../../../compiler/ir/atoms.js";
import type { DebugRun } from "../debug-run.js";
import { parseExpression } from "../expression.js";
import { type Occurrence, type Place, pathOf } from "../places.js";
import type { Subject } from "../subjects.js";
import { formatterFor, NO_VALUE, printedLines, valueText } from "../value-text.js";
import { why } from "../why.js";
import { type ConsoleCommand, MANY, type Request, type Session } from "./session.js";

function splitCode(words: readonly string[]): { code?: string; names: readonly string[] } {
  const code = words[0]?.startsWith("\\") ? words[0] : undefined;
  const names = words.slice(code ? 1 : 0);
  return names.length > 0 ? { code, names } : fail("name a cell or a port to print");
}

/** Checks a `print` or `print-state` command. Returns its words with full names, and a function that carries it out. */
export function preparePrint(
  session: Session,
  words: readonly string[],
  showsState: boolean,
): { words: string[]; run(): void } {
  const { code, names } = splitCode(words);
  const format = formatterFor(code);
  const find = (): Subject[] => names.map((name) => session.debugger.run.subjects.find(name));
  return {
    words: [...(code ? [code] : []), ...find().map(({ path }) => path)],
    run: () => session.say(find().flatMap((each) => printedLines(session.debugger.run, each, format, showsState))),
  };
}

function printVariables(session: Session, { words }: Request): void {
  const { run } = session.debugger;
  const { code, names } = splitCode(words);
  const places = run.running().map(({ place }) => place);
  for (const name of names) {
    for (const home of session.source().homesOf(name, places)) {
      const subject = run.subjects.find(home.name);
      const text = valueText(run, subject, formatterFor(code ?? home.code)) ?? fail(`${subject.path} keeps no value`);
      session.say(`${name} (${subject.path}): ${text}`);
    }
  }
}

function display({ debugger: { run }, say }: Session, { words: [code] }: Request): void {
  const format = formatterFor(code);
  const running = run.running();
  for (const instance of run.instances) {
    const { scope } = instance;
    const own = running.filter((each) => each.instance === instance);
    const go = scope.own("go");
    if (go && own.length === 0 && !run.values.isHigh(instance.signal(go))) continue;
    const assignments = own.flatMap(({ place: { node, group } }) =>
      node ? activeAssignments(scope, node) : (group?.assignments ?? []),
    );
    const cells = new Set<string>();
    for (const assignment of [...assignments, ...scope.component.continuous])
      forEachPort(assignment, (port) => port.kind === "cell" && cells.add(port.parent));
    for (const cell of cells) say(printedLines(run, run.subjects.cell(instance, cell), format, false));
  }
}

function isInPar(place: Place): boolean {
  for (let at = place.parent; at; at = at.parent) if (at.node?.kind === "par") return true;
  return false;
}

function calyxLine(run: DebugRun, { instance, place: { node, group } }: Occurrence): string[] {
  if (node?.kind === "invoke") return [`${instance.path}: invoke ${node.cell}`];
  if (!group) return node?.kind === "enable" ? [`${instance.path}::${node.group}`] : [];
  const done = instance.ports.get(hole(group.name, "done").text);
  const notes = `${node ? "" : " (through its go hole)"}${done && run.values.isHigh(done) ? " [done]" : ""}`;
  return [`${instance.path}::${group.name}${notes}`];
}

function where(session: Session, { words: [word] }: Request): void {
  const { run } = session.debugger;
  const view = word?.toLowerCase();
  // The Rust debugger lists the threads that a par has started after the others.
  const running = run.running().sort((a, b) => Number(isInPar(a.place)) - Number(isInPar(b.place)));
  const lines = running.flatMap((each) => calyxLine(run, each));
  if (view === "calyx") session.say(lines);
  else if (view === "nodes")
    session.say(
      running.filter(({ place }) => place.node).map(({ instance, place }) => `${instance.path}: ${pathOf(place)}`),
    );
  else if (view !== undefined) fail(`where takes calyx or nodes, and not ${word}`);
  else if (run.program.sourceInfo === undefined) session.say([...lines, ""]);
  else {
    const source = session.source();
    const positions = running
      .flatMap(({ place }) => source.linesAt(place))
      .map((each) => `(${each.path}: ${each.line}) ${source.textOf(each)}`.trimEnd());
    session.say(positions.length > 0 ? positions : ["Source info unavailable, falling back to Calyx", ...lines, ""]);
  }
}

const PRINTING = { usage: "[CODE] NAME...", arity: [1, MANY], completes: "subjects", worksAtEnd: true } as const;

export const INSPECTING: readonly ConsoleCommand[] = [
  {
    ...PRINTING,
    names: ["print", "p"],
    summary: "Print a port, or all the ports of a cell",
    run: (session, { words }) => preparePrint(session, words, false).run(),
  },
  {
    ...PRINTING,
    names: ["print-state"],
    summary: "Print what a register, a memory or a word holds",
    run: (session, { words }) => preparePrint(session, words, true).run(),
  },
  {
    names: ["print-var"],
    usage: "[CODE] NAME...",
    summary: "Print a variable of the front end's source",
    arity: [1, MANY],
    run: printVariables,
  },
  {
    ...PRINTING,
    names: ["eval"],
    usage: "EXPRESSION",
    summary: "Print the value of an expression",
    run: ({ debugger: { run }, say }, { text }) => say(String(parseExpression(text, run).evaluate() ?? NO_VALUE)),
  },
  {
    ...PRINTING,
    names: ["why"],
    summary: "Explain the value of a port, or show the last write to a register or a word",
    async run({ debugger: { run }, say }, { words, signal }) {
      const { code = "\\u", names } = splitCode(words);
      for (const name of names) say(await why(run, run.subjects.find(name), formatterFor(code), signal));
    },
  },
  {
    names: ["display", "d"],
    usage: "[CODE]",
    summary: "Print the cells that the active assignments mention",
    arity: [0, 1],
    run: display,
  },
  {
    names: ["where", "pc"],
    usage: "[calyx|nodes]",
    summary: "List what is running",
    arity: [0, 1],
    completes: ["calyx", "nodes"],
    run: where,
  },
  {
    names: ["cycle"],
    usage: "",
    summary: "Print the number of the present cycle",
    arity: [0, 0],
    worksAtEnd: true,
    run: (session) => session.say(`At cycle ${session.debugger.cycle}.`),
  },
];
