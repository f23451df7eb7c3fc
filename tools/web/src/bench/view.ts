// The workbench: a project in the editor, and the machine beside it.
import { button, fill, h, refill } from "../dom";
import { Editor } from "../editor/editor";
import type { Build, Catalog, Diagnostic, Line, State } from "../engine/protocol";
import type { View } from "../routes";
import { download, filePicker, freeName, unshelve } from "../work/files";
import { newFile, takeCases, type Project, type ProjectFile } from "../work/project";
import { Controls } from "./controls";
import { Desk } from "./desk";
import { Dock } from "./dock";
import { InstructionView } from "./instruction";
import { Registers, Variables } from "./machine";
import { Runner } from "./runner";
import { fileSettings, runSettings } from "./settings";
import { splitter } from "./splitter";
import { StorageView } from "./storage";

export class Bench implements View {
  readonly element: HTMLElement;
  private file = newFile("main.alc", "");
  private build: Build = { diagnostics: [], statements: [], state: null };
  private state: State | null = null;

  private readonly runner = new Runner({
    project: () => this.project,
    built: (build) => this.built(build),
    moved: (state) => this.moved(state),
  });
  private readonly assign = (item: string, value: string) => this.runner.assign(item, value);
  private readonly desk: Desk;
  private readonly editor: Editor;
  private readonly controls = new Controls(this.runner);
  private readonly dock = new Dock(this.runner, { project: () => this.project, edited: () => this.edited() });
  private readonly instruction = new InstructionView();
  private readonly registers = new Registers(this.assign);
  private readonly storage = new StorageView(
    (address) => this.showAddress(address),
    (at, value) => this.runner.assign(at, value, true),
  );
  private readonly variables = new Variables(
    this.runner.watches,
    (address) => this.storage.reveal(address),
    this.assign,
  );
  private readonly tabs = h("div", { class: "tabs", role: "group", "aria-label": "Files" });
  private readonly problems = h("ul", { class: "problems", "aria-label": "Problems" });
  private readonly machine = h("div", { class: "machine" }, this.registers.element, this.storage.element);

  constructor(catalog: Catalog) {
    this.desk = new Desk(catalog, {
      opened: (afresh) => this.opened(afresh),
      download: () => void unshelve(this.file).then(download),
      handIn: () => void this.dock.handIn(),
    });
    this.editor = new Editor(catalog.mnemonics, {
      edited: () => this.edited(),
      breakpointsChanged: () => this.desk.save(),
      pointed: (statements) => {
        if (this.state) this.storage.link(statements);
      },
    });
    const [instruction, variables] = [this.instruction.element, this.variables.element];
    instruction.classList.add("next");
    variables.classList.add("variables");
    const lower = h(
      "div",
      { class: "lower" },
      this.dock.element,
      splitter(variables, "left", "variables"),
      variables,
    );
    const source = h(
      "div",
      { class: "source" },
      this.desk.toolbar,
      this.desk.warning,
      this.tabs,
      this.editor.element,
      this.problems,
    );
    const side = h(
      "div",
      { class: "side" },
      this.controls.element,
      instruction,
      splitter(this.machine, "top", "registers"),
      this.machine,
    );
    this.element = h(
      "div",
      { class: "bench" },
      h("div", { class: "main" }, source, splitter(lower, "top", "output"), lower),
      splitter(side, "left", "machine"),
      side,
    );
    const onkeydown = (event: KeyboardEvent) => {
      if (this.element.isConnected) this.controls.press(event);
    };
    addEventListener("keydown", onkeydown, { capture: true });
  }

  show(query: URLSearchParams): Promise<void> {
    return this.desk.show(query);
  }

  private get project(): Project {
    return this.desk.project;
  }

  private opened(afresh: boolean): void {
    const { files } = this.project;
    if (afresh) this.runner.watches.clear();
    this.build = { diagnostics: [], statements: [], state: null };
    this.showFile(files.find(({ name }) => !afresh && name === this.file.name) ?? files[0] ?? this.file);
    this.dock.opened(afresh);
    this.runner.build();
  }

  private edited(renamed = false): void {
    this.desk.save(renamed);
    this.dock.changed();
    this.runner.build();
  }

  private filesChanged(shown: ProjectFile): void {
    this.edited(true);
    this.showFile(shown);
  }

  private addFiles(given: ProjectFile[]): void {
    const { project } = this;
    const { files, cases } = takeCases(given);
    for (const each of cases) project.cases.push({ ...each, name: freeName(each.name, project.cases) });
    for (const file of files) project.files.push({ ...file, name: freeName(file.name, project.files) });
    this.filesChanged((files.length > 0 ? project.files.at(-1) : null) ?? this.file);
    if (cases.length > 0) this.dock.opened(true);
  }

  private showFile(file: ProjectFile): void {
    this.file = file;
    this.editor.open(file);
    this.editor.annotate(this.build);
    this.editor.showState(this.state);
    const tab = (other: ProjectFile) =>
      button(other.name, () => this.showFile(other), {
        "aria-pressed": String(other === file),
        "data-key": other.name,
      });
    refill(
      this.tabs,
      ...this.project.files.map(tab),
      button("+ New file", () => this.addFiles([newFile("new.alc", "")]), { class: "quiet" }),
      filePicker("+ Add files", (files) => this.addFiles(files)),
    );
    fill(
      this.dock.settings,
      runSettings(this.project.settings, () => this.edited()),
      fileSettings(this.project, file, (shown) => this.filesChanged(shown)),
    );
  }

  /** Whether the line is in one of the project's files, which is then on show. */
  private showFileOf({ file: name }: Line): boolean {
    const file = this.project.files.find((candidate) => candidate.name === name);
    if (file && file !== this.file) this.showFile(file);
    return file !== undefined;
  }

  private showAddress(address: number): void {
    const statement = this.build.statements.find(
      (s) => address >= s.address && address < s.address + s.length,
    );
    if (statement && this.showFileOf(statement)) this.editor.goTo(statement.line, 1);
  }

  private problem(diagnostic: Diagnostic): HTMLElement {
    const { file, line, column, severity, message } = diagnostic;
    const go = () => {
      if (this.showFileOf(diagnostic)) this.editor.goTo(line, column);
    };
    return h(
      "li",
      { class: severity },
      line > 0 && button(`${file}:${line}`, go, { class: "link" }),
      ` ${severity}: ${message}`,
    );
  }

  private built(build: Build): void {
    this.build = build;
    this.state = build.state;
    this.editor.annotate(build);
    fill(this.problems, ...build.diagnostics.slice(0, 100).map((diagnostic) => this.problem(diagnostic)));
    for (const pane of [this.instruction.element, this.variables.element, this.machine])
      pane.inert = !build.state;
    if (build.state) {
      this.storage.restart(build.state);
      this.showState(build.state);
    } else {
      this.controls.show(null);
      this.editor.showState(null);
      this.dock.show(null);
    }
  }

  private moved(state: State): void {
    const paused = !this.runner.moving;
    if (paused && state.next) this.showFileOf(state.next);
    this.storage.show(state);
    this.showState(state);
    if (paused) this.editor.scrollToNext();
    if (paused && state.ending?.abnormal) this.instruction.reveal();
  }

  private showState(state: State): void {
    const before = this.state ?? state;
    this.state = state;
    this.controls.show(state);
    this.editor.showState(state);
    this.instruction.show(state);
    this.registers.show(state, before);
    this.variables.show(state, before);
    this.dock.show(state);
  }
}
