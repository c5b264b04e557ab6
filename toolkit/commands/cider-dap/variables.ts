/** Cells, ports and memory words as the protocol's tree of variables. */
import { Handles } from "@vscode/debugadapter";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { fail } from "../../../compiler/diagnostics/diagnostic.js";
import { indexOfWord } from "../../simulation/data-format/memories.js";
import type { DebugRun } from "../../simulation/debugger/debug-run.js";
import { type CellSubject, type Subject, wordSubject } from "../../simulation/debugger/subjects.js";
import { NO_VALUE, UNSIGNED, valueText } from "../../simulation/debugger/value-text.js";
import type { Instance } from "../../simulation/interpreter/instance.js";

type Variable = DebugProtocol.Variable;

/** Gives the children from `start`, and `count` of them if that is not zero. */
type Children = (start: number, count: number) => Variable[];

/** The variables of one stop. Their references end with it. */
export class Variables {
  private readonly handles = new Handles<Children>();

  constructor(private readonly run: DebugRun) {}

  childrenOf({ variablesReference, start = 0, count = 0 }: DebugProtocol.VariablesArguments): Variable[] {
    const children = this.handles.get(variablesReference) ?? fail("these variables are from an earlier stop");
    return children(start, count);
  }

  /** A scope for each cell, and a last one for the instance's own ports. */
  scopesOf(instance: Instance): DebugProtocol.Scope[] {
    const own = { ...this.run.subjects.self(instance), name: "Ports", instance: undefined };
    return [...this.cellsOf(instance), own].map((cell) => ({
      name: cell.name,
      variablesReference: this.handles.create(() => this.membersOf(cell)),
      expensive: false,
    }));
  }

  /** A memory opens to its words, and any other cell to its ports. */
  variableOf(name: string, subject: Subject): Variable {
    const shown = { name, evaluateName: subject.path, variablesReference: 0 };
    if (subject.kind === "port")
      return { ...shown, value: String(subject.signal ? this.run.values.read(subject.signal) : 0) };
    if (subject.kind === "word") return { ...shown, value: valueText(this.run, subject, UNSIGNED) ?? NO_VALUE };
    const shape = subject.storage()?.memory?.shape;
    if (!shape) {
      const value = valueText(this.run, subject, UNSIGNED) ?? subject.prototype.name;
      return { ...shown, value, variablesReference: this.handles.create(() => this.membersOf(subject)) };
    }
    const words: Children = (start, count) =>
      Array.from({ length: Math.max(0, Math.min(count || shape.words, shape.words - start)) }, (_, at) => {
        const index = indexOfWord(shape.sizes, start + at);
        return this.variableOf(`[${index.join(", ")}]`, wordSubject(subject, index));
      });
    const value = `${shape.sizes.join(" × ")} words`;
    return { ...shown, value, indexedVariables: shape.words, variablesReference: this.handles.create(words) };
  }

  private cellsOf(instance: Instance): CellSubject[] {
    return Array.from(instance.scope.component.cells.keys(), (name) => this.run.subjects.cell(instance, name));
  }

  private membersOf(cell: CellSubject): Variable[] {
    const inner = cell.instance ? this.cellsOf(cell.instance) : [];
    const members = [...cell.ports.values(), ...inner].map((each) => this.variableOf(each.name, each));
    const storage = cell.storage();
    if (!storage) return members;
    return [
      ...members,
      storage.memory ? this.variableOf("words", cell) : { ...this.variableOf("state", cell), variablesReference: 0 },
    ];
  }
}
