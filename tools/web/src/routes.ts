// The address after # names a view and what it shows, as in #float?value=0.1. No server ever sees it.

export interface View {
  element: HTMLElement;
  show(query: URLSearchParams): Promise<void> | void;
}

export function addressOf(view: string, query: Record<string, string> = {}): string {
  const text = new URLSearchParams(query).toString();
  return text ? `#${view}?${text}` : `#${view}`;
}

export function currentRoute(): { view: string; query: URLSearchParams } {
  const [view = "", query] = location.hash.slice(1).split("?");
  return { view: view || "bench", query: new URLSearchParams(query) };
}

let pending = 0;

/** Puts what a view shows into the address. Browsers limit how often that may change, so it waits for a lull. */
export function remember(view: string, query: Record<string, string>): void {
  const from = location.hash;
  clearTimeout(pending);
  pending = window.setTimeout(() => {
    if (location.hash === from && currentRoute().view === view)
      history.replaceState(history.state, "", addressOf(view, query));
  }, 200);
}

/** The explorer's address for a bit pattern. */
export const addressOfBits = (bits: string) =>
  addressOf("float", { value: `0x${bits}`, format: bits.length > 8 ? "long" : "short" });
