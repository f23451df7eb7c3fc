// A formula in short, long, binary32, binary64 and exactly, step by step.
import { button, field, fill, h, messageOf, panel, span, table } from "../dom";
import { ask } from "../engine/client";
import { formats, type Calculation, type Format, type Reading } from "../engine/protocol";
import { bitsOf } from "../float/working";
import { latest } from "../latest";
import { addressOf, addressOfBits, remember, type View } from "../routes";
import { driftPlot } from "./plot";

const samples = {
  Cancellation: "(1+1e-7)-1",
  "A tenth": "0.1+0.2",
  "A long sum": "s = 0\nfor k = 1..1000 { s = s + 1/k }",
  "The sum backwards": "s = 0\nfor k = 1000..1 { s = s + 1/k }",
  "A quadratic": "b = 1000; c = 1\n(b - sqrt(b*b - 4*c))/2",
  "A recurrence": "a = 2; b = -4\nrepeat 30 { c = 111 - 1130/b + 3000/(a*b); a = b; b = c }",
  "Kepler's equation": "x = 1\nrepeat 60 { x = 1 + 0.9*sin(x) }",
};

function row(format: Format, { bits, shortest, relative_error, digits, lost, note, instruction }: Reading) {
  const isHex = !format.startsWith("binary");
  const [op = "", a = "", b = ""] = instruction ?? [];
  const remark = [lost >= 0.5 && `${lost.toFixed(1)} lost`, note].filter(Boolean).join(": ");
  return [
    format,
    h(
      "div",
      {},
      shortest ?? "no value",
      h("br"),
      bits && (isHex ? h("a", { href: addressOfBits(bits) }, bitsOf(bits)) : span("value", bits)),
    ),
    digits !== null &&
      h(
        "div",
        {},
        relative_error === 0 ? "exact" : digits.toFixed(1),
        h("br"),
        h("meter", { max: 17, value: digits, "aria-label": "Digits right" }),
      ),
    span(
      lost >= 1 ? "remark alarm" : "remark",
      remark,
      instruction &&
        h("a", { href: addressOf("float", { op, a, b }), title: "Work this instruction out" }, ` ${op}`),
    ),
  ];
}

const stepTable = (step: Calculation["steps"][number]) =>
  h(
    "div",
    { class: "step" },
    h("h3", {}, step.text),
    table(
      ["", "Value", "Digits right", "This step"],
      formats.map((format) => row(format, step[format])),
    ),
    h("p", { class: "exact" }, span("caption", "Exactly "), step.exact ?? "not known"),
  );

function losses({ steps, worst }: Calculation): HTMLElement[] {
  return formats.flatMap((format) => {
    const step = steps[worst[format] ?? -1];
    if (!step) return [];
    return [
      h(
        "p",
        {},
        `${format} loses most, ${step[format].lost.toFixed(1)} digits, at `,
        h("code", {}, step.text),
      ),
    ];
  });
}

export class FormulaView implements View {
  readonly element: HTMLElement;
  private timer = 0;
  private readonly text = h(
    "textarea",
    { rows: 3, spellcheck: "false", autocapitalize: "off" },
    samples.Cancellation,
  );
  private readonly problem = h("p", { class: "alarm", role: "alert" });
  private readonly result = h("div");
  private readonly steps = h("div");
  private readonly byValue = h("input", { type: "checkbox", onchange: () => this.drawPlots() });
  private readonly plots = h("div", { class: "plots" });
  private readonly drift = panel(
    "Drift",
    h(
      "div",
      { class: "legend" },
      ...formats.map((format) => span(`key ${format}`, format)),
      h("label", { class: "check" }, this.byValue, "Plot the value"),
    ),
    this.plots,
  );
  private shown: Calculation | null = null;

  constructor() {
    // A long loop takes a while, so it waits for a lull in the typing.
    this.text.oninput = () => {
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => void this.update(), 200);
    };
    const chip = ([name, formula]: [string, string]) =>
      button(name, () => {
        this.text.value = formula;
        void this.update();
      });
    const form = panel(
      "A formula",
      field("Formula", this.text),
      h(
        "p",
        { class: "hint" },
        "+ - * / ^, sqrt, sin, exp, log and the rest; variables; repeat 10 { … } and for k = 1..10 { … }. ",
        h("a", { href: addressOf("manual", { page: "explaining", at: "calc" }) }, "More"),
      ),
      h("div", { class: "chips" }, ...Object.entries(samples).map(chip)),
      this.problem,
    );
    this.element = h(
      "div",
      { class: "page columns" },
      h("div", {}, form, this.drift, panel("Result", this.result)),
      panel("Step by step", this.steps),
    );
    new ResizeObserver(() => this.drawPlots()).observe(this.element);
  }

  show(query: URLSearchParams): Promise<void> {
    this.text.value = query.get("f") ?? this.text.value;
    return this.update();
  }

  private readonly update = latest(async () => {
    const formula = this.text.value;
    try {
      const shown = (this.shown = await ask("calc", { formula }));
      this.problem.textContent = "";
      fill(
        this.result,
        shown.hint && h("p", { class: "advice" }, `A number was read as a decimal; ${shown.hint}.`),
        ...shown.steps.slice(-1).map(stepTable),
        ...losses(shown),
      );
      fill(
        this.steps,
        shown.loops.length > 0 &&
          h("p", { class: "hint" }, "The steps of a loop are those of its last pass."),
        ...shown.steps.map(stepTable),
      );
      remember("formula", { f: formula });
    } catch (error) {
      this.problem.textContent = messageOf(error);
      this.shown = null;
      for (const stale of [this.result, this.steps]) fill(stale);
    }
    this.drawPlots();
  });

  private drawPlots(): void {
    const loops = this.shown?.loops ?? [];
    this.drift.hidden = loops.length === 0;
    const width = this.plots.clientWidth;
    fill(
      this.plots,
      ...loops.flatMap((loop) => [h("code", {}, loop.text), driftPlot(loop, this.byValue.checked, width)]),
    );
  }
}
