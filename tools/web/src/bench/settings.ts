// How the program is started, and what the open file is for.
import { button, field, h, textInput } from "../dom";
import type { Role, Settings } from "../engine/protocol";
import { freeName } from "../work/files";
import type { Project, ProjectFile } from "../work/project";

const select = (options: Record<string, string>, value: string) =>
  h(
    "select",
    {},
    ...Object.entries(options).map(([key, label]) =>
      h("option", { value: key, selected: key === value }, label),
    ),
  );

export function runSettings(settings: Settings, changed: () => void): HTMLElement {
  const controls = {
    entry: textInput({ placeholder: "the program's start" }),
    arguments: textInput({ placeholder: "D:1 D:.5 F 3D" }),
    parm: textInput({}),
    architecture: select({ "": "Default", 360: "System/360", 370: "System/370" }, ""),
  };
  for (const [name, control] of Object.entries(controls)) {
    control.value = settings[name as keyof Settings];
    control.oninput = () => {
      Object.assign(settings, { [name]: control.value });
      changed();
    };
  }
  return h(
    "div",
    { class: "form" },
    field("Entry", controls.entry),
    field("Arguments, for a call", controls.arguments),
    field("PARM, for a run", controls.parm),
    field("Machine", controls.architecture),
  );
}

export function fileSettings(
  project: Project,
  file: ProjectFile,
  changed: (show: ProjectFile) => void,
): HTMLElement {
  const others = project.files.filter((other) => other !== file);
  const name = textInput({ value: file.name });
  name.onchange = () => {
    file.name = freeName(name.value.trim().replaceAll("/", "-") || file.name, others);
    changed(file);
  };
  const role = select(
    {
      program: "Program",
      member: "Macro or COPY member",
      data: "Data set; its stem is the DD name",
      library: "Library of load modules",
    },
    file.role,
  );
  role.onchange = () => {
    file.role = role.value as Role;
    changed(file);
  };
  const remove = () => {
    if (!others[0] || !confirm(`Remove ${file.name} from this program?`)) return;
    project.files = others;
    changed(others[0]);
  };
  return h(
    "div",
    { class: "form" },
    field("File name", name),
    field("Used as", role),
    button("Remove file", remove, { disabled: others.length === 0 }),
  );
}
