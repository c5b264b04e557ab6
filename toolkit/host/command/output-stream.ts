import { Writable } from "node:stream";
import type { Output } from "./io.js";

/** A command's output as a stream, for a library that needs one. */
export function writableOf(output: Output): Writable {
  const stream = new Writable({
    write(chunk, _, done) {
      output.write(chunk);
      done();
    },
  });
  return Object.defineProperty(stream, "columns", { get: () => output.columns });
}
