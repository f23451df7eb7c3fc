// A window on storage. It follows the program's stores, and is linked with the source both ways.
import { field, fill, h, messageOf, panel, span, textInput } from "../dom";
import { ask } from "../engine/client";
import type { State, Statement } from "../engine/protocol";
import { hex } from "../format";
import { latest } from "../latest";
import { asHex } from "./machine";

const rows = 6;

export class StorageView {
  private readonly at = textInput({
    placeholder: "label, 0x1000 or 8(R13)",
    onchange: () => {
      this.clicked = null;
      void this.draw();
    },
  });
  private readonly value = textInput({
    placeholder: "C1C2 or F'5'",
    onkeydown: (event: KeyboardEvent) => {
      if (event.key !== "Enter") return;
      this.store(`0x${hex(this.target, 6)}`, asHex(this.value.value.trim()));
      this.value.value = "";
    },
  });
  private readonly storeLabel = span("caption");
  private readonly follow = h("input", { type: "checkbox", checked: true });
  private readonly dump = h("div", { class: "dump" });
  readonly element = panel(
    "Storage",
    h(
      "div",
      { class: "form" },
      field("Go to", this.at),
      h("label", { class: "check" }, this.follow, "Follow stores"),
    ),
    this.dump,
    h("label", { class: "field" }, this.storeLabel, this.value),
  );

  private first = 0;
  /** Where a value would be stored: the byte last clicked while it is on show, or else the place gone to. */
  private target = 0;
  private clicked: number | null = null;
  private values = new Map<number, number>();
  private earlier = new Map<number, number>();
  private stored = new Set<number>();
  private linked: Statement[] = [];

  constructor(
    private readonly picked: (address: number) => void,
    private readonly store: (at: string, value: string) => void,
  ) {
    new ResizeObserver(() => this.values.size > 0 && void this.draw()).observe(this.dump);
  }

  restart(state: State): void {
    this.values = new Map();
    this.at.value = `0x${hex(state.address, 6)}`;
    this.show(state);
  }

  show(state: State): void {
    this.earlier = this.values;
    this.stored = new Set(state.stored);
    const [address] = state.stored;
    if (address !== undefined && this.follow.checked) this.reveal(address);
    else void this.draw();
  }

  /** Highlights the bytes of these statements. */
  link(statements: Statement[]): void {
    this.linked = statements;
    if (statements[0]) this.reveal(statements[0].address);
    else void this.draw();
  }

  reveal(address: number): void {
    if (!this.values.has(address)) this.at.value = `0x${hex(address, 6)}`;
    void this.draw();
  }

  private readonly draw = latest(async () => {
    const width = this.dump.clientWidth > 0 && this.dump.clientWidth < 440 ? 8 : 16;
    try {
      const { at, address, bytes, characters } = await ask("storage", {
        at: this.at.value,
        length: rows * width,
      });
      this.first = address;
      this.values = new Map(bytes.map((byte, offset) => [address + offset, byte]));
      this.target = this.clicked !== null && this.values.has(this.clicked) ? this.clicked : at;
      this.storeLabel.textContent = `Store at ${hex(this.target, 6)}`;
      fill(this.dump, ...Array.from({ length: rows }, (_, row) => this.row(row * width, width, characters)));
    } catch (error) {
      fill(this.dump, span("alarm", messageOf(error)));
    }
  });

  private row(offset: number, width: number, characters: string[]): HTMLElement {
    const start = this.first + offset;
    const bytes = Array.from({ length: width }, (_, column) => this.byte(start + column));
    const text = characters.slice(offset, offset + width).join("");
    return h("div", {}, span("name", hex(start % 2 ** 24, 6)), span("bytes", ...bytes), span("value", text));
  }

  private byte(address: number): HTMLElement {
    const value = this.values.get(address) ?? 0;
    const changed = this.stored.has(address) || (this.earlier.get(address) ?? value) !== value;
    const linked = this.linked.some(
      (statement) => address >= statement.address && address < statement.address + statement.length,
    );
    const onclick = () => {
      this.clicked = address;
      this.picked(address);
      void this.draw();
    };
    return h(
      changed ? "mark" : "span",
      { class: linked && "linked", "aria-current": address === this.target && "location", onclick },
      hex(value, 2),
    );
  }
}
