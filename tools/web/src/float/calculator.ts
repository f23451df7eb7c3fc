// One instruction on operands of the user's choice, worked out.
import { field, fill, h, messageOf, panel, textInput } from "../dom";
import { ask } from "../engine/client";
import type { Mnemonic } from "../engine/protocol";
import { latest } from "../latest";
import { walkthrough, working } from "./working";

const isFloat = (values: string) => /^A\b/.test(values);

/** Values to start from, by the first pattern that fits the mnemonic and the names of its values. */
const samples: [RegExp, ...string[]][] = [
  [/^\w+ A\b/, "1", "0.001"],
  [/^ED/, "X:4020206B2021204B2020", "PL4:257426"],
  [/^(ZAP|[ASCMD]P|MVO) /, "PL4:1972", "P:-23"],
  [/^PACK/, "PL3:0", "C:1972"],
  [/^UNPK/, "CL5", "P:1972"],
  [/^SRP/, "P:19726", "-1", "5"],
  [/^TR/, "X:020001", "C:ABC"],
  [/FIRST BYTE/, "C:a", "0x40"],
  [/FIRST/, "C:ABCD", "C:ABXY"],
  [/^EX/, "0x24", "X:1A00"],
  [/^(LM|STM) /, "F:1,2,3"],
  [/MASK SECOND/, "0", "5", "X:C1C2"],
  [/MASK CC/, "8", "2"],
  [/^\w+ \[?CC/, "2"],
  [/./, "23", "4", "100"],
];

export class Calculator {
  private readonly oninput = () => void this.update();
  readonly operation = h("select", { class: "large", oninput: () => this.chosen() });
  readonly values = {
    a: textInput({ value: "1", oninput: this.oninput }),
    b: textInput({ value: "0.001", oninput: this.oninput }),
    c: textInput({ oninput: this.oninput }),
  };
  private readonly fields = Object.values(this.values).map((input) => field("", input));
  private readonly underflow = h("input", { type: "checkbox", oninput: this.oninput });
  private readonly significance = h("input", { type: "checkbox", oninput: this.oninput });
  private readonly masks = h(
    "div",
    { class: "legend" },
    h("label", { class: "check" }, this.underflow, "Underflow mask"),
    h("label", { class: "check" }, this.significance, "Significance mask"),
  );
  private readonly answer = h("div");
  private sample = samples[0];

  readonly panel = panel(
    "An instruction, worked out",
    h("div", { class: "form" }, field("Instruction", this.operation), ...this.fields),
    this.masks,
    this.answer,
  );

  constructor(
    private readonly mnemonics: Mnemonic[],
    private readonly changed: () => void,
  ) {
    const group = (label: string, floating: boolean) =>
      h(
        "optgroup",
        { label },
        ...mnemonics
          .filter(({ values }) => values !== undefined && isFloat(values) === floating)
          .map(({ name, title }) => h("option", { value: name }, `${name}: ${title}`)),
      );
    fill(this.operation, group("Floating point", true), group("The rest", false));
    this.operation.value = "SE";
  }

  readonly update = latest(async () => {
    const operation = this.operation.value;
    const names = this.usage().match(/\w+/g) ?? [];
    this.sample = this.sampleToFit();
    this.fields.forEach((label, n) => {
      label.hidden = n >= names.length;
      label.firstElementChild?.replaceChildren(names[n]?.replace(/\B.*/, (rest) => rest.toLowerCase()) ?? "");
    });
    const inputs = Object.values(this.values).slice(0, names.length);
    const operands = inputs.map((input) => input.value.trim()).filter(Boolean);
    const mask = { underflow: this.underflow.checked, significance: this.significance.checked };
    this.masks.hidden = !isFloat(this.usage());
    try {
      fill(
        this.answer,
        this.masks.hidden
          ? walkthrough(await ask("walk", { operation, operands }))
          : working(await ask("explain", { operation, operands, ...mask })),
      );
      this.changed();
    } catch (error) {
      fill(this.answer, h("p", { class: "alarm", role: "alert" }, messageOf(error)));
    }
  });

  private usage(): string {
    return this.mnemonics.find(({ name }) => name === this.operation.value)?.values ?? "";
  }

  private sampleToFit() {
    return samples.find(([pattern]) => pattern.test(`${this.operation.value} ${this.usage()}`));
  }

  /** The values stay while they suit. */
  private chosen(): void {
    const sample = this.sampleToFit();
    if (sample !== this.sample)
      Object.values(this.values).forEach((input, n) => (input.value = String(sample?.[n + 1] ?? "")));
    void this.update();
  }
}
