import { expect, test } from "vitest";
import { Random, WIDTHS } from "../suites/support/primitives/operands.js";
import { failuresOf } from "../suites/support/primitives/run-trials.js";
import { type Cycle, RESET, type Trial } from "../suites/support/primitives/trial.js";

const CYCLES = 400;

function registerTrial(primitive: string, width: number): Trial {
  const random = new Random();
  const initial = primitive === "init_one_reg" ? 1n : 0n;
  const cycles = [RESET];
  let [value, done] = [initial, 0n];
  while (cycles.length < CYCLES) {
    const inputs = { in: random.bits(width), write_en: random.flag(0.5), reset: random.flag(0.05) };
    const bypassed = primitive === "std_bypass_reg" && inputs.write_en;
    cycles.push({ inputs, outputs: { out: bypassed ? inputs.in : value, done } });
    if (inputs.write_en) value = inputs.in;
    done = inputs.write_en;
    if (inputs.reset) [value, done] = [initial, 0n];
  }
  return { primitive, parameters: [width], cycles };
}

function skidBufferTrial(width: number): Trial {
  const random = new Random();
  const cycles = [RESET];
  let stored: bigint | undefined;
  while (cycles.length < CYCLES) {
    const inputs = {
      in: random.bits(width),
      i_valid: random.flag(0.6),
      i_ready: random.flag(0.4),
      reset: random.flag(0.05),
    };
    if (stored === undefined) {
      cycles.push({ inputs, outputs: { out: inputs.in, o_valid: inputs.i_valid, o_ready: 1n } });
      if (inputs.i_valid && !inputs.i_ready) stored = inputs.in;
    } else {
      cycles.push({ inputs, outputs: { out: stored, o_valid: 1n, o_ready: 0n } });
      if (inputs.i_ready) stored = undefined;
    }
    if (inputs.reset) stored = undefined;
  }
  return { primitive: "std_skid_buffer", parameters: [width], cycles };
}

function channelTrial(width: number): Trial {
  const random = new Random();
  const empty = () => ({ full: false, peek: 0n, turns: { read: 0, write: 0 } });
  const quiet = { write_done_0: 0n, write_done_1: 0n, read_done_0: 0n, read_done_1: 0n };
  const cycles = [RESET];
  let state = empty();
  let answer: Cycle["outputs"] = {};
  while (cycles.length < CYCLES) {
    const inputs: Record<string, bigint> = { reset: random.flag(0.03) };
    for (const side of [0, 1]) {
      inputs[`in_${side}`] = random.bits(width);
      inputs[`read_en_${side}`] = random.flag(0.5);
      inputs[`write_en_${side}`] = random.flag(0.5);
    }
    cycles.push({ inputs, outputs: { ...quiet, peek: state.peek, ...answer } });

    const action = state.full ? "read" : "write";
    const contenders = [0, 1].filter((side) => inputs[`${action}_en_${side}`]);
    const winner = contenders.length === 2 ? state.turns[action]++ % 2 : contenders.at(0);
    answer = {};
    if (inputs.reset) {
      state = empty();
    } else if (winner !== undefined) {
      if (action === "write") state.peek = inputs[`in_${winner}`];
      answer = { [`${action}_done_${winner}`]: 1n, [`out_${winner}`]: state.full ? state.peek : undefined };
      state.full = !state.full;
    }
  }
  return { primitive: "std_sync_reg", parameters: [width], cycles };
}

test.each(["std_reg", "init_one_reg", "std_bypass_reg"])("%s keeps the last word written", (primitive) => {
  expect(failuresOf(WIDTHS.map((width) => registerTrial(primitive, width)))).toEqual([]);
});

test("std_skid_buffer keeps a word that its follower was not ready for", () => {
  expect(failuresOf(WIDTHS.map(skidBufferTrial))).toEqual([]);
});

test("std_sync_reg alternates writes and reads, and contenders take turns", () => {
  expect(failuresOf(WIDTHS.map(channelTrial))).toEqual([]);
});
