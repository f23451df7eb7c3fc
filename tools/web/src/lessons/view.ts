import { button, field, fill, h, textInput } from "../dom";
import { renderMarkdown } from "../markdown";
import { addressOf, type View } from "../routes";
import { keep, kept } from "../saved";
import { isRight, lessons, type Lesson } from "./lessons";

const keyOf = (lesson: Lesson, index: number) => `prediction.${lesson.number}${index > 0 ? `.${index}` : ""}`;

/** Predictions are marked when the user asks, or looks at the answer. */
function predictions(lesson: Lesson): { element: HTMLElement; mark: () => void } {
  const rows = lesson.questions.map((question, index) => {
    const input = textInput({ value: kept(keyOf(lesson, index)) ?? "" });
    const verdict = h("output", { class: "verdict" });
    input.oninput = () => {
      keep(keyOf(lesson, index), input.value);
      verdict.value = "";
    };
    input.onkeydown = ({ key }) => (key === "Enter" ? mark() : undefined);
    const judge = () => {
      const right = isRight(question, input.value);
      verdict.classList.toggle("right", right);
      verdict.value = input.value.trim() && (right ? "✓ Right" : "✗ Not so");
    };
    return { element: h("div", { class: "prediction" }, field(question.text, input), verdict), judge };
  });
  const mark = () => rows.forEach(({ judge }) => judge());
  const element = h(
    "fieldset",
    {},
    h("legend", {}, "Your prediction"),
    ...rows.map((row) => row.element),
    button("Mark it", mark),
  );
  return { element, mark };
}

/** A lesson hides its answer in one <details>. The page asks for a prediction just before it. */
function article(lesson: Lesson): HTMLElement {
  const [question = [], answer = [], rest = []] = lesson.text
    .split(/<details>\s*<summary>.*<\/summary>|<\/details>/)
    .map((part) => renderMarkdown(part, "lessons"));
  const { element, mark } = predictions(lesson);
  const details = h("details", { ontoggle: mark }, h("summary", {}, "Show the answer"), ...answer);
  return h("article", { class: "panel" }, ...question, element, details, ...rest);
}

export function lessonsView(): View {
  const element = h("div", { class: "page lessons" });
  let current = lessons[0];
  return {
    element,
    show(query) {
      current = lessons.find(({ number }) => number === query.get("n")) ?? current;
      const links = lessons.map(({ number, title }) =>
        h(
          "li",
          {},
          h(
            "a",
            {
              href: addressOf("lessons", { n: number }),
              "aria-current": number === current?.number && "page",
            },
            title,
          ),
        ),
      );
      fill(
        element,
        h("nav", { "aria-label": "Lessons" }, h("ol", {}, ...links)),
        current && article(current),
      );
    },
  };
}
