import { expect, test } from "vitest";
import { compile, printProgram } from "../../toolkit/host/index.js";

const load = (text) => compile({ name: "t.futil", text }, [], { cwd: "/" });

function printedOrder(groups) {
  const text = `import "primitives/core.futil";
    component main() -> () { cells { r = std_reg(1); } wires { ${groups} } control {} }`;
  const printed = printProgram(load(text), "file");
  expect(printProgram(load(printed), "file")).toBe(printed);
  return Array.from(printed.matchAll(/group (\w+)/g), ([, name]) => name).join(" ");
}

const starting = (name, ...others) =>
  `group ${name} { ${others.map((other) => `${other}[go] = 1'd1;`).join(" ")} ${name}[done] = r.done; }`;

test("a group prints after those whose holes it names", () => {
  expect(printedOrder(starting("a", "c", "b") + starting("b", "d") + starting("c") + starting("d"))).toBe("c d b a");
});

test("that comes before the order of kinds, which otherwise holds", () => {
  const others = "comb group w {} static<1> group s {} static<1> group t {}";
  expect(printedOrder(others + starting("a") + starting("b"))).toBe("a b s t w");
  expect(printedOrder(starting("a", "t", "b") + others + starting("b"))).toBe("t b a s w");
});

test("groups that name each other keep their order", () => {
  expect(printedOrder(starting("a", "b") + starting("b", "a"))).toBe("a b");
});
