// One number: its digits to click, its facts, and where it lies on the plot of precision.
import { button, facts, field, fill, h, messageOf, panel, refill, span, textInput } from "../dom";
import { ask } from "../engine/client";
import type { Anatomy, FloatNumber, Representation } from "../engine/protocol";
import { brief, errorText } from "../format";
import { latest } from "../latest";
import { digitRow, hexFields } from "./digits";
import { IeeeBits } from "./ieee";
import { precisionPlot } from "./plot";

const samples = ["0.1", "1", "15", "3.14159265358979324", "1e70", "0x46000001", "0x80000000"];

export class Explorer {
  readonly value = textInput({ class: "large", value: "0.1", oninput: () => void this.update() });
  readonly format = h(
    "select",
    { onchange: () => void this.update() },
    h("option", { value: "short" }, "Short"),
    h("option", { value: "long" }, "Long"),
  );
  private readonly wholeRange = h("input", { type: "checkbox", onchange: () => this.drawPlot() });
  private readonly problem = h("p", { class: "alarm", role: "alert" });
  private readonly anatomy = h("div");
  private readonly plot = h("div", { class: "plot-frame" });
  private readonly ieee = new IeeeBits((decimal) => this.set(decimal));
  private shown: Representation | undefined;

  readonly numberPanel = panel(
    "A number",
    h(
      "div",
      { class: "form" },
      field("Decimal, or bits as 0x41100000", this.value),
      field("Format", this.format),
    ),
    h("div", { class: "chips" }, ...samples.map((sample) => button(sample, () => this.set(sample)))),
    this.problem,
    this.anatomy,
  );

  readonly ieeePanel = this.ieee.panel;

  readonly plotPanel = panel(
    "Precision against magnitude",
    h(
      "div",
      { class: "legend" },
      span("key hex", "hex float"),
      span("key ieee", "IEEE of the same size"),
      h("label", { class: "check" }, this.wholeRange, "Whole range"),
    ),
    this.plot,
    h("p", { class: "hint" }, "The dot is the number on show. Click the plot to move it."),
  );

  constructor(private readonly changed: () => void) {
    new ResizeObserver(() => this.drawPlot()).observe(this.plot);
  }

  readonly update = latest(async () => {
    const text = this.value.value.trim();
    try {
      this.draw(await ask("hex", { value: text }));
      this.problem.textContent = "";
      this.changed();
    } catch (error) {
      this.problem.textContent = messageOf(error);
    }
  });

  private set(text: string): void {
    this.value.value = text;
    void this.update();
  }

  private draw({ formats, ieee, hint }: Anatomy): void {
    const form = formats[2] ?? formats.find(({ format }) => format === this.format.value);
    if (!form) return;
    this.shown = form;
    this.ieee.show(ieee[form.format === "short" ? 0 : 1]);
    const link = (name: string, number: FloatNumber | null) =>
      number && [
        button(number.bits, () => this.set(`0x${number.bits}`), { class: "link", "data-key": name }),
        ` = ${number.shortest}`,
      ];
    const formula = h(
      "p",
      { class: "formula" },
      span("sign", form.negative ? "−" : "+"),
      span("fraction", ` 0.${form.fraction}`),
      h("sub", {}, "16"),
      " × 16",
      h("sup", { class: "characteristic" }, `${form.characteristic} − 64`),
      ` ≈ ${form.shortest}`,
    );
    refill(
      this.anatomy,
      hint && h("p", { class: "advice" }, `It is read as a decimal; ${hint}.`),
      digitRow(form.bits, hexFields(form), (bits) => this.set(`0x${bits}`)),
      h(
        "div",
        { class: "legend" },
        ...["sign", "characteristic", "fraction", "wasted"].map((name) => span(`key ${name}`, name)),
      ),
      h("p", { class: "hint" }, "Click a digit or a bit. On a digit, type over it or use the arrow keys."),
      formula,
      facts({
        "Exact value": form.exact,
        Error: errorText(form.error),
        Kind: form.kind,
        Precision: `${form.significant_bits} bits; ${form.wasted_bits} lost to leading zeros`,
        "Last place": brief(form.ulp),
        "Next below": link("below", form.below),
        "Next above": link("above", form.above),
        Normalized: link("normalized", form.normalized),
      }),
    );
    this.drawPlot();
  }

  private drawPlot(): void {
    if (!this.shown || this.plot.clientWidth === 0) return;
    const plot = precisionPlot({
      short: this.shown.format === "short",
      wholeRange: this.wholeRange.checked,
      magnitude: this.shown.format === "extended" ? 0 : Math.abs(Number(this.shown.exact)),
      bits: this.shown.significant_bits,
      width: this.plot.clientWidth,
      pick: (magnitude) => this.set(brief(magnitude)),
    });
    fill(this.plot, plot);
  }
}
