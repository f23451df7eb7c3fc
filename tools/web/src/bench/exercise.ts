// An exercise's cases, and the program marked against them as `s360 grade` would mark it.
import { button, facts, fill, h, span } from "../dom";
import { ask } from "../engine/client";
import type { Case, Mark } from "../engine/protocol";
import { download, forEngine, freeName } from "../work/files";
import type { Project } from "../work/project";

export interface ExerciseEvents {
  project(): Project;
  casesChanged(): void;
  useInput(cards: string): void;
  /** What the program has printed, if it has run to its end. */
  output(): Promise<string | null>;
}

const quoted = (line: string | null) =>
  line === null ? span("hint", "no more lines") : span("verbatim", line);

export class Exercise {
  private readonly summary = h("output", { "aria-label": "Marks" });
  private readonly list = h("div", { class: "cases" });
  private readonly checkButton = button("Check my work", () => void this.check(), { class: "primary" });
  readonly element = h("div", {}, h("p", {}, this.summary), this.list);
  readonly controls = [this.checkButton, button("Add this run as a case", () => void this.add())];
  private marks = new Map<Case, Mark>();

  constructor(private readonly events: ExerciseEvents) {}

  /** Marks are of the program as it was. */
  reset(): void {
    this.marks = new Map();
    this.draw();
  }

  /** Returns the marks as lines of text. */
  async check(): Promise<string> {
    const { files, settings, cases } = this.events.project();
    const marks = (this.marks = new Map<Case, Mark>());
    const sent = await forEngine(files);
    for (const each of cases) {
      marks.set(each, await ask("mark", { files: sent, settings, case: each }));
      if (marks !== this.marks) return "The program was changed while it was being marked.\n";
      this.draw();
    }
    const lines = [...marks].map(
      ([{ name }, { passed, reason }]) => `${name}: ${passed ? "passed" : reason}`,
    );
    return [this.summary.value, ...lines, ""].join("\n");
  }

  private async add(): Promise<void> {
    const output = await this.events.output();
    if (output === null)
      throw new Error("Run the program to its end first. Its input and output make the case.");
    const { cases, settings } = this.events.project();
    cases.push({ name: freeName(`case${cases.length + 1}`, cases), input: settings.cards, output });
    this.events.casesChanged();
  }

  private draw(): void {
    const { cases } = this.events.project();
    const passed = [...this.marks.values()].filter((mark) => mark.passed).length;
    this.checkButton.hidden = cases.length === 0;
    this.summary.value =
      cases.length === 0
        ? "To set an exercise, add runs as cases, or add files named NAME.in and NAME.out. Share then puts them in the link."
        : this.marks.size < cases.length
          ? `${cases.length} ${cases.length === 1 ? "case" : "cases"} to check`
          : `Passed ${passed} of ${cases.length}`;
    fill(this.list, ...cases.map((each) => this.row(each)));
  }

  private row(each: Case): HTMLElement {
    const { name, input, output } = each;
    const mark = this.marks.get(each);
    const remove = () => {
      if (!confirm(`Remove the case ${name}?`)) return;
      const project = this.events.project();
      project.cases = project.cases.filter((other) => other !== each);
      this.events.casesChanged();
    };
    const save = () => {
      download({ name: `${name}.in`, text: input });
      download({ name: `${name}.out`, text: output });
    };
    return h(
      "details",
      {},
      h(
        "summary",
        {},
        h("b", {}, name),
        " ",
        mark &&
          span(mark.passed ? "verdict right" : "verdict", mark.passed ? "✓ passed" : `✗ ${mark.reason}`),
      ),
      mark?.line ? facts({ Expected: quoted(mark.expected), Printed: quoted(mark.printed) }) : null,
      facts({ Input: span("verbatim", input), "Right output": span("verbatim", output) }),
      h(
        "div",
        { class: "toolbar" },
        button("Use this input", () => this.events.useInput(input)),
        button("Save as files", save),
        button("Remove", remove),
      ),
    );
  }
}
