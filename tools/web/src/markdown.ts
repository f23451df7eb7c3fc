// Markdown to elements. Only the parser of marked is used: nothing here goes through HTML.
import { lexer, type MarkedToken, type Token } from "marked";
import { h, table, type Child } from "./dom";
import { addressOf } from "./routes";

/** Where in the page a link leads, from a lesson or from a page of the manual; nowhere, for any other file. */
function destination(href: string, page: string): string | undefined {
  if (href.startsWith("https://")) return href;
  const [path = "", at] = href.split("#");
  const name = path.replace(/.*\//, "");
  if (path.startsWith("lessons/") || (page === "lessons" && name === path)) {
    if (name.endsWith(".alc")) return addressOf("bench", { program: `lesson.${name}` });
    return addressOf("lessons", /^\d/.test(name) ? { n: name.charAt(0) } : {});
  }
  if (name === "README.md" || !/^$|\.md$/.test(name)) return undefined;
  return addressOf("manual", { page: name.slice(0, -".md".length) || page, ...(at && { at }) });
}

/** Where in the page the same thing as a lesson's command can be done. */
function equivalent(command: string): string | undefined {
  const [verb, first = "", a = "", b = "", c = ""] = command.split(" ").slice(2);
  if (verb === "hex")
    return addressOf("float", { value: first, format: first.length > 10 ? "long" : "short" });
  if (verb === "calc") return addressOf("formula", { f: command.split("'")[1] ?? "" });
  if (verb === "call") return addressOf("bench", { program: "library.kepler.alc" });
  return verb === "explain" ? addressOf("float", { op: first, a, b, c }) : destination(first, "lessons");
}

function transcript(text: string): HTMLElement {
  const [command = "", ...output] = text.split("\n");
  const caption = h(
    "figcaption",
    {},
    h("code", {}, command),
    h("a", { href: equivalent(command) }, "Try it here"),
  );
  return h("figure", {}, caption, h("pre", { tabindex: 0 }, output.join("\n")));
}

const renderAll = (tokens: Token[], page: string) =>
  tokens.flatMap((token) => render(token as MarkedToken, page));

const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

function render(token: MarkedToken, page: string): Child[] {
  const each = (tokens: Token[] = []) => renderAll(tokens, page);
  switch (token.type) {
    case "heading":
      return [
        h(token.depth === 1 ? "h2" : "h3", { "data-anchor": anchorOf(token.text) }, ...each(token.tokens)),
      ];
    case "paragraph":
      return [h("p", {}, ...each(token.tokens))];
    case "list":
      return [
        h(token.ordered ? "ol" : "ul", {}, ...token.items.map((item) => h("li", {}, ...each(item.tokens)))),
      ];
    case "table":
      return [
        table(
          token.header.map(({ text }) => text.replaceAll("`", "")),
          token.rows.map((row) => row.map((cell) => h("span", {}, ...each(cell.tokens)))),
        ),
      ];
    case "code":
      return [
        token.lang === "console" && page === "lessons"
          ? transcript(token.text)
          : h("pre", { tabindex: 0 }, token.text),
      ];
    case "codespan":
      return [h("code", {}, token.text)];
    case "strong":
    case "em":
      return [h(token.type, {}, ...each(token.tokens))];
    case "link":
      return [h("a", { href: destination(token.href, page) }, ...each(token.tokens))];
    case "text":
      return token.tokens ? each(token.tokens) : [token.text];
    case "escape":
      return [token.text];
    case "html":
      return token.text.startsWith("<!--") ? [] : [token.raw];
    case "image":
    case "space":
      return [];
    default:
      return [token.raw];
  }
}

export const renderMarkdown = (text: string, page: string) => renderAll(lexer(text), page);
