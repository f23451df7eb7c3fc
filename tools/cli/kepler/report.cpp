#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include "host/kepler/fortran_tests.hpp"
#include "host/kepler/trials.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/kepler/kepler.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli::kepler {
namespace {

using namespace host::kepler;

constexpr std::uint64_t most_repeats = 10'000;

struct Check {
  std::string claim;
  bool passed = false;
};

struct Report {
  std::string modules;
  std::vector<Figures> columns;
  std::vector<Check> checks;
  std::optional<FortranFigures> fortran;
  std::string compiler;

  [[nodiscard]] bool passed() const {
    return std::all_of(checks.begin(), checks.end(), [](const Check& check) { return check.passed; });
  }
};

bool has_printed_residual(const auto& figures) {
  return std::abs(figures.residual.value - printed_in_1972().residual.value) < 0.0005e-15;
}

void add_decks(Report& report, const Modules& decks, std::int32_t repeats) {
  const Figures& figures = report.columns.emplace_back(try_modules(decks, repeats));
  report.checks.push_back({"The decks have the printed residual, and KEPLER the printed size",
                           has_printed_residual(figures) && decks.size_of("KEPLER") == 440});
  report.checks.push_back(
      {"The decks equal the bit-exact port on every call", figures.port_differences == 0});
  report.checks.push_back({"The decks run in read-only storage", figures.reentrant == true});
}

void add_1972_port(Report& report, std::int32_t repeats) {
  const Figures& figures = report.columns.emplace_back(try_1972_port(repeats));
  report.checks.push_back({"The bit-exact port has the printed residual", has_printed_residual(figures)});
}

void add_built_in(Report& report, std::int32_t repeats) {
  const Modules modules{"", Modules::Purpose::report};
  const Figures& figures = report.columns.emplace_back(try_modules(modules, repeats));
  const auto& errors = figures.true_error;
  report.checks.push_back({"The built-in modules' true errors are at most 8e-16",
                           errors && *std::max_element(errors->begin(), errors->end()) <= 8e-16});
  report.checks.push_back(
      {"The built-in modules agree with the double port on every call", figures.port_differences == 0});
  report.checks.push_back({"The built-in modules run in read-only storage", figures.reentrant == true});
}

// S360_LIBRARY may be set for other work, but --lib asks for the FORTRAN.
void add_fortran(Report& report, const Options& options) {
  if (options.listing.empty() && options.linker.paths.empty()) return;
  const auto compiler = options.linker.fortran_options(options.linker.open());
  if (const auto obstacle = fortran_obstacle(options.listing, compiler); !obstacle.empty()) {
    const std::string message = "the report's FORTRAN cannot be run: " + obstacle;
    if (!options.linker.paths.empty()) throw Error(message);
    if (!compiler.libraries->empty()) print_warning(message);
    return;
  }
  report.compiler = compiler.compiler == host::fortran::Compiler::g ? "FORTRAN G" : "FORTRAN H";
  const auto& figures = report.fortran.emplace(try_fortran(options.listing, compiler));
  report.checks.push_back(
      {"Test 2 in FORTRAN prints KEPLER's residual of 1972", has_printed_residual(figures)});
}

Report measure(const Options& options) {
  const std::string& listing = options.listing;
  const auto repeats = static_cast<std::int32_t>(options.repeats);
  Report report{"the built-in modules (--listing DIR adds the 1972 decks)", {printed_in_1972()}};
  add_fortran(report, options);
  if (!listing.empty()) {
    const Modules decks{listing, Modules::Purpose::report};
    print_diagnostics(decks.warnings());
    report.modules = decks.description() + ", and the built-in modules";
    add_decks(report, decks, repeats);
  }
  add_1972_port(report, repeats);
  add_built_in(report, repeats);
  report.columns.push_back(try_double_port(repeats));
  return report;
}

Figures as_column(const FortranFigures& fortran, const std::string& compiler) {
  return {.key = "fortran",
          .title = compiler,
          .residual = fortran.residual,
          .microseconds = fortran.microseconds,
          .keplr1 = fortran.keplr1};
}

Json residual_json(const Residual& residual) {
  return {{"value", residual.value}, {"M", residual.mean}, {"e", residual.eccentricity}};
}

Json figures_json(const Figures& figures) {
  Json json{{"residual", residual_json(figures.residual)}, {"microseconds", figures.microseconds}};
  if (const auto& bytes = figures.bytes) json["bytes"] = {{"KEPLER", (*bytes)[0]}, {"DPSC", (*bytes)[1]}};
  if (const auto& error = figures.true_error) {
    json["true_error"] = {{"E", (*error)[0]}, {"sin", (*error)[1]}, {"cos", (*error)[2]}};
  }
  if (figures.instructions) json["instructions"] = *figures.instructions;
  if (figures.reentrant) json["reentrant"] = *figures.reentrant;
  if (figures.port_differences) json["port_differences"] = *figures.port_differences;
  if (const auto& old = figures.keplr1) {
    json["keplr1"] = {{"bytes", old->bytes},
                      {"residual", residual_json(old->residual)},
                      {"microseconds", old->microseconds},
                      {"microseconds_with_sine", old->microseconds_with_sine},
                      {"ratio", old->microseconds_with_sine / figures.microseconds}};
    if (old->instructions) json["keplr1"]["instructions"] = *old->instructions;
  }
  return json;
}

Json fortran_json(const FortranFigures& fortran, const std::string& compiler) {
  Json json = figures_json(as_column(fortran, compiler));
  json["compiler"] = compiler;
  json["output"] = fortran.printed;
  return json;
}

Json report_json(const Report& report, const Options& options) {
  Json json{{"modules", options.listing.empty() ? "built-in" : "listing"}};
  if (!options.listing.empty()) json["listing"] = options.listing;
  json["timed_calls"] = timing_points * options.repeats;
  json["accuracy_calls"] = accuracy_points;
  for (const auto& figures : report.columns) json["results"][figures.key] = figures_json(figures);
  if (report.fortran) json["fortran"] = fortran_json(*report.fortran, report.compiler);
  for (const auto& check : report.checks) {
    json["checks"].push_back({{"claim", check.claim}, {"passed", check.passed}});
  }
  json["passed"] = report.passed();
  return json;
}

// A line of the table shows one or two values of each column's JSON.
struct Row {
  std::string_view label;
  std::string_view format;  // empty for a heading
  std::string_view first;
  std::string_view second;
};

constexpr auto rows = std::to_array<Row>({
    {"KEPLER"},
    {"Bytes + DPSC's", "{:.0f} + {:.0f}", "/bytes/KEPLER", "/bytes/DPSC"},
    {"Reentrant", "{}", "/reentrant"},
    {"Residual (Test 2)", "{:.3e}", "/residual/value"},
    {"  at M, e", "{:.2f}, {:.3f}", "/residual/M", "/residual/e"},
    {"True error in E", "{:.2e}", "/true_error/E"},
    {"  in sin E", "{:.2e}", "/true_error/sin"},
    {"  in cos E", "{:.2e}", "/true_error/cos"},
    {"Calls unlike the port", "{:.0f}", "/port_differences"},
    {"Instructions a call", "{:.0f}", "/instructions"},
    {"Time a call (Test 1)", "{:.3g} us", "/microseconds"},
    {"KEPLR1"},
    {"Bytes", "{:.0f}", "/keplr1/bytes"},
    {"Residual (Test 2)", "{:.3e}", "/keplr1/residual/value"},
    {"Instructions a call", "{:.0f}", "/keplr1/instructions"},
    {"Time a call (Test 1)", "{:.3g} us", "/keplr1/microseconds"},
    {"  with sine and cosine", "{:.3g} us", "/keplr1/microseconds_with_sine"},
    {"  KEPLR1/KEPLER", "{:.2f}", "/keplr1/ratio"},
});

constexpr auto fortran_rows = std::to_array<Row>({
    {"The report's FORTRAN"},
    {"KEPLER's residual", "{:.2e}", "/residual/value"},
    {"  at M, e", "{:.2f}, {:.3f}", "/residual/M", "/residual/e"},
    {"KEPLR1's residual", "{:.2e}", "/keplr1/residual/value"},
    {"  at M, e", "{:.2f}, {:.3f}", "/keplr1/residual/M", "/keplr1/residual/e"},
    {"KEPLR1's bytes", "{:.0f}", "/keplr1/bytes"},
    {"KEPLER's time", "{:.0f} us", "/microseconds"},
    {"KEPLR1's time", "{:.0f} us", "/keplr1/microseconds"},
    {"  with sine and cosine", "{:.0f} us", "/keplr1/microseconds_with_sine"},
    {"  KEPLR1/KEPLER", "{:.2f}", "/keplr1/ratio"},
});

std::string cell(const Row& row, const Figures& figures) {
  const Json values = figures_json(figures).flatten();
  const auto first = values.find(row.first);
  if (first == values.end()) return "-";
  if (first->is_boolean()) return first->get<bool>() ? "yes" : "no";
  // 1972 printed three digits.
  const std::string_view format = figures.key == "printed" && row.format == "{:.3e}" ? "{:.2e}" : row.format;
  return fmt::format(fmt::runtime(format), first->get<double>(), values.value(std::string{row.second}, 0.0));
}

void print_table(std::span<const Row> table, const std::vector<Figures>& columns) {
  for (const auto& row : table) {
    const bool heading = row.format.empty();
    std::string line = fmt::format("{:<24}", (heading ? "" : "  ") + std::string{row.label});
    for (const auto& figures : columns) {
      if (heading && &row != table.data()) break;
      const std::size_t width = std::max<std::size_t>(figures.title.size(), 11) + 2;
      line += fmt::format("{:>{}}", heading ? figures.title : cell(row, figures), width);
    }
    line.erase(line.find_last_not_of(' ') + 1);
    fmt::print("{}\n", heading ? styled(line, Style::bold) : line);
  }
}

void print_fortran(const FortranFigures& fortran, const std::string& compiler) {
  const Figures printed = printed_in_1972();
  print_table(fortran_rows, {printed, as_column(fortran, compiler)});
  fmt::print(
      "\nThese ran test1.f, test2.f and keplr1.f, with IBM's sine from the tape. Their\n"
      "clock counts a microsecond an instruction, so it is not a 360/95's.\n");
  if (printed.keplr1 &&
      std::abs(fortran.keplr1.residual.value - printed.keplr1->residual.value) > 0.0005e-15) {
    fmt::print(
        "KEPLR1's printed residual, 0.500e-15, is not reproduced: it had the sine of\n"
        "release 19 of IBM's library, which the report does not print.\n");
  }
  fmt::print("\n");
}

void print_report(const Report& report, std::uint64_t repeats) {
  fmt::print("{}\n", styled("Optimized Solution of Kepler's Equation (NASA TN D-6712, 1972)", Style::bold));
  fmt::print("Ran {}\n\n", report.modules);
  print_table(rows, report.columns);
  fmt::print(
      "\nErrors are the worst of {} calls. Times are the mean of {} calls: on a\n"
      "360/95 in 1972, else on this host. The KEPLR1 that ran is the built-in one.\n\n",
      accuracy_points, timing_points * repeats);
  if (report.fortran) print_fortran(*report.fortran, report.compiler);
  for (const auto& check : report.checks) {
    fmt::print("{}  {}\n", check.passed ? styled("  ok", Style::green) : styled("FAIL", Style::red),
               check.claim);
  }
}

}  // namespace

Status run_report(const Options& options) try {
  if (options.repeats < 1 || options.repeats > most_repeats) {
    throw Error(fmt::format("--repeats takes a number from 1 to {}", most_repeats));
  }
  if (is_terminal(stderr)) fmt::print(stderr, "Running the tests of 1972, which take a few seconds...\n");
  const Report report = measure(options);
  if (options.json) {
    print_json(report_json(report, options));
  } else {
    print_report(report, options.repeats);
  }
  return report.passed() ? Status::success : Status::no;
} catch (const TrialFailure& failure) {
  fmt::print(stderr, "{}", failure.what());
  if (options.json) print_json({{"error", failure.what()}});
  return Status::abnormal_end;
}

}  // namespace s360::cli::kepler
