import { icarus } from "../../../simulation/simulators/icarus.js";
import { simulatorOperation } from "./simulate.js";

export const { check, commands, run } = simulatorOperation(icarus);
