import fc from "fast-check";
import { parseTree } from "jsonc-parser";
import { describe, expect, test } from "vitest";
import { renderDiagnostics } from "../../../compiler/diagnostics/render.js";
import { describeDifference, differingWords } from "./compare-memories.js";
import { JsonDocument } from "./json-document.js";
import { parseWord } from "./parse-word.js";
import { readData } from "./read-data.js";
import { undefinedWordWarnings } from "./undefined-words.js";
import { wordText } from "./word-text.js";
import { dataJson, resultJson } from "./write-json.js";

const bits = (width, isSigned = false) => ({ type: "bitnum", width, isSigned, fractionBits: 0 });
const fixed = (width, fractionBits, isSigned = false) => ({ type: "fixed_point", width, isSigned, fractionBits });
const float = (width) => ({ type: "ieee754_float", width, isSigned: true, fractionBits: 0 });
const shape = (width, ...sizes) => ({ width, sizes, words: sizes.reduce((a, b) => a * b) });
const entry = (data, format = '"numeric_type": "bitnum", "is_signed": false, "width": 8') =>
  `{"data": ${data}, "format": {${format}}}`;
const read = (text, shapes, onWarning?) =>
  readData({ name: "d.json", text }, new Map(Object.entries(shapes)), onWarning);

function complaint(text, shapes = { A: shape(8, 2) }) {
  try {
    read(text, shapes);
  } catch (problem) {
    return renderDiagnostics(problem.diagnostics);
  }
  return "accepted";
}

describe("words", () => {
  test.each([
    ["18446744073709551615", bits(64), 2n ** 64n - 1n],
    ["-170141183460469231731687303715884105728", bits(128, true), 2n ** 127n],
    ["-1.5", fixed(8, 4, true), 0xe8n],
    ["0.99609375", fixed(8, 8), 255n],
    ["20", fixed(8, 0), 20n],
    ["9.5367431640625E-7", fixed(32, 20), 1n],
    ["0.1", float(32), 0x3dcccccdn],
    ["1.0", float(64), 0x3ff0000000000000n],
    ["-0.0", float(32), 0x80000000n],
    ["-Infinity", float(32), 0xff800000n],
    ["NaN", float(32), 0x7fc00000n],
  ])("%s is read and printed exactly", (text, format, word) => {
    expect(parseWord(text, format)).toBe(word);
    expect(wordText(word, format)).toBe(text);
  });

  test.each([
    ["0.3", fixed(8, 8), 77n],
    ["0.375", fixed(4, 2), 2n],
    ["0.125", fixed(4, 2), 0n],
    ["1e2", bits(8), 100n],
    ["0xff", bits(8, true), 255n],
    ["0b101", fixed(4, 2), 5n],
  ])("%s is rounded to the nearest value, or taken as bits", (text, format, word) => {
    expect(parseWord(text, format)).toBe(word);
  });

  test("any word reads back from its text", () => {
    const formats = [bits(1, true), bits(97), fixed(97, 97, true), fixed(64, 31), float(32), float(64)];
    fc.assert(
      fc.property(fc.constantFrom(...formats), fc.bigInt(0n, 2n ** 97n), (format, value) => {
        const word = BigInt.asUintN(format.width, value);
        expect(parseWord(wordText(word, format), format)).toBe(word);
      }),
      { numRuns: 1000 },
    );
  });
});

