/** The options for Verilog as arguments of a simulator. */
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { refuse, show } from "../errors.js";
import type { SimulateOptions } from "../options.js";

function checkName(what: string, name: string): void {
  if (!/^[A-Za-z_][\w$]*$/.test(name)) refuse(`${show(name)} cannot be the name of a ${what}`);
}

/** iverilog hands its arguments on in files of one a line. */
export function checkLine(what: string, text: string): string {
  if (/[\0\r\n]/.test(text)) refuse(`${what} cannot hold a line break or a NUL: ${show(text)}`);
  return text;
}

export function literal(name: string, value: unknown): string {
  if (typeof value === "string") {
    const byte = (code: number): string => `\\${code.toString(8).padStart(3, "0")}`;
    return `"${value.replace(/[^\w ./-]+/g, (run) => Array.from(Buffer.from(run), byte).join(""))}"`;
  }
  if (typeof value === "number" && Number.isFinite(value) && !Number.isInteger(value)) return String(value);
  if (typeof value !== "bigint" && !Number.isInteger(value))
    refuse(`the parameter ${name} must be a number, a bigint or a string, but is ${show(value)}`);
  const whole = BigInt(value as number | bigint);
  const width = Math.max(32, (whole < 0n ? -whole - 1n : whole).toString(2).length + 1);
  return `${width}'sh${BigInt.asUintN(width, whole).toString(16)}`;
}

export function plusArguments({ plusargs = [] }: SimulateOptions): string[] {
  if (Array.isArray(plusargs)) return plusargs.map((text) => text.replace(/^\+?/, "+"));
  return Object.entries(plusargs).flatMap(([name, value]) => {
    if (!["string", "number", "bigint", "boolean"].includes(typeof value))
      refuse(`the plusarg ${name} must be a string, a number or a boolean, but is ${show(value)}`);
    return value === false ? [] : [checkLine(`the plusarg ${name}`, value === true ? `+${name}` : `+${name}=${value}`)];
  });
}

export function preprocessorArguments({ defines = {}, includes = [] }: SimulateOptions, cwd: string): string[] {
  const macros = Object.entries(defines).flatMap(([name, value]) => {
    checkName("macro", name);
    if (!["string", "number", "bigint", "boolean"].includes(typeof value))
      refuse(`the macro ${name} must be a string, a number or a boolean, but is ${show(value)}`);
    return value === false ? [] : [`-D${name}=${checkLine(`the macro ${name}`, String(value === true ? 1 : value))}`];
  });
  const folders = includes.map((folder) => {
    const path = checkLine("an include folder", resolve(cwd, folder));
    if (!statSync(path, { throwIfNoEntry: false })?.isDirectory())
      refuse(`the include folder ${folder} does not exist`);
    return `-I${path}`;
  });
  return [...macros, ...folders];
}
