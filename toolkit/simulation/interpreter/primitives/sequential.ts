/** The primitives with several cycles of behaviour, as docs/primitives.md states it. */
import type { Signal, Values } from "../netlist.js";
import { floorRoot } from "./float-arithmetic.js";
import { type Model, markStored, onEdge, type PrimitiveInstance } from "./instance.js";

export function registered({ port }: PrimitiveInstance, ...names: string[]): Signal[] {
  return names.map((name) => Object.assign(port(name), { initial: 0n }));
}

function operandsOf({ port }: PrimitiveInstance, isSigned: boolean): (values: Values) => bigint[] {
  const ports = [port("left"), port("right")];
  return (values) => ports.map((each) => (isSigned ? BigInt.asIntN(each.width, values.read(each)) : values.read(each)));
}

function productOf(instance: PrimitiveInstance, isSigned: boolean): (values: Values) => bigint {
  const operands = operandsOf(instance, isSigned);
  const fraction = instance.parameter("FRAC_WIDTH");
  return (values) => {
    const [left, right] = operands(values);
    return (left * right) >> fraction;
  };
}

function multiplier(isSigned: boolean): Model {
  return (instance) => {
    const [out, done] = registered(instance, "out", "done");
    const go = instance.port("go");
    const product = productOf(instance, isSigned);
    const kept = instance.netlist.keep<{ product: bigint | undefined }>({ product: undefined });
    markStored(instance, [out], "go");
    onEdge(instance, ["go"], (values) => {
      const isOn = values.isHigh(go);
      if (isOn) values.write(out, kept.product ?? 0n);
      values.write(done, isOn && kept.product !== undefined ? 1n : 0n);
      kept.product = isOn ? product(values) : undefined;
      return isOn;
    });
  };
}

function pipeline(isSigned: boolean, canStall = false): Model {
  return (instance) => {
    const [out] = registered(instance, "out");
    const product = productOf(instance, isSigned);
    const kept = instance.netlist.keep({ stages: [0n, 0n, 0n] });
    onEdge(instance, ["left", "right", ...(canStall ? ["stall"] : [])], (values) => {
      if (canStall && values.isHigh(instance.port("stall"))) return false;
      const [leaving, second, third] = kept.stages;
      kept.stages = [second, third, product(values)];
      values.write(out, leaving);
      return kept.stages.some((stage) => stage !== leaving);
    });
  };
}

interface Work {
  readonly edges: number;
  readonly results: readonly bigint[];
  /** How many edges before `done` the results appear. */
  readonly lead?: number;
}

/** A unit that reads its operands at the first edge with `go`, and answers after a number of edges that it chooses. */
export function iterative(
  instance: PrimitiveInstance,
  names: readonly string[],
  start: (values: Values) => Work,
): void {
  const [done, ...outputs] = registered(instance, "done", ...names);
  const go = instance.port("go");
  const idle: Work = { edges: 0, results: [] };
  // Work that began only because go stayed high past done is repeating, and ends when go falls.
  const kept = instance.netlist.keep({ work: idle, edges: 0, isRepeating: false });
  markStored(instance, outputs, "go");
  onEdge(instance, ["go"], (values) => {
    const isOn = values.isHigh(go);
    const wasBusy = kept.edges > 0;
    if (isOn && !wasBusy) {
      kept.work = start(values);
      kept.edges = kept.work.edges;
    }
    const { work } = kept;
    if (!isOn && kept.isRepeating) kept.edges = 0;
    const left = kept.edges > 0 ? --kept.edges : undefined;
    const isFinished = left === 0;
    kept.isRepeating = isOn && (kept.isRepeating || (wasBusy && isFinished));
    if (left === (work.lead ?? 0))
      for (const [index, output] of outputs.entries()) values.write(output, work.results[index]);
    values.write(done, isFinished ? 1n : 0n);
    return isOn || wasBusy;
  });
}

function resultBits({ parameter }: PrimitiveInstance): number {
  return Number(parameter("WIDTH") + parameter("FRAC_WIDTH"));
}

function divider(isSigned: boolean): Model {
  return (instance) => {
    const operands = operandsOf(instance, isSigned);
    iterative(instance, ["out_quotient", "out_remainder"], (values) => {
      const [left, right] = operands(values);
      const results =
        right === 0n
          ? [0n, 0n]
          : [(left << instance.parameter("FRAC_WIDTH")) / right, ((left % right) + right) % right];
      return { edges: left === 0n ? 1 : 1 + Math.ceil(resultBits(instance) / 2), results };
    });
  };
}

const squareRoot: Model = (instance) =>
  iterative(instance, ["out"], (values) => ({
    edges: 1 + Math.ceil(resultBits(instance) / 4),
    results: [floorRoot(values.read(instance.port("in")) << instance.parameter("FRAC_WIDTH"))],
  }));

const skidBuffer: Model = (instance) => {
  const { netlist, port } = instance;
  const [input, isValid, isReady, out] = ["in", "i_valid", "i_ready", "out"].map(port);
  const [isFull, kept] = [netlist.state(1), netlist.state(out.width)];
  out.formula = (read) => `${read.value(isFull)}?${read.value(kept)}:${read.value(input)}`;
  out.operands = (read) => (read(isFull) ? [] : [input]);
  port("o_valid").alias = netlist.any(isFull, isValid);
  port("o_ready").alias = netlist.unless(netlist.high, isFull);
  onEdge(instance, ["i_valid", "i_ready"], (values) => {
    const wasFull = values.isHigh(isFull);
    const staysFull = (wasFull || values.isHigh(isValid)) && !values.isHigh(isReady);
    if (staysFull && !wasFull) values.write(kept, values.read(input));
    values.write(isFull, staysFull ? 1n : 0n);
    return false;
  });
};

const syncRegister: Model = (instance) => {
  const { netlist, port } = instance;
  const [peek] = registered(instance, "peek");
  for (const name of ["out_0", "out_1"]) port(name).alias = peek;
  const [writers, readers] = ["write", "read"].map((side) =>
    netlist.keep({
      turn: 0,
      requests: [port(`${side}_en_0`), port(`${side}_en_1`)],
      dones: registered(instance, `${side}_done_0`, `${side}_done_1`),
    }),
  );
  const kept = netlist.keep({ isFull: false });
  onEdge(instance, ["write_en_0", "write_en_1", "read_en_0", "read_en_1"], (values) => {
    const side = kept.isFull ? readers : writers;
    const asks = side.requests.map((request) => values.isHigh(request));
    const winner = asks[0] && asks[1] ? side.turn : asks.indexOf(true);
    if (asks[0] && asks[1]) side.turn ^= 1;
    for (const done of [...writers.dones, ...readers.dones]) values.write(done, done === side.dones[winner] ? 1n : 0n);
    if (winner < 0) return false;
    if (!kept.isFull) values.write(peek, values.read(port(`in_${winner}`)));
    kept.isFull = !kept.isFull;
    return true;
  });
};

export const SEQUENTIAL = {
  multiplier: multiplier(false),
  "signed-multiplier": multiplier(true),
  "pipelined-multiplier": pipeline(false),
  "signed-pipelined-multiplier": pipeline(true),
  "stallable-multiplier": pipeline(false, true),
  divider: divider(false),
  "signed-divider": divider(true),
  "square-root": squareRoot,
  "skid-buffer": skidBuffer,
  channel: syncRegister,
};
