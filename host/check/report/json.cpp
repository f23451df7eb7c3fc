// The stored form of a check's result. docs/checking.md describes it; a change needs a new version and a
// migration here.
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "host/check/report/report.hpp"

template <class T> struct nlohmann::adl_serializer<std::optional<T>> {
  static void to_json(json& out, const std::optional<T>& value) { out = value ? json(*value) : json(); }
  static void from_json(const json& in, std::optional<T>& value) {
    value = in.is_null() ? std::nullopt : std::optional{in.get<T>()};
  }
};

namespace s360 {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Tolerance, ulps, absolute, relative)

namespace host {
namespace {

using nlohmann::json;

constexpr std::string_view format_name = "s360-check";

constexpr auto verdicts =
    std::to_array<std::string_view>({"agrees", "differs", "port-crashed", "port-hung",
                                     "guest-ended-abnormally", "interrupted", "nothing-compared"});

}  // namespace

// JSON has no infinity, and gets null in its place.
static void to_json(json& out, const Difference& in) {
  out = {{"absolute", in.absolute}, {"relative", in.relative}, {"ulps", in.ulps}, {"severity", in.severity}};
}
static void from_json(const json& in, Difference& out) {
  const auto read = [&](const char* key) {
    return in.at(key).get<std::optional<double>>().value_or(HUGE_VAL);
  };
  out = {read("absolute"), read("relative"), read("ulps"), read("severity")};
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Sample, call, difference, output, inputs, original, port, replay)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(OutputReport, name, type, used, agree, nans, histogram, worst_absolute,
                                   worst_relative, worst_ulps)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DifferenceMap::Axis, name, low, high)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(DifferenceMap, axes, rows)

void to_json(json& out, const CoveredStatement& in) {
  out = {{"line", in.line},           {"text", in.text},
         {"generated", in.generated}, {"conditional", in.conditional},
         {"went_on", in.went_on},     {"branched", in.branched}};
  if (in.fortran) out["fortran"] = true;
}
void from_json(const json& in, CoveredStatement& out) {
  out = {in.at("line").get<int>(),         in.at("text").get<std::string>(), in.at("generated").get<bool>(),
         in.at("conditional").get<bool>(), in.at("went_on").get<bool>(),     in.at("branched").get<bool>(),
         in.value("fortran", false)};
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CoveredFile, name, lines, statements)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CoverageTotals, statements, reached, directions, directions_taken)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Setup, entry, port, arguments, registers, returns, seed, total, tolerance,
                                   port_bits, fingerprint)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TellingBranch, file, line, text, branched, failing, all_failing, passing,
                                   all_passing)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Diagnosis, repeats, simplest, branches)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TiedCalls, calls, place, inputs)

static void to_json(json& out, const Halt& in) {
  out = {{"call", in.sample.call},
         {"inputs", in.sample.inputs},
         {"replay", in.sample.replay},
         {"reason", in.reason}};
}
static void from_json(const json& in, Halt& out) {
  out = {{.call = in.at("call"), .inputs = in.at("inputs"), .replay = in.at("replay")}, in.at("reason")};
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Report, setup, shard, shards, calls, agree, outputs, first_failure,
                                   worst_failure, map, halt)

// Calls `visit(object, key, member)` for what version 2 added. A result of version 1 stays as it was.
template <class Object, class Result, class Visit>
static void for_later_keys(Object& object, Result& report, Visit visit) {
  if (report.version < 2) return;
  visit(object, "diagnosis", report.diagnosis);
  visit(object, "compared_anything", report.compared_anything);
  visit(object, "uncompared", report.uncompared);
  visit(object, "notes", report.notes);
  visit(object, "skipped", report.skipped);
  visit(object, "max_steps", report.max_steps);
  auto& setup = object.at("setup");
  visit(setup, "compared", report.setup.compared);
  visit(setup, "keep_state", report.setup.keep_state);
  visit(setup, "skip_abends", report.setup.skip_abends);
  visit(setup, "port_text", report.setup.port_text);
  visit(setup, "search", report.setup.search);
  visit(setup, "ignored", report.setup.ignored);
}

std::string to_json_text(const Report& report) {
  json out = report;
  for_later_keys(out, report,
                 [](json& object, const char* key, const auto& member) { object[key] = member; });
  if (report.ties.calls != 0) out["ties"] = report.ties;
  out["format"] = format_name;
  out["version"] = report.version;
  out["verdict"] = verdicts.at(static_cast<std::size_t>(report.verdict()));
  out["passed"] = report.verdict() == Verdict::agrees;

  json& coverage = out["coverage"] = total(report.coverage);
  coverage["files"] = report.coverage;
  json& missed = coverage["missed"] = json::array();
  for (const auto& file : report.coverage) {
    for (const auto& statement : file.statements) {
      if (statement.missed().empty()) continue;
      missed.push_back({{"file", file.name},
                        {"line", statement.line},
                        {"text", statement.text},
                        {"what", statement.missed()}});
    }
  }
  return out.dump(1, ' ', false, json::error_handler_t::replace) + "\n";
}

Report from_json_text(std::string_view text) {
  try {
    const json in = json::parse(text);
    if (!in.is_object() || in.value("format", "") != format_name)
      throw Error("it is not the JSON result of s360 check");
    const int version = in.at("version");
    if (version < 1 || version > Report::latest_version) {
      throw Error(fmt::format("it is a result of version {}, and this release reads versions 1 to {}",
                              version, Report::latest_version));
    }
    auto report = in.get<Report>();
    report.version = version;
    for_later_keys(in, report,
                   [](const json& object, const char* key, auto& member) { object.at(key).get_to(member); });
    report.ties = in.value("ties", TiedCalls{});
    in.at("coverage").at("files").get_to(report.coverage);
    const auto verdict = std::find(verdicts.begin(), verdicts.end(), in.at("verdict").get<std::string>());
    if (verdict == verdicts.end() || report.agree > report.calls || report.shard - 1 >= report.shards)
      throw Error("it is damaged");
    const auto read = static_cast<Verdict>(verdict - verdicts.begin());
    if (read > Verdict::differs && read != Verdict::nothing_compared) report.ended_early = read;
    return report;
  } catch (const json::exception& error) {
    throw Error(fmt::format("it is not a whole JSON result of s360 check: {}", error.what()));
  }
}

}  // namespace host
}  // namespace s360
