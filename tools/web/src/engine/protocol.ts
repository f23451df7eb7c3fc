// What the page asks of the C++ in engine/, and what comes back.

export interface Deviation {
  absolute: number;
  ulps: number;
}

export interface FloatNumber {
  bits: string;
  shortest: string;
}

export interface IeeeValue extends FloatNumber {
  format: string;
  kind: string;
  exact: string | null;
  error: Deviation | null;
}

export interface Representation extends FloatNumber {
  format: "short" | "long" | "extended";
  kind: string;
  negative: boolean;
  characteristic: number;
  exponent: number;
  fraction: string;
  exact: string;
  error: Deviation;
  ulp: number;
  significant_bits: number;
  wasted_bits: number;
  below: FloatNumber | null;
  above: FloatNumber | null;
  normalized: FloatNumber | null;
}

export interface Anatomy {
  formats: Representation[];
  ieee: IeeeValue[];
  hint: string | null;
}

export interface WorkedRow {
  label: string;
  negative: boolean;
  characteristic: number;
  carry: string;
  fraction: string;
  guard: string;
  lost: string;
  total: boolean;
}

export interface Explanation {
  operation: string;
  title: string;
  operands: FloatNumber[];
  result: string;
  shortest: string;
  cc: number | null;
  condition: string | null;
  exception: string | null;
  steps: { name: string; text: string; rows: WorkedRow[] }[];
  exact: string | null;
  error: Deviation | null;
  ieee: IeeeValue;
}

export interface Walkthrough {
  title: string;
  text: string;
  summary: string;
  steps: { name: string; text: string; table: string[][] }[];
  float: Explanation | null;
  changes: { place: string; hex: string; value: string | null }[];
  cc: number | null;
  condition: string | null;
  exception: string | null;
  cause: string | null;
}

export const formats = ["short", "long", "binary32", "binary64"] as const;
export type Format = (typeof formats)[number];

export interface Reading {
  bits: string | null;
  shortest: string | null;
  relative_error: number | null;
  digits: number | null;
  lost: number;
  note: string | null;
  instruction: [operation: string, a: string, b: string] | null;
}

export type Readings = Record<Format, Reading> & { exact: string | null };

export interface Loop {
  counter: string | null;
  text: string;
  samples: (Readings & { count: number })[];
}

export interface Calculation {
  steps: (Readings & { text: string })[];
  worst: Record<Format, number | null>;
  loops: Loop[];
  hint: string | null;
}

export interface Mnemonic {
  name: string;
  title: string;
  operands: string;
  text: string;
  /** For a machine instruction, the values that it is worked out with, such as "A B" for floating point. */
  values?: string;
}

export interface Catalog {
  mnemonics: Mnemonic[];
  examples: { name: string; text: string }[];
  library: { name: string; text: string }[];
}

export type Role = "program" | "member" | "data" | "library";

/** It has one of the three: text, bytes in base 64, or a blob that the engine holds. */
export interface SentFile {
  name: string;
  role: Role;
  text?: string;
  bytes?: string;
  blob?: string;
}

export interface Case {
  name: string;
  input: string;
  output: string;
}

export interface Mark {
  passed: boolean;
  /** What went wrong, in a line. */
  reason: string;
  /** The first wrong line, from 1; a side that has no such line is null. */
  line: number | null;
  expected: string | null;
  printed: string | null;
}

/** What a run has written so far. A data set that is not text has bytes, in base 64. */
export interface Written {
  output: string;
  dataSets: { name: string; text: string; bytes?: string }[];
}

export interface Settings {
  architecture: "" | "360" | "370";
  entry: string;
  /** DC operands, as after the -- of `s360 call`. With none, the program runs as under `s360 run`. */
  arguments: string;
  parm: string;
  cards: string;
}

export interface Line {
  file: string;
  line: number;
}

export interface Diagnostic extends Line {
  severity: "note" | "warning" | "error";
  column: number;
  message: string;
}

export interface Statement extends Line {
  address: number;
  length: number;
  /** The object code, cut into the instruction's fields, or the first bytes of data. */
  code: string[];
  instruction: boolean;
  text: string;
}

export interface Variable {
  name: string;
  address: number;
  hex: string;
  value: string;
  float: boolean;
}

export type Pause = "moving" | "stepped" | "breakpoint" | "watchpoint" | "start" | "ended";

export interface State {
  pause: Pause;
  /** Steps taken: now, at the start of the history, and at its end. */
  step: number;
  first: number;
  last: number;
  address: number;
  gpr: number[];
  fpr: { bits: string; long: string; short: string }[];
  cc: number;
  /** The statement as written, or the macro that it came from. It is not worked out while the program is moving. */
  next: (Line & { text: string; macro: boolean; walk: Walkthrough | null }) | null;
  ending: { abnormal: boolean; text: string } | null;
  /** The addresses of the bytes that the last step changed. */
  stored: number[];
  variables: Variable[];
  arguments: Variable[];
  /** How often the instruction at each address has run. */
  counts: [address: number, count: number][];
  output: string;
}

export interface Build {
  diagnostics: Diagnostic[];
  statements: Statement[];
  state: State | null;
}

export type Motion = "instruction" | "over" | "resume";

export interface KeplerResult {
  error: number;
  values: FloatNumber[];
}

export interface Kepler {
  /** Reduced to one turn. */
  mean: number;
  eccentricity: number;
  emulated: KeplerResult;
  port1972: KeplerResult | null;
  /** The user's own decks, if any are loaded; or why they gave no answer. */
  decks: (KeplerResult & { steps: number }) | string | null;
  double: number[];
  differences: number[];
  steps: number;
  iterations: { estimate: number; correction: number }[];
}

interface Requests {
  catalog: [object, Catalog];
  hex: [{ value: string }, Anatomy];
  explain: [
    { operation: string; operands: string[]; underflow: boolean; significance: boolean },
    Explanation,
  ];
  walk: [{ operation: string; operands: string[] }, Walkthrough];
  calc: [{ formula: string }, Calculation];
  decode: [{ name: string; bytes: string; binary: boolean }, { text: string | null }];
  holds: [{ blob: string }, boolean];
  hold: [{ blob: string; bytes: string }, boolean];
  build: [{ files: SentFile[]; settings: Settings }, Build];
  listing: [{ files: SentFile[]; settings: Settings }, string];
  mark: [{ files: SentFile[]; settings: Settings; case: Case }, Mark];
  assign: [{ item: string; value: string; at: boolean }, State];
  written: [object, Written];
  /** Loads KEPLER from these files for `kepler` to run as well; no files unload it. */
  decks: [{ files: SentFile[]; settings: Settings }, null];
  /** Starts a motion and runs a slice of it; `proceed` runs the next slice while the pause is "moving". */
  move: [{ motion: Motion; backwards: boolean; breakpoints: Line[]; watches: string[] }, State];
  proceed: [{ breakpoints: Line[] }, State];
  seek: [{ step: number }, State];
  storage: [
    { at: string; length: number },
    { at: number; address: number; bytes: number[]; characters: string[] },
  ];
  kepler: [{ m: string; e: string }, Kepler];
}

export type Verb = keyof Requests;
export type Request<V extends Verb> = Requests[V][0];
export type Response<V extends Verb> = Requests[V][1];
export type Reply = { value: unknown } | { error: string; fatal?: boolean };
