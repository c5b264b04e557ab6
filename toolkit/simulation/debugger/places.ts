/** The statements and groups of a program, by the names that the debugger gives them: `main.-2-b` and `main::update`. */
import { fail, type Span } from "../../../compiler/diagnostics/diagnostic.js";
import { suggestName } from "../../../compiler/diagnostics/nearest-name.js";
import { hole } from "../../../compiler/ir/atoms.js";
import { append, mapValues } from "../../../compiler/ir/collections.js";
import { type Control, childrenOf, withChildren } from "../../../compiler/ir/control.js";
import { type Component, entryOf, type Group, type Program, wrappedComponent } from "../../../compiler/ir/program.js";
import { foldControl } from "../../../compiler/ir/traverse.js";
import type { Design, Instance } from "../interpreter/instance.js";
import type { Signal } from "../interpreter/netlist.js";

/** A place in one instance of its component. A thread rests there while `when` is high. */
export interface Occurrence {
  readonly place: Place;
  readonly instance: Instance;
  readonly when: Signal;
}

/** A statement, or with no `node` a group itself, which runs while its `go` hole is high. */
export interface Place {
  readonly component: Component;
  readonly node?: Control;
  /** The group that it is or enables. */
  readonly group?: Group;
  readonly parent?: Place;
  readonly children: Place[];
  /** Its number in the order of the text. */
  readonly order: number;
  readonly occurrences: Occurrence[];
}

/** Passes may put one statement object in several places, and each of those needs an identity. */
export function withDistinctStatements(program: Program): Program {
  const copy = (control: Control): Control =>
    foldControl<Control>(control, (node, children) => ({ ...withChildren(node, children) }));
  return {
    ...program,
    components: mapValues(program.components, (each) => ({ ...each, control: copy(each.control) })),
  };
}

function stepsFrom({ node, children }: Place): string[] {
  if (node?.kind === "if") return ["t", "f"];
  return node?.kind === "while" || node?.kind === "repeat" ? ["b"] : children.map((_, index) => String(index));
}

/** The text by which `Places.find` gives this place again. */
export function pathOf(place: Place): string {
  if (!place.node) return labelOf(place);
  let steps = "";
  for (let at = place; at.parent; at = at.parent)
    steps = `-${stepsFrom(at.parent)[at.parent.children.indexOf(at)]}${steps}`;
  return `${place.component.name}.${steps}`;
}

export function labelOf(place: Place): string {
  const { component, group } = place;
  return group ? `${component.name}::${group.name}` : `${component.name}: ${pathOf(place)}`;
}

export function spanOf({ node, group }: Place): Span | undefined {
  return node?.span ?? group?.span;
}

/** A place and all that lies inside it. */
export function placesWithin(root: Place): Place[] {
  const all = [root];
  for (const { children } of all) for (const child of children) all.push(child);
  return all;
}

export class Places {
  /** In the order of the text, with each component's groups ahead of its statements. */
  readonly all: Place[] = [];
  private readonly roots = new Map<string, Place>();
  /** By `COMPONENT::GROUP`. */
  private readonly groups = new Map<string, Place>();
  private readonly enables = new Map<string, Place[]>();

  /** `design` is that of `program`, whose statements are distinct. */
  constructor(
    private readonly program: Program,
    design: Design,
  ) {
    for (const component of program.components.values()) this.addComponent(component);
    const byNode = new Map(this.all.map((place) => [place.node, place]));
    for (const instance of design.instances) {
      const add = (place?: Place, when?: Signal): unknown =>
        place && when && place.occurrences.push({ place, instance, when });
      for (const { node, when } of instance.rests) add(byNode.get(node), when);
      const { name, groups } = instance.scope.component;
      for (const group of groups.keys())
        add(this.groups.get(`${name}::${group}`), instance.ports.get(hole(group, "go").text));
    }
  }

  private add(fields: Pick<Place, "component" | "node" | "group" | "parent">): Place {
    const place = { ...fields, children: [], occurrences: [], order: this.all.length };
    this.all.push(place);
    fields.parent?.children.push(place);
    return place;
  }

  private addComponent(component: Component): void {
    for (const group of component.groups.values())
      this.groups.set(`${component.name}::${group.name}`, this.add({ component, group }));
    const pending: { node: Control; parent?: Place }[] = [{ node: component.control }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { node } = next;
      const group = node.kind === "enable" ? component.groups.get(node.group) : undefined;
      const parent = this.add({ ...next, component, group });
      if (!next.parent) this.roots.set(component.name, parent);
      for (const child of childrenOf(node).toReversed()) pending.push({ node: child, parent });
    }
    // The Rust debugger numbers a group's enables with later children first, but a true branch before a false one.
    const stack = [this.roots.get(component.name) as Place];
    for (let place = stack.pop(); place; place = stack.pop()) {
      if (place.group) append(this.enables, labelOf(place), place);
      for (const child of place.node?.kind === "if" ? place.children.toReversed() : place.children) stack.push(child);
    }
  }

  /** What `find` takes for a group. */
  get groupNames(): string[] {
    return [...this.groups].flatMap(([label, { group, component }]) =>
      group && this.outermost.includes(component.name) ? [group.name, label] : [label],
    );
  }

  private get outermost(): string[] {
    const entry = entryOf(this.program);
    return [entry.name, wrappedComponent(entry) ?? entry.name];
  }

  /** The group that is named `GROUP` or `COMPONENT::GROUP`. */
  group(name: string): Place {
    const labels = name.includes("::") ? [name] : this.outermost.map((component) => `${component}::${name}`);
    const help = (): string | undefined =>
      this.groups.size === 0
        ? "this program has no groups; use break when or break change"
        : suggestName(name, this.groupNames);
    return (
      labels.map((label) => this.groups.get(label)).find(Boolean) ??
      fail(`there is no group named ${name}`, undefined, { help: help() })
    );
  }

  /** The statement at a path, or the enables of a group. A group with no enable stands for itself. */
  find(target: string): Place[] {
    const dot = target.indexOf(".");
    if (dot < 0) {
      const group = this.group(target);
      return this.enables.get(labelOf(group)) ?? [group];
    }
    const name = target.slice(0, dot);
    let place =
      this.roots.get(name) ??
      fail(`there is no component named ${name}`, undefined, { help: suggestName(name, this.roots.keys()) });
    const [lead, ...steps] = target.slice(dot + 1).split("-");
    if (lead !== "")
      fail(`${target} is no path`, undefined, { help: "a path looks like main.-2-b, and a group like main::update" });
    for (const step of steps) {
      const choices = stepsFrom(place).map((each) => `-${each}`);
      const help = choices.length > 3 ? `it has ${choices[0]} to ${choices.at(-1)}` : `it has ${choices.join(", ")}`;
      place =
        place.children[choices.indexOf(`-${step.toLowerCase()}`)] ??
        fail(`the ${place.node?.kind} at ${pathOf(place)} has no -${step}`, undefined, {
          help: choices.length > 0 ? help : undefined,
        });
    }
    return [place];
  }
}
