// Building elements. Strings only ever become text nodes, so nothing that a user wrote can be markup.

export type Child = Node | string | null | undefined | false;
type Attributes = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

function dress<T extends Element>(element: T, attributes: Attributes, children: Child[]): T {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function")
      element.addEventListener(name.slice("on".length), value as EventListener);
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
) {
  return dress(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Redraws, and gives the keyboard focus back to the control with the same `data-key`. */
export function refill(element: Element, ...children: Child[]): void {
  const focused = document.activeElement;
  const key = element.contains(focused) ? focused?.getAttribute("data-key") : null;
  fill(element, ...children);
  if (key) element.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)?.focus();
}

export const span = (className: string, ...children: Child[]) => h("span", { class: className }, ...children);

export const button = (label: string, onclick: () => void, attributes: Attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

export const field = (label: string, control: HTMLElement) =>
  h("label", { class: "field" }, span("caption", label), control);

export const textInput = (attributes: Attributes) =>
  h("input", {
    type: "text",
    spellcheck: "false",
    autocomplete: "off",
    autocapitalize: "off",
    ...attributes,
  });

export const panel = (title: string, ...children: Child[]) =>
  h("section", { class: "panel", "aria-label": title }, h("h2", {}, title), ...children);

/** A list of terms and their values; a term with no value is left out. */
export function facts(entries: Record<string, Child | Child[]>): HTMLElement {
  const rows = Object.entries(entries).filter(([, value]) => value);
  return h(
    "dl",
    { class: "facts" },
    ...rows.flatMap(([term, value]) => [h("dt", {}, term), h("dd", {}, ...[value].flat())]),
  );
}

export function table(headings: string[], rows: Child[][]): HTMLElement {
  const body = rows.map((cells) => h("tr", {}, ...cells.map((cell) => h("td", {}, cell))));
  const head = h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)));
  return h("div", { class: "scroll" }, h("table", {}, h("thead", {}, head), h("tbody", {}, ...body)));
}

/** It is removed when it is closed. */
export function showDialog(title: string, content: Child[], ...controls: Child[]): void {
  const close = button("Close", () => dialog.close());
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    ...content,
    h("div", { class: "toolbar" }, ...controls, close),
  );
  document.body.append(dialog);
  dialog.showModal();
}

let noticeTimer = 0;

export function notify(...message: Child[]): void {
  const notice = document.getElementById("notice");
  if (!notice) return;
  fill(notice, ...message);
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => (notice.textContent = ""), 10_000);
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