describe("a data file", () => {
  test("keeps every digit, in four dimensions, under any name", () => {
    const format = '"numeric_type": "bitnum", "width": 128';
    const shapes = { ["__proto__"]: shape(128, 1, 2, 1, 1) };
    const data = read(`{"__proto__": ${entry(`[[[[${2n ** 127n + 1n}]], [["0x10"]]]]`, format)}}`, shapes);
    expect(data.get("__proto__").words).toEqual([2n ** 127n + 1n, 16n]);
    expect(read(dataJson(data), shapes)).toEqual(data);
  });

  test.each(['"width": 8, "frac_width": 3', '"width": 8, "int_width": 5', '"int_width": 5, "frac_width": 3'])(
    "gives fixed point by %s",
    (widths) => {
      const data = read(`{"A": ${entry("[1.5]", `"numeric_type": "fixed_point", ${widths}`)}}`, { A: shape(8, 1) });
      expect(data.get("A")).toEqual({ format: fixed(8, 3), sizes: [1], words: [12n] });
    },
  );

  test.each([
    ["", /not valid JSON.*the file is empty/s],
    [`{"A": ${entry("[1, 2,]")}}`, /not valid JSON.*d\.json:1:22.*no comma/s],
    ["[".repeat(100_000), /nests too deeply/],
    ["[]", /must be an object/],
    ["{}", /no data for the memory A.*A\[2\] of width 8/s],
    [`{"a": ${entry("[1, 2]")}}`, /no external memory named a.*did you mean A/s],
    [`{"A": ${entry("[1, 2]")}, "A": ${entry("[1, 2]")}}`, /A is given twice/],
    ['{"A": [1, 2]}', /A has no "data"/],
    [`{"A": ${entry("[1]")}}`, /A has length 1, but must be an array of length 2/],
    [`{"A": ${entry("[[1], [2]]")}}`, /A\[0\] is an array.*declares A\[2\]/s],
    [`{"A": ${entry("[1, 256]")}}`, /A\[1\] is 256, which does not fit 8 unsigned bits.*from 0 to 255/s],
    [`{"A": ${entry("[-1, 0]")}}`, /A\[0\] is -1.*"is_signed"/s],
    [`{"A": ${entry('[0, "0x100"]')}}`, /A\[1\] is "0x100".*at most 8 bits/s],
    [`{"A": ${entry("[1.5, null]")}}`, /A\[0\] is 1.5, which is not a whole.*A\[1\] is null, which is not a number/s],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "int", "width": 8')}}`, /known "numeric_type"/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "bitnum", "widht": 8')}}`, /did you mean width/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "bitnum", "width": 8, "signed": true')}}`, /did you mean is_signed/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "bitnum", "width": "0x8"')}}`, /"width" must be a whole number/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "bitnum", "width": 8, "is_signed": 1')}}`, /true or false/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "fixed_point", "width": 8')}}`, /needs two of/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "fixed_point", "width": 8, "frac_width": 9')}}`, /add up/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "ieee754_float", "width": 8')}}`, /32 or 64/],
    [`{"A": ${entry("[1, 2]", '"numeric_type": "ieee754_float", "width": 32')}}`, /8 bits wide in the program, but 32/],
  ])("with a fault is refused (%#)", (text, message) => {
    expect(complaint(text)).toMatch(message);
  });

  test("may spell a format in any way that has one meaning", () => {
    const warnings = [];
    const format = '"numeric_type": " Bitnum ", "width": "8", "is_signed": "True", "unit": "volts"';
    const data = read(`{"A": ${entry("[-1]", format)}}`, { A: shape(8, 1) }, ({ message }) => warnings.push(message));
    expect(data.get("A")).toMatchObject({ format: bits(8, true), words: [255n] });
    expect(warnings).toEqual(["the format of A has an unknown key, unit, which is ignored"]);
  });

  test("with a short row is refused by that row's index", () => {
    expect(complaint(`{"A": ${entry("[[1, 2], [3]]")}}`, { A: shape(8, 2, 2) })).toContain("A[1] has length 1");
  });

  test("of integers in another width gets a warning, and its values must fit the memory", () => {
    const warnings = [];
    const data = read(`{"A": ${entry("[7]")}}`, { A: shape(3, 1) }, ({ message }) => warnings.push(message));
    expect(data.get("A").format).toEqual(bits(3));
    expect(warnings).toEqual(["A is 3 bits wide in the program, but 8 in the data"]);
    expect(complaint(`{"A": ${entry("[8]")}}`, { A: shape(3, 1) })).toContain("does not fit 3 unsigned bits");
  });
});

describe("long rows, which are read apart", () => {
  const zeros = "0, ".repeat(20);
  const format = (width, isSigned) => `"numeric_type": "bitnum", "is_signed": ${isSigned}, "width": ${width}`;
  const withoutLinks = ({ type, offset, length, value, children }) => ({
    type,
    offset,
    length,
    value,
    children: children?.map(withoutLinks),
  });

  test.each([
    ["255", 8, false, 255n],
    ["-128", 8, true, 128n],
    ["-0", 8, false, 0n],
    ["-1", 70, true, 2n ** 70n - 1n],
    ["9007199254740993", 64, false, 2n ** 53n + 1n],
    ["-9007199254740993", 64, true, 2n ** 64n - 2n ** 53n - 1n],
  ])("give %s exactly", (text, width, isSigned, word) => {
    const rows = `[[${zeros}${text}],\r\n[${zeros}1]]`;
    const { words } = read(`{"A": ${entry(rows, format(width, isSigned))}}`, { A: shape(width, 2, 21) }).get("A");
    expect(words).toEqual([...Array(20).fill(0n), word, ...Array(20).fill(0n), 1n]);
  });

  test.each([
    [`[${zeros}256]`, /A\[20\] is 256, which does not fit.*d\.json:1:77/s],
    [`[${zeros}-1]`, /A\[20\] is -1/],
    [`[${zeros}1, 2]`, /A has length 22/],
    [`[${zeros}01]`, /not valid JSON/],
    [`[${zeros}1] 5`, /not valid JSON.*d\.json:1:80/s],
  ])("keep their faults' places (%#)", (row, message) => {
    expect(complaint(`{"A": ${entry(row)}}`, { A: shape(8, 21) })).toMatch(message);
  });

  test.each([`[${zeros}1]`, `{"a": [[${zeros}1], [], [${zeros}-2]], "b": [3]}`, `["[${zeros}1]", [${zeros}2]]`])(
    "leave the document's tree as it would be (%#)",
    (text) => {
      expect(withoutLinks(new JsonDocument({ name: "d", text }).root)).toEqual(withoutLinks(parseTree(text)));
    },
  );
});

describe("results", () => {
  const memories = new Map([
    ["b", { format: fixed(4, 2, true), sizes: [1], words: [15n] }],
    ["a", { format: bits(4, true), sizes: [2, 2], words: [1n, 15n, undefined, 3n] }],
  ]);

  test("print with sorted keys and a mark for an undefined word", () => {
    const expected = {
      cycles: 3,
      memories: {
        a: [
          [1, -1],
          ["x", 3],
        ],
        b: ["-0.25"],
      },
    };
    expect(resultJson({ cycles: 3, memories })).toBe(`${JSON.stringify(expected, null, 2)}\n`);
    expect(undefinedWordWarnings(memories).map(({ message }) => message)).toEqual([
      'a[1][0] is undefined, and shown as "x"',
    ]);
  });

  test("differ word by word, each in its own format", () => {
    const other = new Map([["a", { ...memories.get("a"), words: [1n, 14n, 0n, 3n] }]]);
    expect(differingWords(memories, memories)).toEqual([]);
    expect(differingWords(memories, other).map(describeDifference)).toEqual([
      "a[0][1]: -1 vs -2",
      "a[1][0]: x vs 0",
      "b[0]: -0.25 vs nothing",
    ]);
  });
});
