#!/usr/bin/env node
import { runInProcess } from "../command/run-in-process.js";
import { flagCompare } from "./command.js";

await runInProcess(flagCompare);
