#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { ciderDataConverter } from "./command.js";

await runInProcess(ciderDataConverter);
