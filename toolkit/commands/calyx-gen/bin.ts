#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { calyxGen } from "./command.js";

await runInProcess(calyxGen);
