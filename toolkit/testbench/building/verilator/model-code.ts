/**
 * The C++ that Verilator writes for a design, and the changes that the harness needs in it. A model offers no way to
 * stop between an edge and its flip-flops, or to force a signal that was not chosen before the build.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { markedModel } from "../../../simulation/simulators/verilator-marks.js";
import { TestbenchError } from "../../errors.js";
import { MODEL_CLASS } from "./harness.js";

/** How the model names a member of its root. Later versions of Verilator use a reference. */
const SELF = String.raw`(?:vlSelf->|vlSelfRef\.|vlSymsp->TOP\.)`;
const MEMBER = new RegExp(String.raw`${SELF}(\w+)`, "g");
const TARGET = new RegExp(String.raw`^ +${SELF}(\w+)(?:\[\w+\])?\s+= `, "gm");
const COPY = new RegExp(String.raw`^ +${SELF}(\w+)(\[\w+\])?\s+=\s+${SELF}(\w+)\2;\n`, "gm");
const ASSIGNMENT =
  /^( +)(?:(?:vlSelf->|vlSelfRef\.|vlSymsp->)(?!__V)\w[^;"{}]*|VL_(?:ASSIGN\w+|\w+_W\w*)\([^;"{}]*);$/gm;
const FUNCTION = /^\S[^(\n]* (\w+)\(.*\{\n[\s\S]*?^\}/gm;
const CALLEE = new RegExp(String.raw`\b${MODEL_CLASS}_\w+`, "g");
const UPDATE_CALL = /^ +\w+___eval_nba\(vlSelf\);/m;
const INPUT_CALL = /^ +\w+___eval_ico\(vlSelf\);/m;

export class ModelCode {
  readonly files: Map<string, string>;
  private readonly copies = new Map<string, string>();
  private readonly read = new Set<string>();

  constructor(folder: string) {
    const names = readdirSync(folder).filter((name) => /\.(?:cpp|h|mk)$/.test(name));
    this.files = new Map(names.sort().map((name) => [name, readFileSync(join(folder, name), "latin1")]));
    const logic = this.text(isLogic).replace(FUNCTION, (text, name) => (name.endsWith("_ctor_var_reset") ? "" : text));
    // The code that settles the design at the start has all the combinational logic, and no flip-flop.
    for (const [line, target, , source] of reachedFrom("___eval_stl", logic).matchAll(COPY)) {
      const isUnconditional = /^ {4}\S/.test(line);
      const isOnlySource = (this.copies.get(target) ?? source) === source;
      this.copies.set(target, isUnconditional && isOnlySource ? source : "");
    }
    // Inputs are copied down from instance to instance.
    const rest = logic.replace(COPY, (line, target, _, source) =>
      this.copies.get(target) === source && depthOf(target) > depthOf(source) ? "" : line,
    );
    for (const [, member] of rest.matchAll(MEMBER)) this.read.add(member);
  }

  text(isWanted: (name: string) => boolean): string {
    return [...this.files].flatMap(([name, text]) => (isWanted(name) ? [text] : [])).join("\n");
  }

  /** The member of an outer scope that `member` is a copy of, if the model does nothing else with it. */
  mirrored(member: string): string | undefined {
    return this.read.has(member) ? undefined : this.copies.get(member);
  }

  /** Drops the copies into `mirrors`, which the harness does not need. */
  dropCopies(mirrors: ReadonlySet<string>): void {
    // What some other signal is copied from must stay up to date.
    const needed = new Set<string>();
    for (const [target, source] of this.copies)
      for (
        let each: string | undefined = source;
        !mirrors.has(target) && each && !needed.has(each);
        each = this.copies.get(each)
      )
        needed.add(each);
    this.rewrite(isLogic, COPY, (line, target) => (mirrors.has(target) && !needed.has(target) ? "" : line));
  }

  /** The members of the root that combinational logic uses. A change of any other, such as a clock, settles nothing. */
  usedByLogic(): Set<string> {
    const logic = reachedFrom("___eval_ico", this.text(isLogic));
    return new Set(Array.from(logic.matchAll(MEMBER), ([, member]) => member));
  }

  /** The members of the root that the model sets at the start and never again. */
  setOnce(): Set<string> {
    const logic = this.text(isLogic);
    const [first, later] = ["___eval_initial", "___eval"].map(
      (suffix) => new Set(Array.from(reachedFrom(suffix, logic).matchAll(TARGET), ([, member]) => member)),
    );
    return new Set([...first].filter((member) => !later.has(member)));
  }

  /** Adds the calls of the harness. */
  addHooks(): void {
    if (!UPDATE_CALL.test(this.text(isLogic))) {
      const message = "this version of Verilator writes a model that the testbench cannot drive";
      throw new TestbenchError("compile", `${message}\n  help: fud2 check names the versions that are tested`);
    }
    this.rewrite(isLogic, ASSIGNMENT, (statement) => `${statement} HOLD`);
    this.rewrite(isLogic, UPDATE_CALL, (call) => `harness::before_flip_flops(); ${call}`);
    this.rewrite(isLogic, INPUT_CALL, (call) => `if (harness::unsettled) ${call}`);
    for (const [name, text] of this.files) if (isLogic(name)) this.files.set(name, markedModel(text));
  }

  rewrite(
    isWanted: (name: string) => boolean,
    pattern: RegExp,
    change: (match: string, ...groups: string[]) => string,
  ): void {
    for (const [name, text] of this.files) if (isWanted(name)) this.files.set(name, text.replace(pattern, change));
  }
}

function isLogic(name: string): boolean {
  return name.startsWith(`${MODEL_CLASS}_`) && name.endsWith(".cpp") && !/__(?:Syms|Trace|Dpi|ConstPool)/.test(name);
}

/** The functions whose names end so, and all that they call. Names tell little, as Verilator merges equal functions. */
function reachedFrom(suffix: string, code: string): string {
  const functions = new Map(Array.from(code.matchAll(FUNCTION), ([text, name]) => [name, text]));
  const reached = new Set([...functions.keys()].filter((name) => name.endsWith(suffix)));
  for (const name of reached)
    for (const [callee] of functions.get(name)?.matchAll(CALLEE) ?? []) if (functions.has(callee)) reached.add(callee);
  return Array.from(reached, (name) => functions.get(name)).join("\n");
}

function depthOf(member: string): number {
  return member.split("__DOT__").length;
}
