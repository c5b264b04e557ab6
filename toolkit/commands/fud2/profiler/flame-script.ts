/** The part of the browser's interface that a flame graph uses. */
interface PageElement {
  readonly dataset: Readonly<Record<string, string>>;
  readonly classList: { toggle(name: string, isOn: boolean): void };
  textContent: string;
  value: string;
  setAttribute(name: string, value: string): void;
  addEventListener(type: string, listener: (event: { key: string; preventDefault(): void }) => void): void;
  focus(): void;
}

interface Page extends PageElement {
  getElementById(id: string): PageElement;
  querySelectorAll(selector: string): Iterable<PageElement>;
}

/** Zooms and searches a flame graph. Its text is copied into the SVG, so it may use nothing from outside itself. */
export function makeInteractive(page: Page): void {
  const [search, status] = ["search", "status"].map((id) => page.getElementById(id));
  const boxes = Array.from(page.querySelectorAll(".frame"), (element) => {
    const { start, end, depth, name } = element.dataset;
    return { element, name, start: Number(start), end: Number(end), depth: Number(depth) };
  });
  const [root] = boxes;

  const zoom = (chosen: typeof root): void => {
    const percent = (count: number): string => `${(100 * count) / (chosen.end - chosen.start)}%`;
    for (const { element, start, end, depth } of boxes) {
      const [from, to] = [Math.max(start, chosen.start), Math.min(end, chosen.end)];
      element.classList.toggle("hidden", from >= to);
      element.classList.toggle("outer", depth < chosen.depth);
      element.setAttribute("x", percent(from - chosen.start));
      element.setAttribute("width", percent(Math.max(to - from, 0)));
    }
  };

  const highlight = (): void => {
    const wanted = search.value.toLowerCase();
    let [matched, covered] = [0, 0];
    // A box comes before those inside it, which must not be counted again.
    for (const { element, name, start, end } of boxes) {
      const isMatch = wanted !== "" && name.toLowerCase().includes(wanted);
      element.classList.toggle("match", isMatch);
      if (isMatch && start >= covered) [matched, covered] = [matched + end - start, end];
    }
    status.textContent = wanted && `${((100 * matched) / root.end).toFixed(1)}% matches`;
  };

  for (const box of boxes) box.element.addEventListener("click", () => zoom(box));
  search.addEventListener("input", highlight);
  page.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && root) {
      search.value = "";
      highlight();
      zoom(root);
    } else if (event.key === "/" && search.value === "") {
      event.preventDefault();
      search.focus();
    }
  });
}
