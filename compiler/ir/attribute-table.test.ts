import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { packageRoot } from "../../toolkit/host/files/package-root.js";
import { BUILT_IN, compile, entryOf, planSteps, printProgram, withChildren } from "../../toolkit/host/index.js";
import { ATTRIBUTE_TABLE } from "./attribute-table.js";
import { attributesOf, carriedTo } from "./attributes.js";

test("no source file gives an attribute's name as a bare string", () => {
  const takesNames = /[aA]ttributes?(Of)?$|[aA]ttributes\??\.(has|get|set)$|portsWith$/;
  const found = [];
  for (const folder of ["compiler", "toolkit"]) {
    for (const name of readdirSync(join(packageRoot(), folder), { recursive: true, encoding: "utf8" })) {
      if (!/(?<!\.test)\.ts$/.test(name)) continue;
      const file = ts.createSourceFile(name, readFileSync(join(packageRoot(), folder, name), "utf8"), 99);
      const visit = (node) => {
        if (ts.isCallExpression(node) && takesNames.test(node.expression.getText(file))) {
          const words = node.arguments.flatMap(
            (each) => each.properties?.flatMap((property) => property.name ?? []) ?? [each],
          );
          const spelt = words.filter((each) => ts.isStringLiteral(each) || !node.arguments.includes(each));
          for (const { text } of spelt) if (ATTRIBUTE_TABLE.has(text)) found.push(`${folder}/${name}: ${text}`);
        }
        ts.forEachChild(node, visit);
      };
      visit(file);
    }
  }
  expect(found).toEqual([]);
});

test("a rewrite carries over what still holds of the new node, and all that is unknown", () => {
  const attributes = attributesOf({ promotable: 3, bound: 2, new_fsm: 1, may_idle: 1, mine: 7 });
  expect([...carriedTo("seq", attributes).keys()]).toEqual(["new_fsm", "mine"]);
  expect([...carriedTo("while", attributes).keys()]).toEqual(["bound", "new_fsm", "mine"]);
});

const load = (head, control) => {
  const text = `component ${head}() -> () {
    cells { r = std_reg(1); }
    wires { static<1> group s { r.write_en = 1'd1; } group d { d[done] = r.out; } }
    control { ${control} }
  }`;
  return compile({ name: "t.futil", text }, planSteps(BUILT_IN, { passes: ["none"] }), { cwd: "/" });
};

test("what format version 1 called fast is read under its own names", () => {
  const old = load('main<"fast"=1>', "@fast seq { s; @fast while r.out { d; } s; @fast(0) while r.out { s; } }");
  const current = load(
    'main<"overlapped"=1>',
    "@fast seq { s; @back_to_back while r.out { d; } s; @may_idle while r.out { s; } }",
  );
  expect(printProgram(old, "file")).toBe(printProgram(current, "file"));
  expect(printProgram(old, "file").match(/fast/g)).toHaveLength(1);
});

test("a plugin that gives a loop a static body does not make it run back to back", () => {
  const [loop, body] = entryOf(load("main", "seq { while r.out { d; } s; }")).control.children;
  expect([...withChildren(loop, [body]).attributes.keys()]).toEqual(["may_idle"]);
});
