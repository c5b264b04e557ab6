import { type Line, STYLES } from "../../../terminal/screen/styled-text.js";
import { ALL_COMPONENTS, isChanging, isInFocus, OWN_COMPONENTS } from "../engine/engine.js";
import type { Session } from "../session.js";
import type { Menu } from "./prompt.js";
import { changeFigures } from "./sheet.js";

/** The components, with how much the incoming pass changes each; at the end, how much all the passes did. */
export async function componentMenu(session: Session): Promise<Menu> {
  const { position, incoming } = session.pipeline;
  const fails = incoming && (await session.summary(position)).failure !== undefined;
  const track = session.trackAt(position);
  const isStep = incoming && !fails;
  const before = track.pathTo(position);
  const changes = await (isStep
    ? track.engine.changes(before, track.pathThrough(position))
    : track.engine.changes([], before));
  const figures = (focus: string): Line => {
    const total = { added: 0, removed: 0 };
    for (const each of changes.filter((component) => isInFocus(component, focus))) {
      total.added += each.added;
      total.removed += each.removed;
    }
    return isChanging(total) ? changeFigures(total) : [{ text: " unchanged", style: STYLES.grey }];
  };
  const names = changes.toSorted((a, b) => Number(a.isImported) - Number(b.isImported));
  return {
    title: `lines changed ${isStep ? `by ${incoming.label}` : "so far"}`,
    current: session.focus,
    choices: new Map([
      ...[OWN_COMPONENTS, ALL_COMPONENTS].map((focus) => [focus, figures(focus)] as const),
      ...names.map(
        ({ name, isImported }) =>
          [name, [...figures(name), { text: isImported ? "  imported" : "", style: STYLES.grey }]] as const,
      ),
    ]),
  };
}
