// Text that leaves the page: copied, saved or printed.
import { button, fill, h, notify } from "../dom";
import { download } from "../work/files";

export async function copy(text: string): Promise<void> {
  if (isSecureContext) await navigator.clipboard.writeText(text);
  else {
    // A page from a plain HTTP server on another machine has only the old way.
    const area = h("textarea", { class: "unseen" }, text);
    (document.querySelector("dialog") ?? document.body).append(area);
    area.select();
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- See above.
    document.execCommand("copy");
    area.remove();
  }
  notify("Copied.");
}

/** For the screen and the clipboard, which have no pages and cannot overprint. */
export const unpaged = (text: string) => text.replace(/\r/g, "\n").replaceAll("\f", "");

/** The style sheet prints #printed alone while it has anything in it. A form feed starts a page. */
function printText(text: string): void {
  const sheet = document.getElementById("printed");
  if (!sheet) return;
  fill(sheet, ...text.split("\f").map((page) => page.trim() && h("pre", {}, unpaged(page))));
  addEventListener("afterprint", () => fill(sheet), { once: true });
  print();
}

export function paperButtons(name: () => string, text: () => Promise<string> | string): HTMLElement[] {
  const action = (label: string, use: (content: string) => unknown) =>
    button(label, () => void Promise.resolve(text()).then(use));
  return [
    action("Copy", (content) => copy(unpaged(content))),
    action("Save", (content) => download({ name: name(), text: content })),
    action("Print", printText),
  ];
}
