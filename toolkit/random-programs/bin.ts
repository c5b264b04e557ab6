import { runInProcess } from "../command/run-in-process.js";
import { campaign } from "./campaign.js";

await runInProcess(campaign);
