#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { mrxl } from "./command.js";

await runInProcess(mrxl);
