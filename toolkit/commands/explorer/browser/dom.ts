/** The only way that the page makes elements. A string becomes a text node, never markup. */
export type Child = Node | string | false | undefined;

type Attributes = Readonly<Record<string, string | number | undefined>>;

function filled<Made extends Element>(
  made: Made,
  attributes: Attributes | string,
  children: readonly (Child | readonly Child[])[],
): Made {
  for (const [name, value] of Object.entries(typeof attributes === "string" ? { class: attributes } : attributes))
    if (value !== undefined && value !== "") made.setAttribute(name, String(value));
  for (const child of children.flat()) if (child) made.append(child);
  return made;
}

/** A string in place of the attributes is the class. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes | string = "",
  ...children: (Child | readonly Child[])[]
): HTMLElementTagNameMap[Tag] {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(
  tag: keyof SVGElementTagNameMap,
  attributes: Attributes,
  ...children: (Child | readonly Child[])[]
): SVGElement {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(
  attributes: Attributes | string,
  label: Child | readonly Child[],
  onClick: () => void,
): HTMLButtonElement {
  const made = element("button", attributes, label);
  made.addEventListener("click", onClick);
  return made;
}

/** Sets where a box starts and how wide it is, as shares of its parent. */
export function placed(box: HTMLElement, start: number, width: number): HTMLElement {
  Object.assign(box.style, { left: `${100 * start}%`, width: `${100 * width}%` });
  return box;
}

export function prose(text: string): HTMLElement {
  return element("pre", "prose", text);
}
