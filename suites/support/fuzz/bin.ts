// npm run fuzz [-- OPTION...]
import { setFlagsFromString } from "node:v8";
import { calmJit } from "../../../toolkit/host/command/calm-jit.js";
import { runInProcess } from "../../../toolkit/host/command/run-in-process.js";
import { scoreCommand } from "../fuzzer-score/command.js";
import { MUTANTS } from "../mutants.js";
import { campaign } from "./campaign.js";

// V8 keeps the source and bytecode of each `new Function` for several collections, in case it comes again. The
// interpreter makes some thirty a seed, and the larger the heap, the rarer the collections, so the cache feeds itself.
setFlagsFromString("--no-compilation-cache");
calmJit();
await runInProcess((argv, io) => {
  const rest = argv.filter((word) => word !== "--score");
  return rest.length < argv.length ? scoreCommand(MUTANTS)(rest, io) : campaign(argv, io);
});
