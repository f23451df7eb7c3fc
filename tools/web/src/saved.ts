// What outlives a reload: the browser's local storage, which may be full or forbidden, and this tab's own state.

const prefix = "s360.";

function attempt<T>(use: () => T): T | null {
  try {
    return use();
  } catch {
    return null;
  }
}

export const kept = (key: string) => attempt(() => localStorage.getItem(prefix + key));

export const keptKeys = () =>
  (attempt(() => Object.keys(localStorage)) ?? [])
    .filter((key) => key.startsWith(prefix))
    .map((key) => key.slice(prefix.length));

/** Null removes the key. Returns whether the browser did it. */
export const keep = (key: string, value: string | null) =>
  attempt(() => {
    if (value === null) localStorage.removeItem(prefix + key);
    else localStorage.setItem(prefix + key, value);
    return true;
  }) ?? false;

interface TabState {
  written: number;
  /** The key of the program on show. */
  open: string;
  /** Work for which local storage had no room, by key. */
  unsaved: Record<string, string>;
}

// It is kept twice: session storage may be refused too, and the history's copy is lost if the address is typed anew.
const copies = [
  attempt(() => JSON.parse(sessionStorage.getItem(prefix + "tab") ?? "") as TabState),
  history.state as TabState | null,
];
export const tab = copies.reduce<TabState>(
  (newest, copy) => (copy && copy.written > newest.written ? copy : newest),
  { written: 0, open: "", unsaved: {} },
);

export const hasUnsavedWork = () => Object.keys(tab.unsaved).length > 0;

let timer = 0;
const toHistory = () => attempt(() => history.replaceState(tab, ""));

export function keepTab(): void {
  tab.written = Math.max(Date.now(), tab.written + 1);
  attempt(() => sessionStorage.setItem(prefix + "tab", JSON.stringify(tab)));
  // Browsers limit how often the history may change.
  timer ||= window.setTimeout(() => {
    timer = 0;
    toHistory();
  }, 400);
}

addEventListener("hashchange", toHistory);
addEventListener("beforeunload", (event) => {
  toHistory();
  if (hasUnsavedWork()) event.preventDefault();
});
