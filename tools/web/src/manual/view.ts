// The manual is the pages of docs/, each fetched when it is first read.
import { fill, h } from "../dom";
import { renderMarkdown } from "../markdown";
import { addressOf, type View } from "../routes";

const files = import.meta.glob<string>("../../../../docs/*.md", { query: "?raw", import: "default" });
const pages = new Map(Object.entries(files).map(([path, read]) => [path.replace(/.*\/|\.md$/g, ""), read]));

/** These come first, and the rest in the order of the alphabet. */
const forStudents = ["workbench", "assembler", "instructions", "running", "explaining", "grading"];

const titleOf = (name: string) => name.replace(/^./, (first) => first.toUpperCase()).replaceAll("-", " ");

export function manualView(): View {
  const element = h("div", { class: "page lessons manual" });
  const names = [...new Set([...forStudents, ...pages.keys()])].filter((name) => pages.has(name));
  let current = "workbench";
  return {
    element,
    async show(query) {
      const page = (current = names.find((name) => name === query.get("page")) ?? current);
      const text = (await pages.get(page)?.()) ?? "";
      if (page !== current) return;
      const link = (name: string) =>
        h(
          "li",
          {},
          h(
            "a",
            { href: addressOf("manual", { page: name }), "aria-current": name === page && "page" },
            titleOf(name),
          ),
        );
      fill(
        element,
        h("nav", { "aria-label": "Manual" }, h("ul", {}, ...names.map(link))),
        h("article", { class: "panel" }, ...renderMarkdown(text, page)),
      );
      element.querySelector(`[data-anchor="${CSS.escape(query.get("at") ?? "-")}"]`)?.scrollIntoView();
    },
  };
}
