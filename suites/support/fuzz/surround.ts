import { cellPort, type Port } from "../../../compiler/ir/atoms.js";
import { entryOf, type Program } from "../../../compiler/ir/program.js";
import { rewriteAssignments, rewritePorts } from "../../../compiler/ir/rewrite.js";
import { Scope } from "../../../compiler/ir/scope.js";

/**
 * Connects a program, at any stage of compilation, to what is around its entry point, so that any simulator can run the
 * two. No pass has seen `surroundings`, and so none can have proved that no one looks.
 *
 * The entry point of `surroundings` has a wire named after each of the program's own ports, and a cell named after each
 * `ref` cell. It may also drive a cell that both declare.
 */
export function surround(program: Program, surroundings: Program): Program {
  const [entry, outside] = [entryOf(program), entryOf(surroundings)];
  const standIns = new Map<string, Port>();
  for (const { name, direction } of entry.ports.values())
    if (outside.cells.has(name)) standIns.set(name, cellPort(name, direction === "input" ? "out" : "in"));
  // compile-invoke turns a ref cell into ports.
  const scope = new Scope(surroundings, outside);
  for (const cell of outside.cells.keys())
    for (const port of scope.prototype(cell).ports.keys())
      if (entry.ports.has(`${cell}_${port}`)) standIns.set(`${cell}_${port}`, cellPort(cell, port));

  const connected = rewritePorts(entry, (port) => standIns.get(port.text) ?? port);
  // Lowering gives a port that the program leaves alone a zero or a clock.
  const driven = new Set(outside.continuous.map(({ target }) => target.text));
  const inside = rewriteAssignments(connected, (list) => list.filter(({ target }) => !driven.has(target.text)));
  const closed = {
    ...inside,
    ports: new Map([...entry.ports].filter(([name]) => !standIns.has(name))),
    cells: new Map([...outside.cells, ...[...entry.cells].filter(([, { isRef }]) => !isRef)]),
    continuous: [...inside.continuous, ...outside.continuous],
  };
  return {
    ...program,
    primitives: new Map([...surroundings.primitives, ...program.primitives]),
    components: new Map(program.components).set(entry.name, closed),
  };
}
