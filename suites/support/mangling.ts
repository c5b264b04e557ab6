import fc from "fast-check";

type Edit = (tokens: string[]) => void;

const TOKEN = /[\w']+|\s+|[\s\S]/g;

/** Text that tends to upset any reader. */
const AWKWARD = [
  ...["", "0", "1", "-1", "65536", "4294967296", "9007199254740991", "99999999999999999999", "1e400", "0.5"],
  ...["__proto__", "constructor", "\0", "\r", "\ufeff", "\ufffd", "\u2028", "😀", "\\"],
  ..."{}[]()<>\"',;:=.",
];

/** What a token can give way to and often leave the syntax whole, so that the damage gets past the parser. */
function kindOf(token: string): string {
  if (/^\d+'/.test(token)) return "literal";
  if (/^\d/.test(token)) return "number";
  return /^\w/.test(token) ? "name" : "other";
}

function edits(original: readonly string[], vocabulary: readonly string[]): fc.Arbitrary<Edit> {
  const solid = [...original.keys()].filter((index) => original[index].trim() !== "");
  const place = fc.noBias(fc.constantFrom(...solid));
  const word = fc.noBias(fc.constantFrom(...AWKWARD, ...vocabulary));
  const put =
    (at: number, text: string): Edit =>
    (tokens) =>
      tokens.splice(at, 1, text);
  const alike = place.chain((at) => {
    const others = [...original, ...AWKWARD].filter((token) => kindOf(token) === kindOf(original[at]));
    return fc.noBias(fc.constantFrom(...others)).map((token) => put(at, token));
  });
  return fc.oneof(
    { weight: 4, arbitrary: alike },
    fc.tuple(place, word).map(([at, text]) => put(at, text)),
    fc.tuple(place, word).map(([at, text]) => put(at, `${text} ${original[at]}`)),
    place.map(
      (at): Edit =>
        (tokens) =>
          tokens.splice(at),
    ),
  );
}

/** `text` with one line dropped, or copied to another place, or put in the place of another. */
function movedLines(text: string): fc.Arbitrary<string> {
  const lines = text.split("\n");
  const line = fc.noBias(fc.nat(lines.length - 1));
  return fc
    .tuple(line, line, fc.constantFrom("drop", "copy", "replace"))
    .map(([at, from, how]) =>
      lines.toSpliced(at, how === "copy" ? 0 : 1, how === "drop" ? "" : lines[from]).join("\n"),
    );
}

/** For tests: one of `samples`, cut short or with a few tokens or lines changed. `vocabulary` is words to plant. */
export function mangled(samples: readonly string[], vocabulary: readonly string[]): fc.Arbitrary<string> {
  const versions = samples.map((text) => {
    const original = text.match(TOKEN) ?? [];
    const edited = fc.array(edits(original, vocabulary), { minLength: 1, maxLength: 2 }).map((chosen) => {
      const tokens = [...original];
      for (const edit of chosen) edit(tokens);
      return tokens.join("");
    });
    return fc.oneof(edited, movedLines(text));
  });
  return fc.oneof(...versions);
}
