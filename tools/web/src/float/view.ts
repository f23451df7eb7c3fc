import { h } from "../dom";
import type { Catalog } from "../engine/protocol";
import { remember, type View } from "../routes";
import { Calculator } from "./calculator";
import { Explorer } from "./explorer";

export function floatView(catalog: Catalog): View {
  const changed = () => {
    remember(
      "float",
      Object.fromEntries(Object.entries(controls).map(([name, control]) => [name, control.value])),
    );
  };
  const explorer = new Explorer(changed);
  const calculator = new Calculator(catalog.mnemonics, changed);
  const controls: Record<string, { value: string }> = {
    value: explorer.value,
    format: explorer.format,
    op: calculator.operation,
    ...calculator.values,
  };
  return {
    element: h(
      "div",
      { class: "page columns" },
      h("div", {}, explorer.numberPanel, explorer.ieeePanel),
      h("div", {}, calculator.panel, explorer.plotPanel),
    ),
    async show(query) {
      for (const [name, control] of Object.entries(controls))
        control.value = query.get(name) ?? control.value;
      explorer.format.value ||= "short";
      calculator.operation.value ||= "SE";
      if (query.has("op") && !query.has("value")) calculator.panel.scrollIntoView();
      await Promise.all([explorer.update(), calculator.update()]);
    },
  };
}
