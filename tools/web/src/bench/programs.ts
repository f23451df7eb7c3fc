// Every program that can be opened, by key: the user's own, the examples, the lessons' and the library.
import { fill, h } from "../dom";
import type { Catalog } from "../engine/protocol";
import { lessonPrograms } from "../lessons/lessons";
import { newFile, newProject, template, type Project } from "../work/project";
import { load, shelved } from "../work/shelf";

function labelOf(name: string, text: string): string {
  const comment = /^\*+ *(.*\w)/m.exec(text)?.[1] ?? "";
  return comment ? `${name} · ${comment}` : name;
}

export class Programs {
  readonly menu = h("select", { "aria-label": "Program" });
  private readonly groups: [prefix: string, label: string, files: Catalog["examples"]][];

  constructor(catalog: Catalog) {
    this.groups = [
      ["new", "Start afresh", [{ name: "main.alc", text: template }]],
      ["example", "Examples", catalog.examples],
      ["lesson", "Lessons", lessonPrograms],
      ["library", "Library", catalog.library],
    ];
  }

  find(key: string): Project | null {
    for (const [prefix, , files] of this.groups) {
      const file = files.find(({ name }) => key === `${prefix}.${name}`);
      if (file) return newProject([newFile(file.name, file.text)]);
    }
    return load(key);
  }

  list(selected: string): void {
    const own = shelved().map(({ key, title }) => h("option", { value: key }, title));
    const given = this.groups.map(([prefix, label, files]) =>
      h(
        "optgroup",
        { label },
        ...files.map(({ name, text }) => h("option", { value: `${prefix}.${name}` }, labelOf(name, text))),
      ),
    );
    fill(this.menu, own.length > 0 && h("optgroup", { label: "Your work" }, ...own), ...given);
    this.menu.value = selected;
  }
}
