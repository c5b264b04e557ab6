import { expect, test } from "vitest";
import { calleesFirst } from "./hierarchy.js";

const component = (name, ...callees) => ({
  name,
  cells: new Map(callees.map((prototype) => [prototype, { name: prototype, prototype }])),
});

test("the order follows each change to a program that keeps its primitives", () => {
  const primitives = new Map();
  const order = (...all) => calleesFirst({ primitives, components: new Map(all.map((each) => [each.name, each])) });
  const [top, left, right] = [component("top", "left"), component("left"), component("right")];
  expect(order(top, left, right)).toEqual([left, top, right]);
  const marked = { ...left, isMarked: true };
  expect(order(top, marked, right)[0]).toBe(marked);
  const caller = component("left", "right");
  expect(order(top, caller, right)).toEqual([right, caller, top]);
  expect(order(right, top, left)).toEqual([right, left, top]);
  const renamed = { ...right, name: "other" };
  expect(order(renamed, top, left)).toEqual([renamed, left, top]);
  expect(order(renamed, top)).toEqual([renamed, top]);
  expect(() => order(top, component("left", "top"))).toThrow("top contains itself");
});
