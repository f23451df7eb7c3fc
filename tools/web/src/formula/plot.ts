// How a loop drifts in each format: its relative error on a scale of powers of ten, or its value.
import { svg } from "../dom";
import { formats, type Loop, type Readings, type Format } from "../engine/protocol";
import { brief } from "../format";

const height = 260;
const margin = { left: 62, right: 16, top: 22, bottom: 30 };

export function driftPlot({ counter, samples }: Loop, byValue: boolean, width: number): SVGElement {
  const series = [...formats, ...(byValue ? (["exact"] as const) : [])];
  // An error of zero has no place on the scale, and leaves a gap.
  const level = (sample: Readings, name: Format | "exact") => {
    if (name === "exact") return Number(sample.exact?.replace("...", "") ?? NaN);
    return byValue
      ? Number(sample[name].shortest ?? NaN)
      : Math.log10(Math.abs(sample[name].relative_error ?? NaN));
  };
  const levels = series
    .flatMap((name) => samples.map((sample) => level(sample, name)))
    .filter(Number.isFinite);
  let [low, high] = levels.length > 0 ? [Math.min(...levels), Math.max(...levels)] : [-16, 0];
  if (!byValue) low = Math.floor(low);
  const interval = byValue ? (high - low || 1) / 4 : Math.max(Math.ceil((high - low) / 6), 1);
  const lines = byValue ? 4 : Math.max(Math.ceil((high - low) / interval), 1);
  high = low + lines * interval;

  const [first, last] = [samples[0]?.count ?? 0, samples.at(-1)?.count ?? 0];
  const x = (count: number) =>
    margin.left + ((count - first) / (last - first || 1)) * (width - margin.left - margin.right);
  const y = (value: number) =>
    height - margin.bottom - ((value - low) / (high - low)) * (height - margin.top - margin.bottom);

  const grid = Array.from({ length: lines + 1 }, (_, n) => low + n * interval).flatMap((value) => [
    svg("line", { class: "grid", x1: margin.left, x2: width - margin.right, y1: y(value), y2: y(value) }),
    svg(
      "text",
      { x: margin.left - 8, y: y(value) + 4, "text-anchor": "end" },
      byValue ? brief(value) : `1e${value}`,
    ),
  ]);
  const counts = new Set([0, 1, 2, 3, 4].map((n) => Math.round(first + ((last - first) * n) / 4)));
  const curve = (name: Format | "exact") => {
    let pen = "M";
    const moves = samples.map((sample) => {
      const value = level(sample, name);
      const move = Number.isFinite(value) ? `${pen}${x(sample.count)},${y(value)}h0` : "";
      pen = move ? "L" : "M";
      return move;
    });
    return svg("path", { class: name, d: moves.join("") });
  };
  const title = `${byValue ? "Value" : "Relative error"} against ${counter ?? "the pass"}`;
  return svg(
    "svg",
    { class: "plot drift", width, height, role: "img", "aria-label": title },
    ...grid,
    ...[...counts].map((count) =>
      svg("text", { x: x(count), y: height - 10, "text-anchor": "middle" }, String(count)),
    ),
    svg("text", { x: 4, y: 12 }, title),
    ...series.map(curve),
  );
}
