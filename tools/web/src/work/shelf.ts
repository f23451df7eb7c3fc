// The user's projects, each under a key of its own, so that opening one never overwrites another.
import { keep, keepTab, kept, keptKeys, tab } from "../saved";
import { deserialize, titleOf, type Project } from "./project";

const prefix = "project.";

export const isOwn = (key: string) => key.startsWith(prefix);

/** Keys sort by age. The ending tells which link a project came from. */
export const newKey = (ending = "") =>
  prefix + Date.now().toString(36) + Math.random().toString(36).slice(2, 6) + ending;

export const stored = (key: string) => tab.unsaved[key] ?? kept(key);

function setUnsaved(unsaved: [string, string][]): void {
  tab.unsaved = Object.fromEntries(unsaved);
  keepTab();
}

/** Returns the key under which it now is: without room in the browser, one that no other tab has. */
export function store(key: string, json: string): string {
  const others = Object.entries(tab.unsaved).filter(([other]) => other !== key);
  if (keep(key, json)) {
    setUnsaved(others.filter(([other, text]) => kept(other) !== null || !keep(other, text)));
    return key;
  }
  const own = kept(key) === null ? key : newKey();
  setUnsaved([...others, [own, json]]);
  return own;
}

export function discard(key: string): void {
  keep(key, null);
  setUnsaved(Object.entries(tab.unsaved).filter(([other]) => other !== key));
}

export function load(key: string): Project | null {
  try {
    return deserialize(stored(key) ?? "");
  } catch {
    return null;
  }
}

function dateOf(key: string): string {
  const date = new Date(parseInt(key.slice(prefix.length, prefix.length + 8), 36));
  return date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
}

/** Newest first. Those with the same files are told apart by when they were made. */
export function shelved(): { key: string; title: string; project: Project }[] {
  const keys = new Set([...keptKeys(), ...Object.keys(tab.unsaved)].filter(isOwn));
  const entries = [...keys]
    .sort()
    .reverse()
    .flatMap((key) => {
      const project = load(key);
      return project ? [{ key, title: titleOf(project), project }] : [];
    });
  const shared = (title: string) => entries.filter((other) => other.title === title).length > 1;
  return entries.map((entry) =>
    shared(entry.title) ? { ...entry, title: `${entry.title} · ${dateOf(entry.key)}` } : entry,
  );
}
