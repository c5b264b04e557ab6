#!/usr/bin/env node
import { runInProcess } from "../../host/command/run-in-process.js";
import { explorer } from "./command.js";

await runInProcess(explorer);
