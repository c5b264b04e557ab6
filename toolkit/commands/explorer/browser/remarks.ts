import type { PlacedRemark } from "../engine/engine.js";
import { element } from "./dom.js";

export function remarkList(remarks: readonly PlacedRemark[]): HTMLElement {
  const items = remarks.map(({ kind, message, place }) => {
    const words = message.split(/`([^`]*)`/).map((text, index) => (index % 2 ? element("code", "", text) : text));
    const where =
      place &&
      element(
        "div",
        { class: "place", title: place.file },
        `${place.file.replace(/.*\//, "")}:${place.line}  `,
        element("code", "", place.text),
      );
    return element("li", { class: kind, "data-mark": kind === "missed" ? "✗" : "✓" }, element("div", "", words), where);
  });
  return element("ul", "remarks", items);
}
