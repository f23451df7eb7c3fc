// Files on their way in from the user's disk, over to the engine, and out again.
import { h } from "../dom";
import { ask } from "../engine/client";
import type { SentFile } from "../engine/protocol";
import { getBlob, putBlob } from "./blobs";
import { fromBase64, newFile, toBase64, type ProjectFile } from "./project";

const largestFile = 64 << 20;
const largestInline = 64 << 10;

/** A large binary file gives up its bytes for a blob. */
export async function shelve({ bytes, ...file }: ProjectFile): Promise<ProjectFile> {
  if (!bytes) return file;
  return bytes.length > largestInline
    ? { ...file, blob: await putBlob(file.name, bytes) }
    : { ...file, bytes };
}

export const unshelve = async ({ blob, ...file }: ProjectFile): Promise<ProjectFile> =>
  blob ? { ...file, bytes: await getBlob(file.name, blob) } : file;

async function readFile(file: File): Promise<ProjectFile> {
  if (file.size > largestFile) throw new Error(`${file.name} is larger than the page's limit of 64 MiB.`);
  const bytes = toBase64(new Uint8Array(await file.arrayBuffer()));
  const empty = newFile(file.name, "");
  const { text } = await ask("decode", { name: file.name, bytes, binary: empty.role === "library" });
  return text === null ? shelve({ ...empty, bytes }) : newFile(file.name, text);
}

export const readFiles = (files: Iterable<File>) => Promise.all(Array.from(files, readFile));

/** The engine keeps a blob, so that it is not sent again at every keystroke. */
export const forEngine = (files: ProjectFile[]) =>
  Promise.all(
    files.map(async ({ name, role, text, bytes, blob }): Promise<SentFile> => {
      if (!blob) return bytes ? { name, role, bytes } : { name, role, text };
      if (!(await ask("holds", { blob }))) await ask("hold", { blob, bytes: await getBlob(name, blob) });
      return { name, role, blob };
    }),
  );

export function filePicker(label: string, use: (files: ProjectFile[]) => void): HTMLElement {
  const picked = async () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length > 0) use(await readFiles(files));
  };
  const input = h("input", { type: "file", multiple: true, class: "unseen", onchange: () => void picked() });
  return h("label", { class: "button" }, input, label);
}

export function download({ name, text, bytes }: { name: string; text: string; bytes?: string }): void {
  const address = URL.createObjectURL(
    new Blob([bytes ? fromBase64(bytes) : text], { type: "application/octet-stream" }),
  );
  h("a", { href: address, download: name }).click();
  URL.revokeObjectURL(address);
}

/** As "new-2.alc", if the name is taken. */
export function freeName(name: string, taken: { name: string }[]): string {
  let candidate = name;
  for (let n = 2; taken.some((other) => other.name === candidate); n++)
    candidate = name.replace(/(\.[^.]*)?$/, `-${n}$1`);
  return candidate;
}
