// A number's hex digits and bits, each of them a control.
import { button, h, span } from "../dom";
import type { Representation } from "../engine/protocol";
import { hex } from "../format";

type Edit = (bits: string) => void;

const arrowSteps: Record<string, number | undefined> = { ArrowUp: 1, ArrowDown: 15 };
const arrowMoves: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

/** How a format's bits are named and coloured. */
export interface Fields {
  prefix: string;
  of: (bit: number) => string;
}

export const hexFields = (form: Representation): Fields => ({
  prefix: "",
  of(bit) {
    if (bit === 0) return "sign";
    if (bit < 8) return "characteristic";
    if (form.format === "extended" && bit >= 64 && bit < 72) return "wasted";
    return bit - 8 < form.wasted_bits && bit < 64 ? "wasted" : "fraction";
  },
});

function focusDigit(from: Element, place: number): void {
  from.closest(".digit-row")?.querySelector<HTMLElement>(`[data-key="digit ${place}"]`)?.focus();
}

function digit(pattern: string, fields: Fields, place: number, edit: Edit): HTMLElement {
  const value = parseInt(pattern.charAt(place), 16);
  const set = (next: number) => {
    edit(pattern.slice(0, place) + hex(next % 16, 1) + pattern.slice(place + 1));
  };
  const onkeydown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [step, move] = [arrowSteps[event.key], arrowMoves[event.key]];
    if (step) set(value + step);
    else if (move) focusDigit(face, place + move);
    else if (/^[0-9a-f]$/i.test(event.key)) {
      focusDigit(face, place + 1);
      set(parseInt(event.key, 16));
    } else return;
    event.preventDefault();
  };
  const face = h(
    "button",
    {
      type: "button",
      class: `face ${fields.of(4 * place + 1) === "characteristic" ? "characteristic" : "fraction"}`,
      "data-key": `digit ${place}`,
      "aria-label": `${fields.prefix}Digit ${place + 1}: ${hex(value, 1)}`,
      onclick: (event: MouseEvent) => {
        set(value + (event.shiftKey ? 15 : 1));
      },
      onkeydown,
    },
    hex(value, 1),
  );
  const bits = [8, 4, 2, 1].map((weight, index) => {
    const bit = 4 * place + index;
    const on = (value & weight) !== 0;
    const flip = () => {
      set(value ^ weight);
    };
    // The digits reach every pattern from the keyboard, so the bits are no tab stops.
    const state = { "aria-label": `${fields.prefix}Bit ${bit}`, "aria-pressed": String(on), tabindex: -1 };
    return button(on ? "1" : "0", flip, { class: `bit ${fields.of(bit)}`, ...state });
  });
  return h("div", { class: "digit" }, face, span("nibble", ...bits));
}

export function digitRow(pattern: string, fields: Fields, edit: Edit): HTMLElement {
  return h(
    "div",
    { class: "digit-row" },
    ...Array.from(pattern, (_, place) => digit(pattern, fields, place, edit)),
  );
}
