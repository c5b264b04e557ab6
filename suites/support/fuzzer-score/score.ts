import { runInProcess } from "../../../toolkit/command/run-in-process.js";
import { MUTANTS } from "../mutants.js";
import { scoreCommand } from "./command.js";

await runInProcess(scoreCommand(MUTANTS));
