import type { Path } from "./engine/engine.js";
import type { Track } from "./track.js";

/** The results view's text. */
export async function describeOutcome(track: Track, path: Path): Promise<string> {
  const { cycles, differences, obstacle, sourceFlaw } = await track.outcome(path);
  if (obstacle) return `No results: ${obstacle}`;
  const write = differences.length > 0 ? await track.engine.wrongWrite(path) : undefined;
  const verdict =
    differences.length === 0
      ? "The results are the source's."
      : `The results differ from the source's${write ? `.\n\n${write.text}\n\nAt the end, the source's words and this stage's` : ""}:\n\n${differences.join("\n")}`;
  const caveat = sourceFlaw ? `\n\nA pass that changes them need not be wrong.\n\n${sourceFlaw}` : "";
  return `${cycles === undefined ? "" : `${cycles} cycles. `}${verdict}${caveat}`;
}
