import { expect, test } from "vitest";
import { increment } from "../../../compiler/ir/collections.js";
import { BUILT_IN, compile, planSteps, runSteps } from "../../host/index.js";
import { interpret } from "../interpreter/interpret.js";
import { generateProgram } from "../random-programs/generate-program.js";
import { ownRefCells } from "../simulators/own-ref-cells.js";
import { measureProfile } from "./profile.js";
import { Stages } from "./stages.js";

/** Pipelining takes groups apart, so their cycles would not be those of the source. */
function stagesOf(text, passes) {
  const records = [];
  const afterPass = (record) => records.push(record);
  const source = ownRefCells(compile({ name: "p.futil", text }, [], { cwd: "/" }));
  runSteps(source, planSteps(BUILT_IN, { passes: [passes], disabled: ["pipeline-loops"] }), { cwd: "/", afterPass });
  return new Stages(records);
}

const pathOf = ({ parent, label }) => (parent ? `${pathOf(parent)};${label.name}` : label.name);

/** The cycles of each group, under each stack that it has. */
function groupCycles({ frames }) {
  const groups = frames.filter(({ label }) => label.kind === "group");
  return Object.fromEntries(groups.map((frame) => [pathOf(frame), frame.active.cycles]));
}

const counting = (name, latency) => `static<${latency}> group ${name} {
  add.left = n.out; add.right = 8'd1; n.in = add.out; n.write_en = %0 ? 1'd1; }`;

const CALLS = `import "primitives/core.futil"; import "primitives/memories/comb.futil";
  component inner() -> (out: 8) {
    cells { n = std_reg(8); add = std_add(8); }
    wires { ${counting("tick", 2)} out = n.out; }
    control { repeat 3 { tick; } }
  }
  component outer() -> (out: 8) {
    cells { MARK deep = inner(); }
    wires { out = deep.out; }
    control { invoke deep()(); }
  }
  component main() -> () {
    cells { @external m = comb_mem_d1(8, 1, 1); MARK a = outer(); n = std_reg(8); add = std_add(8); low = std_slice(8, 1); }
    wires {
      ${counting("odd", 5)} ${counting("even", 3)}
      group save { m.addr0 = 1'd0; m.write_data = a.out; m.write_en = 1'd1; save[done] = m.done; }
      group relay { save[go] = 1'd1; relay[done] = save[done]; }
      low.in = n.out;
    }
    control {
      invoke a()();
      save;
      repeat 2 { invoke a()(); save; }
      static repeat 3 { static if low.out { odd; } else { even; } }
      relay;
    }
  }`;

test.each([
  ["no-opt", ""],
  ["all", "@inline"],
  ["all", "@protected"],
])("under %s, with %j instances, each group is charged under the calls and loops that ran it", async (passes, mark) => {
  const stages = stagesOf(CALLS.replaceAll("MARK", mark), passes);
  expect(stages.hardware.components.size).toBe(mark === "@inline" ? 1 : 3);
  expect(groupCycles(await measureProfile(stages))).toMatchObject({
    "main;invoke_a_0;a;invoke_deep_0;deep;repeat0;tick": 6,
    "main;save": 1,
    "main;repeat0;invoke_a_1;a;invoke_deep_0;deep;repeat0;tick": 12,
    "main;repeat0;save": 2,
    "main;repeat1;even": 6,
    "main;repeat1;odd": 5,
    "main;relay;save": 1,
  });
});

test("the cycle after a dynamic group is overhead of the control around it", async () => {
  const text = `import "primitives/core.futil";
    component main() -> () {
      cells { r = std_reg(1); s = std_reg(1); }
      wires {
        group set { r.in = 1'd1; r.write_en = 1'd1; set[done] = r.done; }
        group clear { r.in = 1'd0; r.write_en = 1'd1; s.in = 1'd1; s.write_en = 1'd1; clear[done] = r.done; }
      }
      control { set; while r.out { clear; } set; }
    }`;
  const { frames, cycles, overhead } = await measureProfile(stagesOf(text, "no-opt"));
  const charged = frames.filter(({ flat }) => flat > 0).map((frame) => [pathOf(frame), frame.flat, frame.scaled]);
  expect([cycles, overhead]).toEqual([5, 2]);
  expect(charged.sort()).toEqual([
    ["main;set;r", 2, 2000],
    ["main;tdcc", 1, 1000],
    ["main;while0", 1, 1000],
    ["main;while0;clear;r", 1, 500],
    ["main;while0;clear;s", 1, 500],
  ]);
});

test("an fsm block is charged like a group, with the groups that it starts", async () => {
  const text = `import "primitives/core.futil";
    component main() -> () {
      cells { r = std_reg(1); }
      wires {
        group set { r.in = 1'd1; r.write_en = 1'd1; set[done] = r.done; }
        fsm relay {
          0 : {} => { relay[start] -> 1, default -> 0, },
          1 : { set[go] = !set[done] ? 1'd1; } => { set[done] -> 2, default -> 1, },
          2 : { relay[done] = 1'd1; } => 0,
        }
      }
      control { repeat 2 { relay; } }
    }`;
  const cycles = groupCycles(await measureProfile(stagesOf(text, "all")));
  expect(cycles).toEqual({ "main;repeat0;relay": 6, "main;repeat0;relay;set": 2 });
});

/** The cycles that each enable of a static group runs for in the source, which no optimisation can change. */
async function staticCyclesInSource(program, memories) {
  const counts = new Map();
  const observe = ({ instances, sites }, values) => {
    const names = new Map(
      instances.flatMap(({ path, scope: { component } }) =>
        [...component.groups.values()]
          .filter(({ kind }) => kind === "static")
          .map(({ name }) => [`${path}.${name}`, `${component.name}.${name}`]),
      ),
    );
    const watched = sites.filter(({ group }) => names.has(group));
    return () => {
      for (const { group, active } of watched) if (values.isHigh(active)) increment(counts, names.get(group));
    };
  };
  await interpret(program, { memories, observe });
  return counts;
}

test("on random programs, a static group is charged the cycles that it runs for in the source", async () => {
  let compared = 0;
  for (let seed = 0; seed < Number(process.env.PROFILE_RUNS ?? 12); seed++) {
    const { text, data } = generateProgram(seed, { size: 2 });
    const memories = new Map([...data].map(([name, { words }]) => [name, words]));
    const stages = stagesOf(text, "all");
    const { frames, cycles } = await measureProfile(stages, { memories, cycleLimit: 100_000 });
    expect(frames.reduce((sum, { scaled }) => sum + scaled, 0)).toBe(1000 * cycles);
    const charged = new Map();
    for (const { label, row, parent, active } of frames)
      if (label.kind === "group" && parent.label.kind !== "group") increment(charged, row.name, active.cycles);
    for (const [name, count] of await staticCyclesInSource(stages.source, memories)) {
      // These wait for another thread, for as long as that takes.
      if (/^(sender|receiver)\d+\.idle/.test(name)) continue;
      expect.soft(charged.get(name), `seed ${seed}, ${name}`).toBe(count);
      compared++;
    }
  }
  expect(compared).toBeGreaterThan(20);
});
