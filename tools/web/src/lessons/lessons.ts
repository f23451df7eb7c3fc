// The lessons are the pages of docs/lessons/, read when the page is built.

const raw = import.meta.glob<string>("../../../../docs/lessons/*.{md,alc}", {
  eager: true,
  query: "?raw",
  import: "default",
});
const files = Object.entries(raw)
  .map(([path, text]) => ({ name: path.slice(path.lastIndexOf("/") + 1), text }))
  .sort((a, b) => a.name.localeCompare(b.name));

export interface Question {
  text: string;
  answers: string[];
}

/** A lesson has each question that the page marks in a comment: <!-- question => answer | another way to write it --> */
const questionsIn = (text: string): Question[] =>
  Array.from(text.matchAll(/^<!-- (.*) => (.*) -->$/gm), ([, question = "", answers = ""]) => ({
    text: question,
    answers: answers.split(" | "),
  }));

const plain = (answer: string) =>
  answer
    .toUpperCase()
    .replace(/\s|'/g, "")
    .replace(/^0?X|\.$/g, "")
    .replace("−", "-");

export const isRight = ({ answers }: Question, given: string) => answers.map(plain).includes(plain(given));

export type Lesson = (typeof lessons)[number];

export const lessons = files
  .filter(({ name }) => /^\d.*\.md$/.test(name))
  .map(({ name, text }) => ({
    number: name.charAt(0),
    title: /^# \d\. (.*)/.exec(text)?.[1] ?? name,
    text,
    questions: questionsIn(text),
  }));

/** In the order in which the lessons use them. */
export const lessonPrograms = lessons.flatMap(({ text }) =>
  files.filter(({ name }) => name.endsWith(".alc") && text.includes(`(${name})`)),
);
