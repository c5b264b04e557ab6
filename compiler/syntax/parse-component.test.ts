import fc from "fast-check";
import { expect, test } from "vitest";
import { parseFile } from "./parse-file.js";

/** The definitions and problems in a text, with every position, but without the text itself. */
function parsed(text) {
  const plain = (_, value) => (typeof value === "bigint" ? `${value}n` : value instanceof Map ? [...value] : value);
  const file = { name: "a.futil", text, toJSON: () => "file" };
  try {
    return JSON.parse(JSON.stringify(parseFile(file, { locate: (path) => path, isImported: false }), plain));
  } catch (problem) {
    return JSON.parse(JSON.stringify({ refusal: problem.diagnostics ?? expect.unreachable(problem.stack) }));
  }
}

const program = (cells, wires) => `component main() -> () { cells { ${cells} } wires { ${wires} } control {} }`;
const pick = (...choices) => fc.constantFrom(...choices);
const line = (...parts) => fc.tuple(...parts).map((each) => each.join(""));
const name = pick("a", "b'", "c-d", "_1", "ref", "group", "static", "done");
const attribute = pick("", "", "@data ", "@pos{3} ");
const port = fc.oneof(line(name, pick("."), name), line(name, pick("[done]", "[go]")), name);
const literal = pick("1'd1", "8'xff", "8'd255", "2'd7", "0'd0", "4'q1", "4'b0011");
const cell = line(
  attribute,
  name,
  pick(" = "),
  pick("std_reg", "x", "std_float_const", "std_float_constant"),
  pick("();", "(8);", "(007);", "(0, 32, 1);", "(1,2,);", "(4,5);", "(99999999999999999999);", "(8'd1);", "(8)"),
);
const assignment = line(attribute, port, pick(" = "), fc.oneof(port, literal), pick(";", ";", ";", " ? 1'd1;"));

test("a cell and an assignment give their parts and their places", () => {
  const text = program("m = mem(8, 300);", "m.a = 4'x1f; m.b = m.out;");
  const [{ cells, continuous }] = parseFile(
    { name: "", text },
    { locate: (path) => path, isImported: false },
  ).definitions;
  const written = ({ span }) => text.slice(span.start, span.end);
  expect(cells.get("m")).toMatchObject({ prototype: "mem", parameters: [8n, 300n], isRef: false });
  expect(continuous[1]).toMatchObject({ target: { parent: "m", name: "b" }, source: { parent: "m", name: "out" } });
  expect([cells.get("m"), ...continuous].map(written)).toEqual(["m = mem(8, 300)", "m.a = 4'x1f", "m.b = m.out"]);
});

test("the kind of space in a line changes nothing, errors included", () => {
  fc.assert(
    fc.property(fc.array(cell, { maxLength: 2 }), fc.array(assignment, { maxLength: 8 }), (cells, wires) => {
      const text = program(cells.join("\n"), `group g { ${wires.join(" ")} } ${wires.join("\n")}`);
      expect(parsed(text)).toEqual(parsed(text.replaceAll(" = ", "\t=\t")));
    }),
    { seed: 1, numRuns: 500 },
  );
});
