// The IEEE number nearest to the one on show, whose bits can be clicked too.
import { facts, h, panel, refill, span } from "../dom";
import type { IeeeValue } from "../engine/protocol";
import { errorText } from "../format";
import { digitRow } from "./digits";

const exponentWidth = (pattern: string) => (pattern.length === 8 ? 8 : 11);

/** Of whole * 2^twos, which always ends. */
function exactDecimal(whole: bigint, twos: number): string {
  if (twos >= 0) return String(whole << BigInt(twos));
  const digits = String(whole * 5n ** BigInt(-twos)).padStart(1 - twos, "0");
  return `${digits.slice(0, twos)}.${digits.slice(twos)}`.replace(/\.?0*$/, "");
}

function takeApart(pattern: string) {
  const width = exponentWidth(pattern);
  const places = 4 * pattern.length - 1 - width;
  const bits = BigInt(`0x${pattern}`);
  const field = Number(bits >> BigInt(places)) % 2 ** width;
  const fraction = bits % 2n ** BigInt(places);
  const bias = 2 ** (width - 1) - 1;
  const sign = pattern.charAt(0) >= "8" ? "-" : "";
  const exponent = `${Math.max(field, 1)} − ${bias}`;
  if (field === 2 ** width - 1)
    return { value: fraction === 0n ? `${sign}infinity` : "NaN", kind: "special" };

  const whole = field === 0 ? fraction : fraction + 2n ** BigInt(places);
  const twos = Math.max(field, 1) - bias - places;
  const decimal = sign + exactDecimal(whole, twos);
  const magnitude = Math.abs(Number(decimal));
  const fits = whole === 0n || (magnitude >= 16 ** -65 && magnitude < 16 ** 63);
  return {
    value: String(Number(decimal)),
    kind: field === 0 ? "no hidden bit" : "a hidden 1 leads the fraction",
    exponent,
    decimal: fits ? decimal : undefined,
  };
}

export class IeeeBits {
  private readonly body = h("div");
  readonly panel = panel("The nearest IEEE number", this.body);

  /** `changed` gets the exact value of new bits, if hex float's range has it. */
  constructor(private readonly changed: (decimal: string) => void) {}

  show(ieee: IeeeValue | undefined): void {
    if (!ieee) return;
    const error = ieee.error ? errorText(ieee.error) : "the value is out of range";
    this.draw(ieee.bits, {
      Value: `${ieee.shortest}, ${ieee.kind}`,
      "Exact value": ieee.exact ?? "",
      Error: error,
    });
  }

  private edit(pattern: string): void {
    const { value, decimal } = takeApart(pattern);
    this.draw(pattern, { Value: value, "Hex float": decimal ? "" : "has no such number" });
    if (decimal) this.changed(decimal);
  }

  private draw(pattern: string, entries: Record<string, string>): void {
    const of = (bit: number) =>
      bit === 0 ? "sign" : bit <= exponentWidth(pattern) ? "characteristic" : "fraction";
    const { exponent, kind } = takeApart(pattern);
    refill(
      this.body,
      digitRow(pattern, { prefix: "IEEE ", of }, (bits) => this.edit(bits)),
      h(
        "div",
        { class: "legend" },
        span("key sign", "sign"),
        span("key characteristic", "exponent"),
        span("key fraction", "fraction"),
      ),
      facts({
        Format: `binary${4 * pattern.length}`,
        Exponent: exponent && `${exponent}; ${kind}`,
        ...entries,
      }),
    );
  }
}
