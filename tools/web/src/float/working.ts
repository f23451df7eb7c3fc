// An explanation, drawn as a sum on paper.
import { facts, h, span } from "../dom";
import type { Explanation, Walkthrough, WorkedRow } from "../engine/protocol";
import { errorText, hex } from "../format";

/** Bits with the sign and characteristic in their own colour. */
export const bitsOf = (bits: string) =>
  span("bits", span("characteristic", bits.slice(0, 2)), span("fraction", bits.slice(2)));

function row(line: WorkedRow): HTMLElement {
  const characteristic = (line.characteristic < 0 ? "-" : "") + hex(Math.abs(line.characteristic), 2);
  return h(
    "div",
    { class: line.total ? "row total" : "row" },
    span("label", line.label),
    span("sign", line.negative ? "−" : "+"),
    span("characteristic", characteristic),
    span(
      "digits",
      span("carry", line.carry || " "),
      span("fraction", "." + line.fraction),
      line.guard && h("span", { class: "guard", title: "guard" }, line.guard),
      line.lost && h("del", { class: "lost", title: "lost" }, line.lost),
    ),
  );
}

function verdict({
  result,
  shortest,
  cc,
  condition,
  exception,
  exact,
  error,
  ieee,
  steps,
}: Explanation): HTMLElement {
  const comparison = steps.some((step) => step.name === "compare");
  return facts({
    Result: !comparison && [bitsOf(result), ` = ${shortest}`],
    "Cond. code": cc === null ? "unchanged" : `${cc}: ${condition ?? ""}`,
    Exception: exception && span("alarm", exception),
    [comparison ? "Difference" : "Exact"]: exact,
    Error: error && errorText(error),
    [`IEEE ${ieee.format.replace("binary", "")}`]: `${ieee.shortest}${ieee.error ? `, error ${errorText(ieee.error)}` : ""}`,
  });
}

const step = (name: string, text: string, paper: HTMLElement[]) =>
  h(
    "li",
    {},
    h("p", {}, h("b", {}, name), " ", text),
    paper.length > 0 && h("div", { class: "paper" }, ...paper),
  );

const floatSteps = ({ steps }: Explanation) =>
  steps.map(({ name, text, rows }) => step(name, text, rows.map(row)));

export const working = (explanation: Explanation) =>
  h("div", { class: "working" }, h("ol", {}, ...floatSteps(explanation)), verdict(explanation));

function outcome({ changes, cc, condition, exception, cause }: Walkthrough): HTMLElement {
  return facts({
    ...Object.fromEntries(
      changes.map(({ place, hex: bytes, value }) => [place, value ? `${bytes} (${value})` : bytes]),
    ),
    "Cond. code": cc !== null && `${cc}: ${condition ?? ""}`,
    Exception: exception && span("alarm", `${exception}. ${cause ?? ""}`),
  });
}

export function walkthrough(walk: Walkthrough): HTMLElement {
  const cells = (rows: string[][]) =>
    h("table", {}, ...rows.map((texts) => h("tr", {}, ...texts.map((text) => h("td", {}, text)))));
  const steps = walk.steps.map(({ name, text, table }) =>
    step(name, text, table.length > 0 ? [cells(table)] : []),
  );
  return h(
    "div",
    { class: "working" },
    h("ol", {}, ...steps, ...(walk.float ? floatSteps(walk.float) : [])),
    walk.float ? verdict(walk.float) : outcome(walk),
    !walk.float && h("p", { class: "hint" }, walk.summary),
  );
}
