/** What stands behind `Builder`. */
import { CompileError, type Span } from "../diagnostics/diagnostic.js";
import { suggestName } from "../diagnostics/nearest-name.js";
import { Attribute } from "../ir/attribute-table.js";
import { byName } from "../ir/collections.js";
import { EMPTY } from "../ir/control.js";
import type { Component, PortDefinition, Program } from "../ir/program.js";
import { withInterfacePorts } from "../ir/scope.js";
import { link } from "../syntax/link.js";
import type { LoadOptions } from "../syntax/load.js";
import { importedType } from "./cell-type.js";
import { ComponentHandle } from "./component.js";
import { Definitions } from "./definitions.js";
import type { Builder, ComponentOptions } from "./interface.js";
import { Parts } from "./parts.js";
import { describe, type FindCaller, locatedError, type Site, Sites } from "./site.js";

export interface BuilderSetting extends LoadOptions {
  /** Without it, only what is built inside `at` has a place. */
  readonly findCaller?: FindCaller;
  /** By default true. */
  readonly sourceInfo?: boolean;
  /** Checks a linked program further, and throws a CompileError for what is wrong with it. */
  validate?(program: Program): void;
}

function portsOf(options: ComponentOptions, site: Site): Map<string, PortDefinition> {
  const ports = new Map<string, PortDefinition>();
  for (const direction of ["input", "output"] as const) {
    for (const [name, given] of site.entries("widths", options[`${direction}s`])) {
      if (ports.has(site.name(name))) site.refuse(`${name} is both an input and an output`);
      const port = typeof given === "object" ? site.options(given, "width") : { width: given };
      const width = site.width(`the width of ${name}`, port.width);
      ports.set(name, { name, direction, width, attributes: site.attributes(port), span: site.span });
    }
  }
  return ports;
}

class ProgramBuilder {
  private readonly sites: Sites;
  private readonly definitions: Definitions;
  private readonly components = new Map<string, ComponentHandle>();

  constructor(private readonly setting: BuilderSetting) {
    this.sites = new Sites(setting.findCaller, setting.sourceInfo ?? true);
    this.definitions = new Definitions(setting);
  }

  component(name: string, given?: ComponentOptions): ComponentHandle {
    const site = this.sites.of(this.component);
    const options = site.options(given, "inputs", "outputs", "latency", "comb");
    const isComb = Boolean(options.comb);
    const latency = options.latency === undefined ? undefined : site.integer("a latency", options.latency, 1);
    if (isComb && latency !== undefined) site.refuse("a comb component takes no cycles, so it can have no latency");
    const attributes = this.sites.marked(site.attributes(options), site);
    const declared = portsOf(options, site);
    this.definitions.claim(name, site);
    const signature: Component = {
      kind: "component",
      name,
      attributes,
      isComb,
      latency,
      isImported: false,
      span: site.span,
      ports: isComb || attributes.has(Attribute.nointerface) ? declared : withInterfacePorts(declared),
      cells: new Map(),
      groups: new Map(),
      continuous: [],
      control: EMPTY,
    };
    const component = new ComponentHandle(new Parts(signature, this.definitions, this.sites), site);
    this.components.set(name, component);
    return component;
  }

  getComponent(name: string): ComponentHandle {
    const site = this.sites.of(this.getComponent);
    return (
      this.components.get(name) ??
      site.refuse(`there is no component named ${describe(name)}`, suggestName(String(name), this.components.keys()))
    );
  }

  import(path: string): ReturnType<Builder["import"]> {
    this.definitions.import(path, this.sites.of(this.import));
    const { primitives, components } = this.definitions.imported;
    return Object.fromEntries(
      [...primitives.keys(), ...components.keys()].map((name) => [name, importedType(name, path)]),
    );
  }

  at<Result>(span: Span, work: () => Result): Result {
    const isSpan = typeof span?.file?.name === "string" && typeof span.file.text === "string" && span.start <= span.end;
    if (!isSpan) this.sites.of(this.at).expected("a span, as { file: { name, text }, start, end }", span);
    return this.sites.within(span, work);
  }

  build(): Program {
    const { imported } = this.definitions;
    const own = Array.from(this.components.values(), (component) => component.finish());
    const components = byName([...imported.components.values(), ...own]);
    try {
      const { program, diagnostics } = link(
        { ...imported, components, sourceInfo: this.sites.sourceInfo() },
        () => undefined,
        [],
      );
      const errors = diagnostics.filter(({ severity }) => severity === "error");
      if (errors.length > 0) throw new CompileError(errors);
      this.setting.validate?.(program);
      return program;
    } catch (problem) {
      throw problem instanceof CompileError ? locatedError(problem.diagnostics) : problem;
    }
  }
}

/** The classes check their arguments as they run. The types that let a compiler check them are in interface.ts. */
export function builderIn(setting: BuilderSetting): Builder {
  return new ProgramBuilder(setting) as unknown as Builder;
}
