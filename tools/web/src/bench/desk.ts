// Which project is open, and the toolbar that opens, shares and deletes projects.
import { button, h, messageOf, notify, showDialog } from "../dom";
import type { Catalog } from "../engine/protocol";
import { addressOf } from "../routes";
import { hasUnsavedWork, kept, tab } from "../saved";
import { digest, dropBlobs } from "../work/blobs";
import { Draft } from "../work/draft";
import { filePicker, readFiles } from "../work/files";
import { newProject, type Project } from "../work/project";
import { pack, travels, unpack } from "../work/share";
import { discard, isOwn, newKey, shelved } from "../work/shelf";
import { copy } from "./paper";
import { Programs } from "./programs";

const firstProgram = "lesson.guard.alc";

export interface DeskEvents {
  /** `afresh` is false if it is the same project, as another tab has changed it. */
  opened(afresh: boolean): void;
  download(): void;
  handIn(): void;
}

export class Desk {
  readonly toolbar: HTMLElement;
  readonly warning = h(
    "p",
    { class: "advice", role: "alert", hidden: true },
    "This browser's storage is full or refused, so your work lasts only as long as this tab. Download it, or make room by deleting a program.",
  );
  private draft: Draft | null = null;
  private readonly blank = newProject([]);
  private readonly programs: Programs;
  private readonly deleteButton = button("Delete", () => this.deleteProject());

  constructor(
    catalog: Catalog,
    private readonly events: DeskEvents,
  ) {
    this.programs = new Programs(catalog);
    this.programs.menu.onchange = () => this.openKey(this.programs.menu.value);
    this.toolbar = h(
      "div",
      { class: "toolbar" },
      this.programs.menu,
      filePicker("Open", (files) => this.adopt(newProject(files))),
      button("Download", () => events.download()),
      button("Share", () => void this.share()),
      button("Hand in", () => events.handIn()),
      this.deleteButton,
    );
    const ondrag = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type !== "drop") return;
      void readFiles(event.dataTransfer.files).then((files) => {
        this.adopt(newProject(files));
        location.hash = addressOf("bench");
      });
    };
    addEventListener("dragover", ondrag, { capture: true });
    addEventListener("drop", ondrag, { capture: true });
    // A tab that was asleep has missed the storage events.
    for (const name of ["storage", "focus", "pageshow"]) addEventListener(name, () => this.catchUp());
  }

  get project(): Project {
    return this.draft?.project ?? this.blank;
  }

  async show(query: URLSearchParams): Promise<void> {
    const [shared, program] = [query.get("share"), query.get("program")];
    // A reload must show the user's changes, and not the link again.
    if (shared ?? program) history.replaceState(history.state, "", addressOf("bench"));
    if (program) this.openKey(program);
    try {
      if (shared) this.openLink(await unpack(shared), `.${digest(shared)}`);
    } catch (error) {
      notify(`The link cannot be opened: ${messageOf(error)}.`);
    }
    if (this.draft) this.list();
    else [tab.open, kept("open") ?? "", firstProgram].some((key) => this.openKey(key));
  }

  /** With `renamed`, the project's title may have changed. */
  save(renamed = false): void {
    const key = this.draft?.key;
    this.draft?.save();
    if (renamed || key !== this.draft?.key) this.list();
    this.warning.hidden = !hasUnsavedWork();
  }

  private list(): void {
    const key = this.draft?.key ?? "";
    this.programs.list(key);
    this.deleteButton.hidden = !isOwn(key);
    this.warning.hidden = !hasUnsavedWork();
  }

  private catchUp(): void {
    if (!this.draft) return;
    if (this.draft.catchUp()) this.events.opened(false);
    if (document.activeElement !== this.programs.menu) this.list();
  }

  private openKey(key: string): boolean {
    const project = this.programs.find(key);
    if (!project) return false;
    this.draft = new Draft(key, project);
    this.list();
    this.events.opened(true);
    return true;
  }

  /** Makes a project that came from outside one of the user's own. */
  private adopt(project: Project, ending = ""): void {
    this.draft = new Draft(newKey(ending), project);
    this.save(true);
    this.events.opened(true);
  }

  /** A link that has been opened before leads to the work that was begun from it. */
  private openLink(project: Project, ending: string): void {
    const earlier = shelved().find(({ key }) => key.endsWith(ending));
    if (!earlier) {
      this.adopt(project, ending);
      return;
    }
    this.openKey(earlier.key);
    const content = ({ files, cases }: Project) => JSON.stringify([files.map(({ text }) => text), cases]);
    if (content(earlier.project) === content(project)) return;
    const original = button("Start again from the link", () => {
      notify();
      this.adopt(project, ending);
    });
    notify("You have opened this link before, and these are your changes. ", original);
  }

  private deleteProject(): void {
    if (!this.draft || !confirm("Delete this program from the browser?")) return;
    discard(this.draft.key);
    const blobsOf = ({ files }: Project) => files.flatMap(({ blob }) => blob ?? []);
    const wanted = shelved().flatMap(({ project }) => blobsOf(project));
    dropBlobs(blobsOf(this.project).filter((blob) => !wanted.includes(blob)));
    this.openKey(firstProgram);
  }

  private async share(): Promise<void> {
    const link = new URL(addressOf("bench", { share: await pack(this.project) }), location.href).href;
    const text = h("input", { readonly: true, value: link, "aria-label": "Link" });
    const note =
      "The link holds the whole program, with its settings, breakpoints and any exercise's cases. Nothing is uploaded.";
    showDialog(
      "Share",
      [
        h("p", {}, note),
        ...this.project.files.map(
          (file) =>
            !travels(file) && h("p", { class: "advice" }, `${file.name} is left out: it is a large library.`),
        ),
        link.length > 2_000_000 &&
          h("p", { class: "advice" }, "It is too long for most browsers: remove the largest file first."),
      ],
      text,
      button("Copy", () => void copy(link)),
    );
    text.select();
  }
}
