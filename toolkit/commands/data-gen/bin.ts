#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { dataGen } from "./command.js";

await runInProcess(dataGen);
