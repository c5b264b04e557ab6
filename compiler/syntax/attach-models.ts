import { fail } from "../diagnostics/diagnostic.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import { mapValues } from "../ir/collections.js";
import type { PrimitiveModel } from "../ir/primitive-model.js";
import type { PortDefinition, Primitive, Program } from "../ir/program.js";

function withModel(primitive: Primitive, model: PrimitiveModel): Primitive {
  const { name, ports, span } = primitive;
  const requirePort = (port: string, direction: PortDefinition["direction"]): void => {
    if (ports.get(port)?.direction === direction) return;
    fail(`the model of ${name} has a path with the ${direction} ${port}, which ${name} lacks`, span, {
      help: suggestName(port, ports.keys()),
    });
  };
  for (const [output, inputs] of Object.entries(model.paths ?? {})) {
    requirePort(output, "output");
    for (const input of inputs) requirePort(input, "input");
  }
  if (primitive.isComb && model.next) fail(`${name} is a comb primitive, but its model has state`, span);
  return { ...primitive, entry: { name, paths: model.paths, isCheap: model.isCheap, model } };
}

/** Gives each of a program's own primitives the last model with its name. The library's keep their entries. */
export function attachModels(program: Program, models: readonly PrimitiveModel[] = []): Program {
  if (models.length === 0) return program;
  const primitives = mapValues(program.primitives, (primitive) => {
    const model = models.findLast(({ name }) => name === primitive.name);
    return model && !primitive.entry?.operation ? withModel(primitive, model) : primitive;
  });
  return { ...program, primitives };
}
