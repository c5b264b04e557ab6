/** Leads from a statement of any stage back to the program as it was written. */
import type { Span } from "../../../compiler/diagnostics/diagnostic.js";
import { positionOf } from "../../../compiler/diagnostics/position.js";
import { forEachAssignment } from "../../../compiler/ir/assignments.js";
import type { Program } from "../../../compiler/ir/program.js";
import type { Statement } from "./dataflow.js";

export interface SourcePlace {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The statement as it is written there, up to the end of its first line. */
  readonly text: string;
}

function placeOf(span: Span): SourcePlace {
  const [text] = span.file.text.slice(span.start, span.end).split(/[\r\n]/);
  return { file: span.file.name, ...positionOf(span), text };
}

/** Another compiler's stages are read from its output, so only names lead back from them. */
function byName(
  { instance, assignment: { target, source: given }, group }: Statement,
  source: Program,
): Span | undefined {
  const own = source.components.get(instance.scope.component.name);
  const written = own?.groups.get(group ?? "");
  if (written) {
    const { assignments } = written;
    const twin =
      assignments.find((each) => each.target.text === target.text) ??
      assignments.find((each) => each.target.name === target.name);
    return twin?.span ?? written.span;
  }
  const alike: (Span | undefined)[] = [];
  if (own)
    forEachAssignment(
      own,
      (each) => each.target.text === target.text && each.source.text === given.text && alike.push(each.span),
    );
  return alike.length === 1 ? alike[0] : undefined;
}

/** Its component, group and place in `source`. For a statement that a pass made, those of its own stage, with no place. */
export function originOf(
  statement: Statement,
  source: Program,
): { component: string; group?: string; place?: SourcePlace } {
  const { span: own } = statement.assignment;
  const isFromSource = [...source.components.values()].some(({ span }) => span?.file === own?.file);
  const span = isFromSource ? own : byName(statement, source);
  let origin = { component: statement.instance.scope.component.name, group: statement.group };
  for (const component of span ? source.components.values() : []) {
    forEachAssignment(component, (each, group) => {
      if (each.span?.file === span?.file && each.span?.start === span?.start)
        origin = { component: component.name, group: group?.name };
    });
  }
  return { ...origin, place: span && placeOf(span) };
}
