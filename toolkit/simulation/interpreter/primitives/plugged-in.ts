/** Runs the model that a plugin gives for one of a program's own primitives. */

import { dataInputs, primitivePaths } from "../../../../compiler/analysis/cell-behaviour.js";
import { Attribute } from "../../../../compiler/ir/attribute-table.js";
import type { ModelState, PortValues, PrimitiveModel } from "../../../../compiler/ir/primitive-model.js";
import type { Primitive } from "../../../../compiler/ir/program.js";
import { portsWith } from "../../../../compiler/ir/scope.js";
import type { Values } from "../netlist.js";
import { SimulationError } from "../simulation-error.js";
import { computeOutput, markStored, onEdge, type PrimitiveInstance } from "./instance.js";

type Method = "initial" | "outputs" | "next";

const BIGINT_ADVICE = "write 1n, not 1, and turn a condition into a value with BigInt(condition)";

function describe(value: unknown): string {
  if (value === undefined || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  if (value instanceof Promise) return "a promise";
  return ["object", "function"].includes(typeof value)
    ? `some ${typeof value}`
    : `the ${typeof value} ${String(value)}`;
}

function isSameState(a: ModelState, b: ModelState): boolean {
  return Object.entries(a).every(([name, value]) => {
    const other = b[name];
    if (typeof value === "bigint" || typeof other === "bigint" || value === other) return value === other;
    return value.length === other.length && value.every((word, index) => word === other[index]);
  });
}

/** One cell's model and state. It checks all that the model returns, and blames the model for what is wrong. */
class RunningModel {
  private readonly parameters: PortValues;
  private state: ModelState = Object.freeze({});

  constructor(
    private readonly instance: PrimitiveInstance,
    private readonly primitive: Primitive,
    private readonly model: PrimitiveModel,
  ) {
    const entries = primitive.parameters.map((each) => [each, instance.parameter(each)]);
    this.parameters = Object.freeze(Object.fromEntries(entries));
    if (model.initial) this.state = this.newState("initial", "");
  }

  fail(when: string, problem: string, help?: string): never {
    const { path, cell } = this.instance;
    const message = `the model of ${this.primitive.name} fails for ${path}${when}: ${problem}`;
    throw new SimulationError("unsupported", message, cell.span, { help });
  }

  private call(method: Method, when: string, inputs: PortValues = {}): Record<string, unknown> {
    const { model, state, parameters } = this;
    let result: unknown;
    try {
      result = method === "initial" ? model.initial?.({ parameters }) : model[method]?.({ inputs, state, parameters });
    } catch (problem) {
      const given = Object.entries(inputs).map(([name, value]) => `${name} = ${value}`);
      const help = given.length > 0 ? `it was given ${given.join(", ")}` : undefined;
      this.fail(when, `${method} threw ${String(problem)}`, help);
    }
    // Its rejection would otherwise end the process, after the error below.
    if (result instanceof Promise) result.catch(() => {});
    if (typeof result !== "object" || !result || Array.isArray(result) || result instanceof Promise)
      this.fail(when, `${method} returned ${describe(result)}`, "return an object of bigints, by name");
    return result as Record<string, unknown>;
  }

  /** A state that is changed in place would look unchanged, so the model gets one that it cannot change. */
  private newState(method: Method, when: string, inputs?: PortValues): ModelState {
    const fields = Object.entries(this.call(method, when, inputs)).map(([name, value]) => {
      if (typeof value === "bigint" || (Array.isArray(value) && value === this.state[name])) return [name, value];
      const words: unknown[] = Array.isArray(value) ? [...value] : [value];
      for (const word of words)
        if (typeof word !== "bigint") this.fail(when, `${method} put ${describe(word)} in ${name}`, BIGINT_ADVICE);
      return [name, Object.freeze(words)];
    });
    return Object.freeze(Object.fromEntries(fields));
  }

  outputs(inputs: PortValues, names: readonly string[], cycle: number): bigint[] {
    const when = ` in cycle ${cycle}`;
    const result = this.call("outputs", when, inputs);
    return names.map((name) => {
      const value = result[name];
      if (value === undefined) this.fail(when, `outputs gave no value for ${name}`);
      if (typeof value !== "bigint") this.fail(when, `outputs gave ${describe(value)} for ${name}`, BIGINT_ADVICE);
      return BigInt.asUintN(this.instance.port(name).width, value);
    });
  }

  /** Returns whether the state has changed. */
  advance(inputs: PortValues, cycle: number): boolean {
    const { model, state } = this;
    if (!model.next) return false;
    const when = ` in cycle ${cycle}`;
    const next = this.newState("next", when, inputs);
    const [before, after] = [state, next].map((each) => Object.keys(each).sort().join(", ") || "nothing");
    if (before !== after) this.fail(when, `next returned ${after}, but the state holds ${before}`);
    this.state = next;
    return !isSameState(state, next);
  }
}

export function buildPluggedIn(instance: PrimitiveInstance, primitive: Primitive, model: PrimitiveModel): void {
  const { netlist, port } = instance;
  const running = netlist.keep(new RunningModel(instance, primitive, model));
  const inputs = dataInputs(primitive);
  const outputs = [...primitive.ports.values()].filter(({ direction }) => direction === "output");
  const names = outputs.map(({ name }) => name);
  const inputsNow = (values: Values, shown: readonly string[]): PortValues =>
    Object.fromEntries(inputs.map((name) => [name, shown.includes(name) ? values.read(port(name)) : 0n]));
  // Changing this with the state has the outputs worked out again.
  const version = netlist.state(1);
  for (const output of outputs) {
    const behind = primitivePaths(primitive, output);
    const compute = (values: Values): bigint =>
      running.outputs(inputsNow(values, behind), [output.name], values.cycle)[0];
    computeOutput(instance, port(output.name), behind.map(port), compute, [version]);
  }
  const [go] = portsWith(primitive, Attribute.go);
  const stored = outputs.filter(({ attributes }) => !attributes.has(Attribute.done)).map(({ name }) => port(name));
  if (go && model.next) markStored(instance, stored, go.name);
  if (primitive.isComb) return;
  onEdge(instance, inputs, (values) => {
    const all = inputsNow(values, inputs);
    // The compiler trusts the paths too, so an output that follows another input would go wrong in hardware.
    running.outputs(all, names, values.cycle).forEach((value, index) => {
      if (value === values.read(port(names[index]))) return;
      const help = "mark both ports @read_together, or name the input in the model's paths";
      running.fail(` in cycle ${values.cycle}`, `${names[index]} follows an input that has no path to it`, help);
    });
    const hasChanged = running.advance(all, values.cycle);
    if (hasChanged) values.write(version, values.read(version) ^ 1n);
    return hasChanged;
  });
}
