#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { ciderDap } from "./command.js";

await runInProcess(ciderDap);
