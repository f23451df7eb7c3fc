// Below the editor: what goes into the program and what comes out, a tab for each.
import { button, fill, h, showDialog, type Child } from "../dom";
import { ask } from "../engine/client";
import type { State, Written } from "../engine/protocol";
import { latest } from "../latest";
import { download, forEngine } from "../work/files";
import { titleOf, type Project } from "../work/project";
import { Exercise } from "./exercise";
import { paperButtons, unpaged } from "./paper";
import type { Runner } from "./runner";

type Tab = "Output" | "Input" | "Listing" | "Data sets" | "Exercise" | "Settings";

export interface DockEvents {
  project(): Project;
  edited(): void;
}

export class Dock {
  readonly element = h("div", { class: "dock" });
  readonly settings = h("div");
  private readonly output = h("pre", { tabindex: 0, "data-empty": "What the program prints appears here." });
  private readonly cards = h("textarea", {
    spellcheck: "false",
    wrap: "off",
    "aria-label": "Input cards",
    placeholder: "Input cards, one on each line",
  });
  private readonly listing = h("pre", { tabindex: 0 });
  private readonly dataSets = h("div", { "data-empty": "Data sets that the program writes appear here." });
  private readonly exercise: Exercise;
  private readonly tabs = new Map<Tab, { tab: HTMLElement; controls: HTMLElement; body: HTMLElement }>();
  private current: Tab = "Output";
  private state: State | null = null;

  constructor(
    private readonly runner: Runner,
    private readonly events: DockEvents,
  ) {
    const useInput = (cards: string) => {
      events.project().settings.cards = cards;
      events.edited();
    };
    this.cards.oninput = () => useInput(this.cards.value);
    this.exercise = new Exercise({
      project: () => events.project(),
      casesChanged: () => events.edited(),
      useInput: (cards) => {
        useInput((this.cards.value = cards));
        this.select("Input");
      },
      output: async () => (this.state?.ending ? (await this.written()).output : null),
    });
    this.add(
      "Output",
      this.output,
      paperButtons(
        () => this.named(".txt"),
        async () => (await this.written()).output,
      ),
    );
    this.add("Input", this.cards);
    this.add(
      "Listing",
      this.listing,
      paperButtons(
        () => this.named(".lst"),
        () => this.listingText(),
      ),
    );
    this.add("Data sets", this.dataSets);
    this.add("Exercise", this.exercise.element, this.exercise.controls);
    this.add("Settings", this.settings);
    const parts = [...this.tabs.values()];
    const tabs = h("div", { class: "tabs", role: "tablist" }, ...parts.map(({ tab }) => tab));
    fill(
      this.element,
      h("header", {}, tabs, ...parts.map(({ controls }) => controls)),
      ...parts.map(({ body }) => body),
    );
    this.select("Output");
  }

  /** Another project is on show, or another tab's version of it. */
  opened(afresh: boolean): void {
    const { settings, cases } = this.events.project();
    this.cards.value = settings.cards;
    if (afresh) this.select(cases.length > 0 ? "Exercise" : "Output");
    this.exercise.reset();
  }

  changed(): void {
    this.exercise.reset();
  }

  show(state: State | null): void {
    const output = state?.output ?? "";
    const grew = output.length > (this.state?.output.length ?? 0);
    this.state = state;
    if (grew && this.current !== "Data sets") this.select("Output");
    else if (!this.runner.moving) void this.refresh();
    if (this.output.textContent === output) return;
    this.output.textContent = output;
    this.output.scrollTop = this.output.scrollHeight;
  }

  /** All that an instructor would ask for, as one text. */
  async handIn(): Promise<void> {
    const project = this.events.project();
    const { output, dataSets } = await this.written();
    const ending = this.state?.ending?.text ?? "The program has not been run to its end.\n";
    const sections: [string, string][] = [
      ["Marks", project.cases.length > 0 ? await this.exercise.check() : ""],
      ["Listing", await this.listingText()],
      ["Input", project.settings.cards],
      ["Output", output],
      ...dataSets.map(({ name, text }): [string, string] => [`Data set ${name}`, text]),
      ["Ending", ending],
    ];
    const parts = sections
      .filter(([, text]) => text)
      .map(([title, text]) => `==== ${title} ====\n${text.replace(/^\f/, "").trimEnd()}\n`);
    const text = [`${titleOf(project)}, ${new Date().toLocaleString()}\n`, ...parts].join("\n");
    showDialog(
      "Hand in",
      [
        !this.state?.ending &&
          h("p", { class: "advice" }, "Run the program first, if its output is wanted too."),
        h("pre", { tabindex: 0 }, unpaged(text)),
      ],
      ...paperButtons(
        () => this.named("-handed-in.txt"),
        () => text,
      ),
    );
  }

  private add(name: Tab, content: Child, controls: Child[] = []): void {
    this.tabs.set(name, {
      tab: button(name, () => this.select(name), { role: "tab" }),
      controls: h("div", { class: "toolbar" }, ...controls),
      body: h("section", { "aria-label": name }, content),
    });
  }

  private select(chosen: Tab): void {
    this.element.dataset.tab = this.current = chosen;
    for (const [name, { tab, controls, body }] of this.tabs) {
      tab.ariaSelected = String(name === chosen);
      controls.hidden = body.hidden = name !== chosen;
    }
    void this.refresh();
  }

  /** These two are made only while they are on show. */
  private readonly refresh = latest(async () => {
    if (this.current === "Listing") this.listing.textContent = unpaged(await this.listingText());
    if (this.current !== "Data sets") return;
    const { dataSets } = this.state ? await ask("written", {}) : { dataSets: [] };
    fill(this.dataSets, ...dataSets.map((dataSet) => this.dataSet(dataSet)));
  });

  private dataSet({ name, text, bytes }: Written["dataSets"][number]): HTMLElement {
    const stem = name.toLowerCase();
    return h(
      "div",
      { role: "group", "aria-label": name },
      h(
        "div",
        { class: "toolbar" },
        h("b", {}, name),
        ...paperButtons(
          () => `${stem}.txt`,
          () => text,
        ),
        bytes && button("Save the bytes", () => download({ name: `${stem}.dat`, text: "", bytes })),
      ),
      h(
        "pre",
        { tabindex: 0 },
        unpaged(text.slice(0, 200_000)),
        text.length > 200_000 && "\n(Save it to see the rest.)",
      ),
    );
  }

  private named(ending: string): string {
    return (this.events.project().files[0]?.name.replace(/\.[^.]*$/, "") ?? "") + ending;
  }

  private async listingText(): Promise<string> {
    const { files, settings } = this.events.project();
    return ask("listing", { files: await forEngine(files), settings });
  }

  private async written(): Promise<Written> {
    await this.runner.settled();
    return this.state ? ask("written", {}) : { output: "", dataSets: [] };
  }
}
