// Registers and variables, with what has changed since the last pause marked. A click on a value edits it.
import { button, h, panel, refill, span, table, textInput, type Child } from "../dom";
import type { State, Variable } from "../engine/protocol";
import { hex } from "../format";
import { addressOfBits } from "../routes";

const marked = (changed: boolean, ...children: Child[]) => h(changed ? "mark" : "span", {}, ...children);

const explorerLink = (bits: string, ...children: Child[]) =>
  h("a", { href: addressOfBits(bits), title: "Open in the hex-float explorer" }, ...children);

type Assign = (item: string, value: string) => void;

/** Enter stores what has been typed, and Escape or leaving does not. */
function editable(label: string, shown: HTMLElement, store: (value: string) => void): HTMLElement {
  const edit = () => {
    const input = textInput({ value: shown.textContent, class: "edit", "aria-label": `New ${label}` });
    const leave = () => {
      input.onblur = null;
      input.replaceWith(control);
    };
    input.onblur = leave;
    input.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== "Escape") return;
      event.preventDefault();
      leave();
      control.focus();
      if (event.key === "Enter") store(input.value.trim());
    };
    control.replaceWith(input);
    input.focus();
    input.select();
  };
  const control = h(
    "button",
    { type: "button", class: "plain", title: `Change the ${label}`, "data-key": label, onclick: edit },
    shown,
  );
  return control;
}

/** Bare digits are hex, as they are in a dump. */
export const asHex = (text: string) =>
  /^(0x)?[\da-f ]+$/i.test(text) ? `X:${text.replace(/^0x| /gi, "")}` : text;
const asDecimal = (text: string) => (/^0x/i.test(text) ? asHex(text) : text);

function register(name: string, bits: Child, value: Child): HTMLElement {
  return h(
    "div",
    { class: "register", role: "group", "aria-label": name },
    span("name", name),
    bits,
    span("value", value),
  );
}

export class Registers {
  private readonly body = h("div");
  readonly element = panel("Registers", this.body);

  constructor(private readonly assign: Assign) {}

  show(state: State, before: State): void {
    const decimal = (name: string, shown: HTMLElement) =>
      editable(`value of ${name}`, shown, (text) => this.assign(`$${name}`, asDecimal(text)));
    const floats = state.fpr.map(({ bits, long, short }, n) => {
      const half = (from: number) => {
        const digits = bits.slice(from, from + 8);
        return marked(digits !== before.fpr[n]?.bits.slice(from, from + 8), digits);
      };
      const value = bits.endsWith("00000000") ? short : long;
      return register(
        `FR${2 * n}`,
        explorerLink(bits, half(0), " ", half(8)),
        decimal(`FR${2 * n}`, span("", value)),
      );
    });
    const general = state.gpr.map((value, n) =>
      register(
        `R${n}`,
        editable(`bits of R${n}`, marked(value !== before.gpr[n], hex(value, 8)), (text) =>
          this.assign(`$R${n}`, asHex(text)),
        ),
        decimal(`R${n}`, span("", String(value | 0))),
      ),
    );
    const status = [
      register("IA", span("", hex(state.address, 6)), ""),
      register("CC", decimal("CC", marked(state.cc !== before.cc, String(state.cc))), ""),
    ];
    refill(
      this.body,
      h("div", { class: "floats" }, ...floats),
      h("div", { class: "general" }, ...general, ...status),
    );
  }
}

export class Variables {
  private readonly body = h("div");
  readonly element = panel("Variables", this.body);

  constructor(
    private readonly watches: Set<string>,
    private readonly locate: (address: number) => void,
    private readonly assign: Assign,
  ) {}

  show(state: State, before: State): void {
    const earlier = new Map(
      [...before.arguments, ...before.variables].map((variable) => [variable.name, variable]),
    );
    const rows = [...state.arguments, ...state.variables].map((variable) =>
      this.row(variable, earlier.get(variable.name)?.value !== variable.value),
    );
    this.element.hidden = rows.length === 0;
    refill(this.body, table(["Watch", "Name", "Value", "Hex"], rows));
  }

  private row({ name, address, hex: bytes, value, float }: Variable, changed: boolean): Child[] {
    const watch = h("input", {
      type: "checkbox",
      checked: this.watches.has(name),
      "aria-label": `Stop when ${name} changes`,
      "data-key": `watch ${name}`,
      onchange: () => (watch.checked ? this.watches.add(name) : this.watches.delete(name)),
    });
    return [
      watch,
      button(name, () => this.locate(address), {
        class: "link",
        title: "Show in storage",
        "data-key": `locate ${name}`,
      }),
      editable(`value of ${name}`, marked(changed, value), (text) =>
        this.assign(
          name,
          asDecimal(text).replace(/^\{(.*)\}$/, (_, list: string) => list.replaceAll(", ", ",")),
        ),
      ),
      float ? explorerLink(bytes, bytes) : bytes,
    ];
  }
}
