// The instruction that runs next, worked out; or how the program ended.
import { fill, h, panel } from "../dom";
import type { State } from "../engine/protocol";
import { walkthrough } from "../float/working";

/** They have a panel of their own. */
const withoutRegisters = (report: string) => report.replace(/^Registers, with.*\n( +F?R\d.*\n)*/m, "");

export class InstructionView {
  private readonly body = h("div");
  readonly element = panel("Next instruction", this.body);

  show({ next, ending }: State): void {
    if (ending)
      fill(
        this.body,
        h("pre", { class: ending.abnormal ? "report alarm" : "report" }, withoutRegisters(ending.text)),
      );
    else if (next) {
      const place = next.file && `${next.file}:${next.line}`;
      fill(
        this.body,
        h(
          "p",
          { class: "statement" },
          h("code", {}, next.text),
          h("span", { class: "hint" }, [next.walk?.title, place].filter(Boolean).join(" · ")),
        ),
        next.macro &&
          next.walk?.text.includes(" ") &&
          h("p", { class: "statement" }, h("code", {}, `+ ${next.walk.text}`)),
        next.walk && walkthrough(next.walk),
      );
    }
  }

  /** On a phone the panel may be off the screen. */
  reveal(): void {
    this.element.scrollTop = 0;
    const { top } = this.element.getBoundingClientRect();
    if (top < 0 || top > 0.55 * innerHeight) scrollBy(0, top - 0.3 * innerHeight);
  }
}
