// A program and how to run it, and the versioned JSON in which it is saved and shared.
import type { Case, Role, Settings } from "../engine/protocol";

export interface ProjectFile {
  name: string;
  role: Role;
  text: string;
  /** An object deck or other binary file, in base 64. Its text is then empty. */
  bytes?: string;
  /** In place of the bytes of a large file: see blobs.ts. */
  blob?: string;
  /** Line numbers. */
  breakpoints: number[];
}

export interface Project {
  files: ProjectFile[];
  settings: Settings;
  /** With any, it is an exercise. */
  cases: Case[];
  /** For each tab that has saved it lately, the number of its last save: see draft.ts. */
  saves?: Record<string, number>;
}

const version = 1;
const roles: Role[] = ["program", "member", "data", "library"];

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}
export const fromBase64 = (text: string) =>
  Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

export const titleOf = (project: Project) => project.files.map(({ name }) => name).join(", ");

function usualRole(name: string): Role {
  if (/\.(mac|cpy|copy|inc)$/i.test(name)) return "member";
  if (/\.(aws|het|xmi|xmit)$/i.test(name)) return "library";
  return /\.(dat|data|in)$/i.test(name) ? "data" : "program";
}

export const newFile = (name: string, text: string): ProjectFile => ({
  name,
  role: usualRole(name),
  text,
  breakpoints: [],
});

export const isBinary = (file: ProjectFile) => Boolean(file.bytes ?? file.blob);

/** Each NAME.out is a case, with NAME.in if there is one. Returns the other files too. */
export function takeCases(given: ProjectFile[]): { cases: Case[]; files: ProjectFile[] } {
  const cases = given
    .filter((file) => file.name.endsWith(".out") && !isBinary(file))
    .map((file) => {
      const name = file.name.slice(0, -".out".length);
      return {
        name,
        input: given.find((other) => other.name === `${name}.in`)?.text ?? "",
        output: file.text,
      };
    });
  const taken = cases.flatMap(({ name }) => [`${name}.in`, `${name}.out`]);
  return { cases, files: given.filter(({ name }) => !taken.includes(name)) };
}

export const template = `* A new program. Tab moves to the next field of the card.
MAIN     CSECT
         STM   14,12,12(13)       save the caller's registers
         LR    12,15              R12 is the base: macros change R15
         USING MAIN,12
         LA    14,SAVEAREA        chain a save area of our own
         ST    13,4(,14)
         ST    14,8(,13)
         LR    13,14
*
         WTO   'HELLO'
*
         L     13,4(,13)
         LM    14,12,12(13)       restore the caller's registers
         SR    15,15              return code 0
         BR    14
*
SAVEAREA DS    18F
         END   MAIN
`;

/**
 * Takes the settings from the command that a header comment suggests, such as `s360 call --entry F -- D:1`.
 * Among several files, one with no section and no END is taken for a member.
 */
export function newProject(given: ProjectFile[]): Project {
  const { cases, files } = takeCases(given);
  files.sort((a, b) => Number(a.role === "library") - Number(b.role === "library"));
  if (files.length === 0) files.push(newFile("main.alc", template));
  const command = /^\*.*?\bs360 (?:run|call) (.*)$/m.exec(files[0]?.text ?? "")?.[1] ?? "";
  const option = (name: string) =>
    new RegExp(`--${name} +(?:"(.*?)"|'(.*?)'|(\\S+))`).exec(command)?.slice(1).find(Boolean) ?? "";
  const settings: Settings = {
    architecture: "",
    entry: option("entry"),
    arguments: command.split(" -- ")[1]?.trim() ?? "",
    parm: option("parm"),
    cards: "",
  };
  if (
    !command &&
    files.every(({ name, text }) => /^(kepler|dpsc|intimo)\./i.test(name) && !/^\s+END +\w/m.test(text))
  ) {
    if (files.some(({ name }) => /^kepler\./i.test(name)))
      Object.assign(settings, { entry: "KEPLER", arguments: "D:1 D:.5 F 3D" });
  }
  for (const file of files.length > 1 ? files : []) {
    if (file.role === "program" && !isBinary(file) && !/^[^*\s]* +(END|CSECT|START|EXEC)\b/im.test(file.text))
      file.role = "member";
  }
  return { files, settings, cases };
}

export const serialize = (project: Project) => JSON.stringify({ version, ...project });

const record = (value: unknown) =>
  (typeof value === "object" && value !== null ? value : {}) as Record<string, unknown>;
const text = (value: unknown) => (typeof value === "string" ? value : "");
const list = (value: unknown) => (Array.isArray(value) ? (value as unknown[]) : []);

function readFile(value: unknown): ProjectFile {
  const file = record(value);
  if (text(file.name) === "") throw new Error("a file has no name");
  const bytes = text(file.bytes) && toBase64(fromBase64(text(file.bytes)));
  return {
    name: text(file.name),
    role: roles.find((role) => role === file.role) ?? "program",
    text: text(file.text),
    ...(bytes && { bytes }),
    ...(text(file.blob) && { blob: text(file.blob) }),
    breakpoints: list(file.breakpoints).filter((line): line is number => Number.isInteger(line)),
  };
}

/** The JSON may come from anyone's link, so nothing in it is taken on trust. */
export function deserialize(json: string): Project {
  const stored = record(JSON.parse(json));
  if (stored.version !== version)
    throw new Error(`it is in format ${String(stored.version)}, and this page reads format ${version}`);
  const files = list(stored.files).map(readFile);
  if (files.length === 0) throw new Error("it has no files");
  const { architecture, entry, arguments: words, parm, cards } = record(stored.settings);
  return {
    files,
    settings: {
      architecture: architecture === "360" || architecture === "370" ? architecture : "",
      entry: text(entry),
      arguments: text(words),
      parm: text(parm),
      cards: text(cards),
    },
    cases: list(stored.cases)
      .map(record)
      .map(({ name, input, output }) => ({ name: text(name), input: text(input), output: text(output) })),
    saves: Object.fromEntries(
      Object.entries(record(stored.saves)).map(([name, count]) => [name, Number(count)]),
    ),
  };
}
