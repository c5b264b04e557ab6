#!/usr/bin/env node
import { runInProcess } from "../command/run-in-process.js";
import { dataGen } from "./command.js";

await runInProcess(dataGen);
