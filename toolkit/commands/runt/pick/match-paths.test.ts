import { expect, test } from "vitest";
import { scratchFolder } from "../../../../suites/support/scratch-folder.js";
import { matchPaths } from "./match-paths.js";

const NAMES = ["b.in", "B.in", ".dot.in", "d/x.in", "d/e/y.in", "d-2/x.in"];
const ODD = ["(a)/1.t", "{a,b}/1.t", "a/1.t", "n/(a|b).t", "n/a.t", "n/{a,b}.t", "n/!a+.t", 'n/"$^.t'];

test.each([
  ["*.in", [".dot.in", "B.in", "b.in"]],
  ["./*/x.in", ["d/x.in", "d-2/x.in"]],
  ["d/**/*.in", ["d/e/y.in", "d/x.in"]],
  ["d/*", ["d/e", "d/x.in"]],
  ["d/*/", ["d/e"]],
  ["./d/", ["d"]],
  ["d/../?.in", ["d/../B.in", "d/../b.in"]],
  ["[!b].in", ["B.in"]],
  ["[a-c].in", ["b.in"]],
  ["(a)/*.t", ["(a)/1.t"]],
  ["{a,b}/*.t", ["{a,b}/1.t"]],
  ["*/(a|b).*", ["n/(a|b).t"]],
  ["n/{a,b}.*", ["n/{a,b}.t"]],
  ["n/(a|b).?", ["n/(a|b).t"]],
  ["n/!a+*", ["n/!a+.t"]],
  ['n/"$^*', ['n/"$^.t']],
  ["?/x.in", ["d/x.in"]],
  ["absent/*", []],
  ["b.in/*", []],
  ["b.in/", []],
])("%s", async (pattern, paths) => {
  const folder = scratchFolder(Object.fromEntries([...NAMES, ...ODD].map((name) => [name, ""])));
  expect(await matchPaths(pattern, folder)).toEqual(paths);
});

test("takes a pattern from the root", async () => {
  const folder = scratchFolder({ "a.in": "" });
  expect(await matchPaths(`${folder}/*.in`, scratchFolder())).toEqual([`${folder}/a.in`]);
});
