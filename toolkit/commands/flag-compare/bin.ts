#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { flagCompare } from "./command.js";

await runInProcess(flagCompare);
