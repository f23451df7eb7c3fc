// A check's result as one page, with no script and nothing to fetch.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/check/report/report.hpp"

namespace s360::host {
namespace {

constexpr std::string_view style = R"(
body{font:15px/1.5 system-ui,sans-serif;color:#1d2430;background:#f7f6f2;max-width:68rem;margin:0 auto;padding:1rem}
h1{font-size:1.4rem;overflow-wrap:anywhere} h2{font-size:1.1rem;margin:2rem 0 .5rem} h3{font-size:1rem;margin:1rem 0 .3rem}
.verdict{font-size:1.15rem;font-weight:600;color:#fff;background:#b3261e;padding:.8rem 1rem;border-radius:6px}
.verdict.pass{background:#1f7a45}
table{border-collapse:collapse;width:100%} th,td{text-align:left;vertical-align:top;padding:.3rem .7rem .3rem 0;border-bottom:1px solid #ddd}
small,figcaption{color:#5b6472} code,pre{font:13px/1.45 ui-monospace,monospace} td code{overflow-wrap:anywhere}
.scroll,pre{overflow-x:auto} pre{background:#fff;border:1px solid #ddd;border-radius:6px;padding:.5rem 0;margin:0} pre.plain{padding:.5rem}
pre span{display:block;min-width:max-content;padding:0 .6rem} pre i{display:inline-block;width:3.5em;color:#778;font-style:normal} pre b{float:right;margin-left:2em}
.reached{background:#e1f4e6} .partly{background:#fff0c2} .missed{background:#ffdad6}
.charts{display:flex;flex-wrap:wrap;gap:1.5rem} figure{margin:0;flex:0 1 21rem} svg{width:100%;font-size:11px;fill:#1d2430} figure.map{flex-basis:42rem}
)";

constexpr auto agree_colours = std::to_array<std::string_view>(
    {"#eef5fb", "#cfe2f3", "#a6c9e8", "#79abd9", "#4d8bc6", "#2c6aa9", "#194b82", "#0c2f57"});
constexpr auto fail_colours = std::to_array<std::string_view>(
    {"#ffc9a3", "#ffb07c", "#fc9559", "#f57a3d", "#e65c2a", "#d03f1f", "#b3261e", "#7d0f12"});

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : text) {
    const bool special = std::string_view{"&<>\"'"}.find(c) != std::string_view::npos;
    html += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string{c};
  }
  return html;
}

std::string label(double x, double y, std::string_view anchor, std::string_view text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     escaped(text));
}

std::string box(double x, double y, double width, double height, std::string_view colour) {
  return fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)", x, y, width,
                     height, colour);
}

std::string outputs_table(const Report& report) {
  const auto cell = [](const std::optional<Sample>& sample, double Difference::*measure) {
    if (!sample) return std::string{"<td>0"};
    return fmt::format("<td>{:.3g}<br><small>{}</small>", sample->difference.*measure,
                       escaped(sample->inputs));
  };
  std::string html =
      "<div class=scroll><table><tr><th>Output<th>Calls that agree<th>Worst absolute<th>Worst "
      "relative<th>Worst in ulps";
  for (const auto& output : report.outputs) {
    if (!output.used) continue;
    html += fmt::format("<tr><td>{} <small>{}</small><td>{} of {}{}{}{}{}", escaped(output.name),
                        escaped(output.type), output.agree, report.calls,
                        output.nans != 0 ? fmt::format("<br><small>{} NaN</small>", output.nans) : "",
                        cell(output.worst_absolute, &Difference::absolute),
                        cell(output.worst_relative, &Difference::relative),
                        cell(output.worst_ulps, &Difference::ulps));
  }
  return html + "</table></div>\n";
}

std::string failure(std::string_view title, const std::optional<Sample>& sample) {
  if (!sample) return {};
  std::string html = fmt::format("<h2>{}</h2><table>", title);
  for (const auto& [name, text] : {std::pair{"Output", sample->output},
                                   {"Inputs", sample->inputs},
                                   {"Original", sample->original},
                                   {"Port", sample->port},
                                   {"Replay", sample->replay}}) {
    if (!text.empty()) html += fmt::format("<tr><th>{}<td><code>{}</code>", name, escaped(text));
  }
  return html + "</table>\n";
}

std::string diagnosis_html(const Diagnosis& diagnosis) {
  std::string html = failure("Simplest failure", diagnosis.simplest);
  if (diagnosis.branches.empty()) return html;
  html += "<h2>What tells the failing calls from the passing ones</h2><pre class=plain>";
  for (const auto& branch : diagnosis.branches) html += escaped(to_text(branch)) + "\n";
  return html + "</pre>\n";
}

// The buckets are gathered into the map's levels.
std::string histogram(const OutputReport& output) {
  constexpr auto& levels = DifferenceMap::levels;
  std::array<std::uint64_t, levels.size() + 1> counts{};
  for (std::size_t n = 0; n < output.histogram.size(); ++n) {
    const double most = n == 0 ? 0 : std::ldexp(1, static_cast<int>(n) - 1);
    counts.at(static_cast<std::size_t>(std::lower_bound(levels.begin(), levels.end(), most) -
                                       levels.begin())) += output.histogram[n];
  }
  const auto height_of = [](std::uint64_t count) { return std::log(1 + static_cast<double>(count)); };
  const double tallest = std::max(height_of(*std::max_element(counts.begin(), counts.end())), 1.0);
  std::string svg;
  for (std::size_t n = 0; n < counts.size(); ++n) {
    const double x = 42.0 * static_cast<double>(n);
    const double height = 100 * height_of(counts[n]) / tallest;
    svg += box(x + 3, 116 - height, 36, height, agree_colours[4]);
    if (counts[n] != 0)
      svg += label(x + 21, 112 - height, "middle", fmt::format("{:.5g}", static_cast<double>(counts[n])));
    svg += label(x + 21, 132, "middle",
                 n == levels.size() ? "more" : fmt::format("{}{}", n == 0 ? "" : "≤", levels[n]));
  }
  return fmt::format(
      R"(<figure><svg viewBox="0 0 336 138" role="img" aria-label="histogram">{}{}</svg><figcaption>{}</figcaption></figure>)",
      box(0, 116, 336, 1, "#999"), svg, escaped(output.name));
}

std::string map_legend(double x) {
  constexpr auto& levels = DifferenceMap::levels;
  std::string svg = label(x + 10, 12, "middle", "agrees") + label(x + 50, 12, "middle", "fails");
  for (std::size_t n = 0; n <= levels.size(); ++n) {
    const double y = 20 + (20.0 * static_cast<double>(n));
    svg += box(x, y, 20, 16, agree_colours[n]) + box(x + 40, y, 20, 16, fail_colours[n]);
    svg +=
        label(x + 70, y + 12, "start",
              n == levels.size() ? "more, or NaN" : fmt::format("{}{} ulps", n == 0 ? "" : "≤", levels[n]));
  }
  return svg;
}

std::string map(const DifferenceMap& map) {
  if (map.axes.empty() || map.rows.empty()) return {};
  constexpr double left = 70;
  constexpr double side = 384;
  constexpr double cell = side / DifferenceMap::side;
  const double height = map.axes.size() > 1 ? side : 40;
  const double row_height = height / static_cast<double>(map.rows.size());
  std::string svg = box(left - 1, 0, side + 2, height + 2, "#999") + box(left, 1, side, height, "#fff");
  for (std::size_t row = 0; row < map.rows.size(); ++row) {
    for (std::size_t column = 0; column < map.rows[row].size(); ++column) {
      const char code = map.rows[row][column];
      const bool fails = code >= DifferenceMap::fails;
      const auto level =
          static_cast<std::size_t>(code - (fails ? DifferenceMap::fails : DifferenceMap::agrees));
      if (level >= agree_colours.size()) continue;
      svg += box(left + (cell * static_cast<double>(column)),
                 1 + height - (row_height * static_cast<double>(row + 1)), cell, row_height,
                 (fails ? fail_colours : agree_colours)[level]);
    }
  }
  const auto number = [](double value) { return fmt::format("{:.4g}", value); };
  const auto& x = map.axes.front();
  svg += label(left, height + 16, "start", number(x.low)) +
         label(left + (side / 2), height + 16, "middle", x.name) +
         label(left + side, height + 16, "end", number(x.high));
  if (map.axes.size() > 1) {
    const auto& y = map.axes[1];
    svg += label(left - 6, height, "end", number(y.low)) + label(left - 6, height / 2, "end", y.name) +
           label(left - 6, 12, "end", number(y.high));
  }
  return fmt::format(
      R"(<h2>Where the differences are</h2><div class=charts><figure class=map><svg viewBox="0 0 640 {}" role="img" aria-label="map" )"
      R"(shape-rendering="crispEdges">{}{}</svg><figcaption>The worst call in each cell. White was not tried.</figcaption></figure></div>)",
      std::max(height + 24, 184.0), svg, map_legend(left + side + 30));
}

std::string listing_line(std::string_view number, std::string_view text, const CoveredStatement* statement) {
  if (statement == nullptr) return fmt::format("<span><i>{}</i>{}</span>", number, escaped(text));
  const std::string_view missed = statement->missed();
  const std::string_view reached = missed.empty() ? "reached" : "partly";
  return fmt::format("<span class={}><i>{}</i>{}<b>{}</b></span>", statement->reached() ? reached : "missed",
                     number, escaped(text), missed);
}

std::string listing(const CoveredFile& file) {
  std::multimap<int, const CoveredStatement*> by_line;
  for (const auto& statement : file.statements) by_line.emplace(statement.line, &statement);
  std::string html = fmt::format("<h3>{}</h3><pre>", escaped(file.name));
  int number = 0;
  for (const auto& line : file.lines) {
    auto [next, end] = by_line.equal_range(++number);
    html += listing_line(std::to_string(number), line,
                         next != end && !next->second->generated ? (next++)->second : nullptr);
    for (; next != end; ++next) html += listing_line("+", next->second->text, next->second);
  }
  return html + "</pre>\n";
}

}  // namespace

std::string to_html(const Report& report) {
  const std::string title = escaped(fmt::format("{} against {}", report.setup.entry, report.setup.port));
  std::string arguments;
  for (const auto& words : {report.setup.registers, report.setup.arguments}) {
    for (const auto& word : words) arguments += " " + word;
  }
  std::string html = fmt::format(
      "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport "
      "content=\"width=device-width,initial-scale=1\">\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      "<title>{0}</title><style>{1}</style>\n<h1>{0}</h1><p class=\"verdict "
      "{2}\">{3}</p><p>Arguments<code>{4}</code>, seed {5}{6}.</p>\n",
      title, style, report.verdict() == Verdict::agrees ? "pass" : "fail", escaped(headline(report)),
      escaped(arguments), report.setup.seed,
      report.shards > 1 ? fmt::format(", shard {} of {}", report.shard, report.shards) : "");
  html += outputs_table(report);
  for (const auto& remark : remarks(report)) html += "<p>" + escaped(remark) + "</p>\n";
  if (report.diagnosis) html += diagnosis_html(*report.diagnosis);
  if (report.halt)
    html += failure("Where it ended", report.halt->sample) + "<pre class=plain>" +
            escaped(report.halt->reason) + "</pre>";
  html += failure("First failure", report.first_failure) + failure("Worst failure", report.worst_failure);

  html +=
      "<h2>How large the differences are</h2><p><small>Calls by their difference in units of the last place, "
      "on a logarithmic scale.</small><div class=charts>";
  for (const auto& output : report.outputs) html += output.used ? histogram(output) : "";
  html += "</div>\n" + map(report.map);

  const CoverageTotals totals = total(report.coverage);
  html += fmt::format(
      "<h2>Coverage</h2><p>The sweep reached {} of {} statements and {} of {} branch directions. Agreement "
      "says nothing about the rest.</p>\n",
      totals.reached, totals.statements, totals.directions_taken, totals.directions);
  for (const auto& file : report.coverage) html += listing(file);
  return html + "</html>\n";
}

}  // namespace s360::host
