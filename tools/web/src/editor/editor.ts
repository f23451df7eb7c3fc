import { defaultKeymap, history, historyKeymap, insertNewline } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { drawSelection, EditorView, keymap, placeholder, type ViewUpdate } from "@codemirror/view";
import { h } from "../dom";
import type { Build, Diagnostic, Mnemonic, State, Statement } from "../engine/protocol";
import { isBinary, type ProjectFile } from "../work/project";
import { cardColours, toNextField } from "./cards";
import { mnemonicHelp } from "./help";
import {
  breakpointLines,
  hasLine,
  margins,
  setBreakpoints,
  setCode,
  setCounts,
  setNextLine,
  toggleBreakpoint,
} from "./margins";

export interface EditorEvents {
  edited(): void;
  breakpointsChanged(): void;
  /** The cursor has moved to the card that these statements came from. */
  pointed(statements: Statement[]): void;
}

function positionOf(doc: Text, line: number, column: number): number {
  const { from, to } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  return Math.min(from + Math.max(column - 1, 0), to);
}

function underline(doc: Text, { line, column, severity, message }: Diagnostic) {
  const from = positionOf(doc, line, column);
  const word = /^[^\s,]*/.exec(doc.sliceString(from, doc.lineAt(from).to))?.[0] ?? "";
  return {
    from,
    to: from + word.length,
    severity: severity === "note" ? ("info" as const) : severity,
    message,
  };
}

/** Edits a project's files in place, and keeps each one's undo history while another is on show. */
export class Editor {
  readonly element = h("div", { class: "editor" });
  private readonly view = new EditorView({ parent: this.element });
  private readonly states = new WeakMap<ProjectFile, EditorState>();
  private readonly extensions: Extension;
  private readonly forAssembler: Extension;
  private file: ProjectFile | null = null;
  private statements = new Map<number, Statement[]>();
  private nextLine = 0;

  constructor(
    mnemonics: Mnemonic[],
    private readonly events: EditorEvents,
  ) {
    this.forAssembler = [cardColours, mnemonicHelp(mnemonics), keymap.of([{ key: "Tab", run: toNextField }])];
    this.extensions = [
      history(),
      drawSelection(),
      margins,
      keymap.of([
        { key: "Enter", run: insertNewline },
        { key: "F9", run: (view) => toggleBreakpoint(view, view.state.selection.main.head) },
        ...defaultKeymap,
        ...historyKeymap,
        ...searchKeymap,
      ]),
      EditorState.tabSize.of(8),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      EditorView.updateListener.of((update) => this.updated(update)),
    ];
  }

  open(file: ProjectFile): void {
    if (this.file) this.states.set(this.file, this.view.state);
    this.file = file;
    const binary = isBinary(file)
      ? [
          EditorState.readOnly.of(true),
          placeholder("This file is binary. An object deck is linked as it is; Settings has its other uses."),
        ]
      : [];
    const language = file.role === "data" || /\.(f|for|ftn)$/i.test(file.name) ? [] : this.forAssembler;
    const fresh = () =>
      EditorState.create({ doc: file.text, extensions: [language, this.extensions, binary] });
    this.view.setState(
      this.states.get(file) ?? fresh().update({ effects: setBreakpoints(file.breakpoints) }).state,
    );
  }

  annotate({ diagnostics, statements }: Build): void {
    const here = ({ file }: { file: string }) => file === this.file?.name;
    this.statements = new Map();
    for (const statement of statements.filter(here)) {
      if (this.statements.get(statement.line)?.push(statement) === undefined)
        this.statements.set(statement.line, [statement]);
    }
    const { state } = this.view;
    const underlines = diagnostics
      .filter((d) => here(d) && d.line > 0)
      .map((diagnostic) => underline(state.doc, diagnostic));
    this.view.dispatch(setDiagnostics(state, underlines), { effects: setCode(this.statements) });
  }

  showState(state: State | null): void {
    const byAddress = new Map(state?.counts);
    const byLine = [...this.statements].map(
      ([line, statements]) =>
        [
          line,
          statements.reduce((most, { address }) => Math.max(most, byAddress.get(address) ?? 0), 0),
        ] as const,
    );
    this.nextLine = state?.next && state.next.file === this.file?.name ? state.next.line : 0;
    this.view.dispatch({
      effects: [setNextLine.of(this.nextLine), setCounts(new Map(byLine.filter(([, times]) => times > 0)))],
    });
  }

  /** Scrolls the editor alone: on a phone the page must stay where the user has it. */
  scrollToNext(): void {
    const { state, scrollDOM } = this.view;
    if (!hasLine(state.doc, this.nextLine)) return;
    const { top, bottom } = this.view.lineBlockAt(state.doc.line(this.nextLine).from);
    if (top < scrollDOM.scrollTop || bottom + 20 > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
    }
  }

  goTo(line: number, column: number): void {
    this.view.dispatch({
      selection: { anchor: positionOf(this.view.state.doc, line, column) },
      scrollIntoView: true,
    });
    this.view.focus();
  }

  private updated({ state, docChanged, selectionSet }: ViewUpdate): void {
    if (!this.file) return;
    const lines = breakpointLines(state);
    const moved = lines.join() !== this.file.breakpoints.join();
    this.file.breakpoints = lines;
    if (docChanged) {
      this.file.text = state.doc.toString();
      this.events.edited();
    } else if (moved) this.events.breakpointsChanged();
    else if (selectionSet)
      this.events.pointed(this.statements.get(state.doc.lineAt(state.selection.main.head).number) ?? []);
  }
}
