// KEPLER, live: every change of M or e is a call of the assembled routine on the emulated machine.
import { field, fill, h, messageOf, panel, span, table, textInput } from "../dom";
import { ask } from "../engine/client";
import type { Kepler, KeplerResult } from "../engine/protocol";
import { bitsOf } from "../float/working";
import { brief, signed } from "../format";
import { latest } from "../latest";
import { addressOf, addressOfBits, remember, type View } from "../routes";
import { filePicker, forEngine } from "../work/files";
import { newProject, serialize } from "../work/project";
import { newKey, shelved, store } from "../work/shelf";
import { OrbitDrawing } from "./orbit";

const refusals = ["", "e must lie between 0 and 0.99", "M is too large to reduce"];
const names = ["E", "sin E", "cos E"];

function iterationTable({ iterations, steps }: Kepler): HTMLElement[] {
  const rows = iterations.map(({ estimate, correction }, index) => {
    const digits = correction === 0 ? 17 : Math.min(Math.max(-Math.log10(Math.abs(correction)), 0), 17);
    const meter = h("meter", { max: 17, value: digits, "aria-label": "Correct decimals" });
    return [String(index + 1), estimate.toFixed(15), signed(correction), meter];
  });
  const summary =
    iterations.length > 0 ? "" : "So near perigee the equation is linear, and needs no iteration. ";
  return [
    table(["", "Estimate of E", "Correction", "Decimals right"], rows),
    h("p", { class: "hint" }, `${summary}The call took ${steps} instructions.`),
  ];
}

function resultTable({ emulated, double, differences }: Kepler): HTMLElement {
  const rows = emulated.values.map(({ bits, shortest }, index) => {
    const port = double[index] ?? NaN;
    const cell = h("div", {}, shortest, h("br"), h("a", { href: addressOfBits(bits) }, bitsOf(bits)));
    const gap = span("hint", `differs by ${brief(differences[index] ?? NaN)}`);
    return [names[index], cell, h("div", {}, String(port), h("br"), gap)];
  });
  return table(["", "Emulated", "Port, in double"], rows);
}

const exactPortTable = ({ values }: KeplerResult) =>
  table(
    ["", "Value", "Bits"],
    values.map(({ bits, shortest }, index) => [names[index], shortest, bitsOf(bits)]),
  );

function decksResult({ decks, port1972 }: Kepler): HTMLElement[] {
  if (decks === null) return [];
  if (typeof decks === "string") return [h("p", { class: "alarm" }, decks)];
  const same =
    decks.error === port1972?.error && decks.values.every(({ bits }, n) => bits === port1972.values[n]?.bits);
  const verdict = same ? "The bits are those of the port." : "The bits are not those of the port.";
  return [
    exactPortTable(decks),
    h("p", { class: "hint" }, `The call took ${decks.steps} instructions. ${verdict}`),
  ];
}

/** The newest of the user's programs with a KEPLER that is not a copy of the library's. */
const openedDecks = () =>
  shelved().find(({ project }) =>
    project.files.some(
      ({ name, text }) =>
        (/^kepler\./i.test(name) || /^KEPLER +(CSECT|START)\b/m.test(text)) &&
        !text.includes("* Entries: KEPLER"),
    ),
  );

export class KeplerView implements View {
  readonly element: HTMLElement;
  private readonly mean = this.parameter("M", "1", 6.283);
  private readonly eccentricity = this.parameter("e", "0.7", 0.99);
  private readonly drawing = new OrbitDrawing((what, value) => {
    this[what].text.value = value.toFixed(3);
    void this.update();
  });
  private readonly problem = h("p", { class: "alarm", role: "alert" });
  private readonly iterations = h("div");
  private readonly results = h("div");
  private readonly exactPort = h("div");
  private readonly decksNote = h("p");
  private readonly decks = h("div");

  constructor() {
    const source = h(
      "a",
      { href: addressOf("bench", { program: "library.kepler.alc" }) },
      "Step through it in the workbench.",
    );
    this.element = h(
      "div",
      { class: "page columns" },
      panel(
        "Kepler's equation",
        h(
          "p",
          {},
          span("formula", "E = M + e sin E"),
          " ties time to position on an orbit. Drag M around the circle, or the sun along the axis.",
        ),
        this.drawing.element,
        this.mean.row,
        this.eccentricity.row,
        this.problem,
      ),
      h(
        "div",
        {},
        panel(
          "Iterations",
          h("p", {}, "The routine is System/360 code, run here instruction by instruction. ", source),
          this.iterations,
        ),
        panel("Result", this.results),
        panel(
          "With the arithmetic of 1972",
          h("p", {}, "The bit-exact C++ port of the NASA decks."),
          this.exactPort,
        ),
        panel(
          "Your decks",
          this.decksNote,
          this.decks,
          filePicker("Open the decks", (files) => {
            store(newKey(), serialize(newProject(files)));
            void this.loadDecks();
          }),
        ),
      ),
    );
  }

  show(query: URLSearchParams): Promise<void> {
    this.mean.text.value = query.get("m") ?? this.mean.text.value;
    this.eccentricity.text.value = query.get("e") ?? this.eccentricity.text.value;
    return this.loadDecks();
  }

  private async loadDecks(): Promise<void> {
    const opened = openedDecks();
    const { files, settings } = opened?.project ?? { ...newProject([]), files: [] };
    try {
      await ask("decks", {
        files: await forEngine(files),
        settings: { ...settings, architecture: "360", entry: "KEPLER" },
      });
      this.decksNote.textContent = opened
        ? `${opened.title}: run here, instruction by instruction.`
        : "Open the 1972 kepler.alc and dpsc.alc, here or in the workbench, and they are run too.";
    } catch (error) {
      this.decksNote.textContent = `${opened?.title ?? ""}: ${messageOf(error)}`;
    }
    await this.update();
  }

  private parameter(name: string, value: string, max: number) {
    const text = textInput({ value, oninput: () => void this.update() });
    const slider = h("input", { type: "range", min: 0, max, step: 0.001, "aria-label": `Slide ${name}` });
    slider.oninput = () => {
      text.value = slider.value;
      void this.update();
    };
    return { text, slider, row: h("div", { class: "parameter" }, field(name, text), slider) };
  }

  private readonly update = latest(async () => {
    const [m, e] = [this.mean.text.value.trim(), this.eccentricity.text.value.trim()];
    try {
      const answer = await ask("kepler", { m, e });
      const { error, values } = answer.emulated;
      if (error !== 0) throw new Error(`KEPLER set IERR to ${error}: ${refusals[error] ?? ""}.`);
      this.mean.slider.valueAsNumber = answer.mean;
      this.eccentricity.slider.valueAsNumber = answer.eccentricity;
      this.drawing.draw({
        ...answer,
        anomaly: Number(values[0]?.shortest),
        estimates: answer.iterations.map(({ estimate }) => estimate),
      });
      fill(this.iterations, ...iterationTable(answer));
      fill(this.results, resultTable(answer));
      fill(
        this.exactPort,
        answer.port1972 ? exactPortTable(answer.port1972) : "The decks have no answer for this M.",
      );
      fill(this.decks, ...decksResult(answer));
      this.problem.textContent = "";
      remember("kepler", { m, e });
    } catch (error) {
      this.problem.textContent = messageOf(error);
      for (const stale of [this.iterations, this.results, this.exactPort, this.decks]) fill(stale);
    }
  });
}
