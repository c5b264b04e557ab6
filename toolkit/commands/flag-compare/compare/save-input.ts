import { existsSync, readFileSync, statSync } from "node:fs";
import { parse, resolve } from "node:path";
import type { Io } from "../../../host/command/io.js";
import { writeOutput } from "../../../host/files/write-output.js";
import { dataJson } from "../../../simulation/data-format/write-json.js";
import type { Subject } from "../subject.js";

/** Saves a made-up input in the working folder, under a name that holds nothing else, and returns that name. */
export function saveInput({ path = "stdin", data }: Subject, io: Io): string {
  const text = dataJson(data);
  for (let number = 1; ; number++) {
    const name = `${parse(path).name}.failing${number === 1 ? "" : `-${number}`}.data`;
    const target = resolve(io.cwd, name);
    if (!existsSync(target)) writeOutput(target, text, io);
    else if (!statSync(target).isFile() || readFileSync(target, "utf8") !== text) continue;
    return name;
  }
}
