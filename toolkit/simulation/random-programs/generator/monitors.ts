/** Groups of many shapes, whose holes, wires and `done` ports logic outside all control keeps a record of. */
import { assignment, block } from "./builder.js";
import { multiplier, plainMultiplier, staticCall } from "./calls.js";
import { type Context, newRegister, outputOf, plainRegister, type Value } from "./context.js";
import { fold } from "./groups.js";
import { continuously, Logic } from "./logic.js";
import type { Body } from "./loops.js";
import { staticSet } from "./static-control.js";

/** A hash of `word` in each cycle in which `when` holds. It takes in the present cycle at once, so it never lags. */
export function digest(context: Context, word: string, when: (logic: Logic) => string): Value {
  const { builder } = context;
  const log = builder.cell("log", `std_reg(${builder.width})`);
  return continuously(context, (logic) => {
    const [cond, next] = [when(logic), logic.hash(`${log}.out`, word)];
    logic.connect(log, { in: next, write_en: cond }, false);
    return logic.apply(`std_mux(${builder.width})`, { cond, tru: next, fal: `${log}.out` });
  });
}

/** A group that starts one cell, or a few in a row. A static group may hold it active, instead of the control. */
export function monitored(context: Context, body: Body): string {
  const { builder } = context;
  const { random, width } = builder;
  const logic = new Logic(context);
  const count = (pulse: string) => (): Value => digest(context, logic.constant(), () => pulse);
  const monitors: (() => Value)[] = [];
  let [word, done] = [logic.atom(), ""];
  // Static timing gives a multiplier a cycle more than it takes, which a tap would show.
  const isTapped = random.chance(0.4);
  const records: Value[] = [];
  if (isTapped) {
    const tap = builder.cell("tap", `std_xor(${width})`);
    logic.connect(tap, { left: word, right: logic.constant() }, false);
    word = `${tap}.out`;
    records.push(digest(context, word, (each) => each.binary("std_neq", word, builder.literal(0))));
  }
  const isHeld = !isTapped && builder.allows("group held past its done") && random.chance(0.3);
  for (let left = random.pick([1, 2, 2, 3, 3]); left > 0; left--) {
    const isUnit = !done && !isHeld && !isTapped && random.chance(0.6);
    const cell = builder.cell("stage", isUnit ? multiplier(builder).type : `std_reg(${width})`);
    const go = done || (!(isUnit && left > 2) && random.chance(0.8) ? `!${cell}.done` : "");
    if (isUnit) {
      logic.connect(cell, { left: word, right: logic.atom() }, false);
      logic.drive(`${cell}.go`, "1'd1", go);
    } else logic.update(plainRegister(cell), word, go);
    [word, done] = [`${cell}.out`, `${cell}.done`];
    records.push(outputOf(cell));
    monitors.push(count(done));
  }
  if (!isHeld && builder.allows("done through a wire") && random.chance(0.3)) {
    const wire = builder.cell("finished", "std_wire(1)");
    logic.drive(`${wire}.in`, done);
    done = `${wire}.out`;
    monitors.push(count(done), count(done), count(done));
  }
  let group = builder.group("shown", logic.lines, done);
  if (isHeld) {
    builder.note("group held past its done");
    // Its first cycle is for any `done` that the statement before has left.
    const latency = random.between(3, 5);
    group = builder.staticGroup("hold", latency + 1, [`${group}[go] = %[1:${latency}] ? 1'd1;`]);
  } else {
    builder.note("group that logic watches");
    monitors.push(count(`${group}[go]`), count(`${group}[go]`), count(`${group}[done]`));
  }
  if (random.chance(isTapped || isHeld ? 0.2 : 0.6)) records.push(random.pick(monitors)());
  const steps = [...random.several(1, 2, () => `${group};`), ...random.several(0, 1, () => body(context))];
  const result = fold(context, (each) => records.map(({ port }) => port).reduce((all, port) => each.hash(all, port)));
  return block("seq", [...random.shuffled(steps), result]);
}

/** A register that is read through more logic than an analysis will follow, and then written again. */
export function longPath(context: Context): string {
  const { builder } = context;
  builder.note("very long path");
  const source = newRegister(builder, "t");
  let port = `${source.name}.out`;
  for (let left = 270; left > 0; left--) {
    const link = builder.cell("link", `std_not(${builder.width})`, "");
    builder.wires.push(assignment(`${link}.in`, port));
    port = `${link}.out`;
  }
  const bare = { ...context, values: [], units: [] };
  const write = (): string => staticSet(bare, source, (logic) => logic.constant()).text;
  const { text, value } = staticCall(bare, plainMultiplier(builder), plainMultiplier(builder).latency);
  const use = (word: string): string => fold(context, () => word);
  return block("seq", [write(), text, use(port), write(), use(value.port)]);
}
