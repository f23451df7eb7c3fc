// A bar between two panes, to drag or to move with the arrow keys. A double click brings back the usual size.
import { h } from "../dom";
import { keep, kept } from "../saved";

/** The pane's style sheet takes its size from --size. `side` is where the bar is, seen from the pane. */
export function splitter(pane: HTMLElement, side: "left" | "top", label: string): HTMLElement {
  const across = side === "left";
  const size = () => (across ? pane.offsetWidth : pane.offsetHeight);
  const apply = (value: string | null) => {
    pane.style.setProperty("--size", value);
    keep(`size.${label}`, value);
  };
  const resize = (pixels: number) => {
    apply(`${Math.max(Math.round(pixels), 0)}px`);
    bar.ariaValueNow = String(size());
  };
  const onpointerdown = (down: PointerEvent) => {
    const start = size();
    down.preventDefault();
    bar.setPointerCapture(down.pointerId);
    bar.onpointermove = (move) =>
      resize(start - (across ? move.clientX - down.clientX : move.clientY - down.clientY));
  };
  const onkeydown = (event: KeyboardEvent) => {
    const direction = (across ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"]).indexOf(event.key);
    if (direction < 0) return;
    event.preventDefault();
    resize(size() + (direction === 0 ? 20 : -20));
  };
  const bar: HTMLElement = h("div", {
    class: "splitter",
    role: "separator",
    tabindex: 0,
    "aria-label": `Size of ${label}`,
    "aria-orientation": across ? "vertical" : "horizontal",
    onpointerdown,
    onlostpointercapture: () => (bar.onpointermove = null),
    onfocus: () => (bar.ariaValueNow = String(size())),
    ondblclick: () => apply(null),
    onkeydown,
  });
  pane.style.setProperty("--size", kept(`size.${label}`));
  return bar;
}
