/** What the builder's types must refuse, and accept, in a user's strict project. It is type-checked, and never run. */
import { type Cell, type ComponentBuilder, createBuilder, library, type Memory, type Register } from "calyx-toolkit/builder";
import { generateNtt } from "calyx-toolkit/frontends";

const builder = createBuilder();
const unit = builder.component("unit", { inputs: { x: 8 }, outputs: { y: 8 } });
const main = builder.component("main");
const reg = main.register("reg", 8);
const instance: Cell<typeof unit> = main.cell("instance", unit);
const grid: Memory<"seq", 2> = main.memory("grid", 8, [2, 2], { kind: "seq" });
const adder = main.cell("adder", library.std_addFN(8, 24, 32));
const imported = main.cell("imported", builder.import("other.futil").anything(8));

main.cell("another", library.std_reg(8)) satisfies Register;
unit satisfies ComponentBuilder;
unit.set(unit.ports.y, unit.ports.x.add(1));
main.set(grid.content_en, adder.exceptionFlags.ne(0));
main.set(imported.some, imported.other);
main.control(main.invoke(instance, { x: 1 }, { outputs: { y: reg.in } }), [main.load(reg, grid.at(0, 1))]);

// @ts-expect-error: there is no such port.
main.set(reg.inn, 1);
// @ts-expect-error: likewise.
main.set(adder, { lef: 1 });
// @ts-expect-error: likewise.
main.invoke(instance, { y: 1 });
// @ts-expect-error: only a sequential memory has it.
main.memory("plain", 8, [2]).content_en;
// @ts-expect-error: an output cannot be driven.
main.set(reg.out, 1);
// @ts-expect-error: an input cannot be read.
main.set(reg.in, instance.x);
// @ts-expect-error: from inside, it is the other way round.
unit.set(unit.ports.x, 1);
// @ts-expect-error: the memory has two dimensions.
grid.at(0);
// @ts-expect-error: a parameter is missing.
library.std_pad(8);
// @ts-expect-error: a group must say when it is done.
main.group("endless", () => {});
// @ts-expect-error: a comb group is not a statement.
main.control(main.combGroup("logic"));
// @ts-expect-error: the modulus is missing.
generateNtt({ input_bitwidth: 32, input_size: 4 });
