import { runInProcess } from "../../../toolkit/host/command/run-in-process.js";
import { MUTANTS } from "../mutants.js";
import { scoreCommand } from "./command.js";

await runInProcess(scoreCommand(MUTANTS));
