#include "host/check/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace s360 {
namespace host {
namespace {

// A tie goes to the earlier call.
void keep_worse(std::optional<Sample>& kept, const std::optional<Sample>& later,
                double Difference::*measure) {
  if (later && (!kept || later->difference.*measure > kept->difference.*measure)) kept = later;
}

void add_output(OutputReport& output, const OutputReport& later) {
  output.used |= later.used;
  output.agree += later.agree;
  output.nans += later.nans;
  output.histogram.resize(std::max(output.histogram.size(), later.histogram.size()));
  for (std::size_t n = 0; n < later.histogram.size(); ++n) output.histogram[n] += later.histogram[n];
  keep_worse(output.worst_absolute, later.worst_absolute, &Difference::absolute);
  keep_worse(output.worst_relative, later.worst_relative, &Difference::relative);
  keep_worse(output.worst_ulps, later.worst_ulps, &Difference::ulps);
}

// Pairs up the parts of two reports, which a damaged file may have in different numbers.
template <class Parts, class Combine> void combine(Parts& parts, const Parts& later, Combine combine_one) {
  if (parts.size() != later.size()) throw Error("the results are of different checks");
  for (std::size_t n = 0; n < parts.size(); ++n) combine_one(parts[n], later[n]);
}

bool is_shard_of(const Report& shard, const Report& whole) {
  if (shard.version != whole.version)
    throw Error("the results are of different versions of s360, which do not try the same inputs");
  return shard.setup == whole.setup && shard.shards == whole.shards;
}

}  // namespace

std::string_view CoveredStatement::missed() const {
  if (!reached()) return "never reached";
  if (!conditional || (went_on && branched)) return {};
  if (fortran) return "only one way";
  return branched ? "always branched" : "never branched";
}

CoverageTotals total(const std::vector<CoveredFile>& files) {
  CoverageTotals totals;
  for (const auto& file : files) {
    int line = 0;
    for (const auto& statement : file.statements) {
      if (!statement.fortran || std::exchange(line, statement.line) != statement.line) {
        ++totals.statements;
        totals.reached += statement.reached() ? 1 : 0;
      }
      if (!statement.conditional) continue;
      totals.directions += 2;
      totals.directions_taken += (statement.went_on ? 1 : 0) + (statement.branched ? 1 : 0);
    }
  }
  return totals;
}

void refuse_if_senseless(const Tolerance& tolerance) {
  for (const auto& limit : {tolerance.ulps, tolerance.absolute, tolerance.relative}) {
    if (limit && (!std::isfinite(*limit) || *limit < 0))
      throw Error("a tolerance must be a finite number, and not negative");
  }
}

Verdict Report::verdict() const {
  if (ended_early || agree != calls) return ended_early.value_or(Verdict::differs);
  // A shard may have no calls to make; the whole is judged when the shards are merged.
  return version == 1 || (calls == 0 ? shards > 1 : compared_anything) ? Verdict::agrees
                                                                       : Verdict::nothing_compared;
}

void Report::add(const Report& later) {
  // One check would have stopped there.
  if (halt) return;
  calls += later.calls;
  agree += later.agree;
  combine(outputs, later.outputs, add_output);
  compared_anything |= later.compared_anything;
  for (const auto& [code, count] : later.skipped) skipped[code] += count;
  ties.add(later.ties);
  if (!first_failure) {
    first_failure = later.first_failure;
    diagnosis = later.diagnosis;
  }
  keep_worse(worst_failure, later.worst_failure, &Difference::severity);
  combine(map.rows, later.map.rows, [](std::string& row, const std::string& later_row) {
    combine(row, later_row, [](char& cell, char later_cell) { cell = std::max(cell, later_cell); });
  });
  combine(coverage, later.coverage, [](CoveredFile& file, const CoveredFile& later_file) {
    combine(file.statements, later_file.statements,
            [](CoveredStatement& statement, const CoveredStatement& other) {
              statement.went_on |= other.went_on;
              statement.branched |= other.branched;
            });
  });
  if (later.ended_early) ended_early = later.ended_early;
  halt = later.halt;
}

}  // namespace host

CheckResult CheckResult::from_json(std::string_view text) {
  return CheckResult{std::make_shared<host::Report>(host::from_json_text(text))};
}

CheckResult CheckResult::merge(const std::vector<CheckResult>& shards) {
  if (shards.empty()) throw Error("there are no results to merge");
  std::vector<const host::Report*> reports;
  reports.reserve(shards.size());
  for (const auto& shard : shards) reports.push_back(shard.report_.get());
  std::stable_sort(reports.begin(), reports.end(), [](auto a, auto b) { return a->shard < b->shard; });

  auto merged = std::make_shared<host::Report>(*reports.front());
  for (std::size_t n = 0; n < std::max<std::uint64_t>(reports.size(), merged->shards); ++n) {
    if (n < reports.size() && !host::is_shard_of(*reports[n], *merged)) {
      throw Error(
          "the results are of different checks: the program, port, arguments, seed, tolerance and number of "
          "shards must be the same");
    }
    if (n == reports.size() || reports[n]->shard > n + 1)
      throw Error(fmt::format("shard {}/{} is missing", n + 1, merged->shards));
    if (reports[n]->shard <= n)
      throw Error(fmt::format("shard {}/{} is given twice", reports[n]->shard, merged->shards));
    if (n > 0) merged->add(*reports[n]);
  }
  merged->shards = 1;
  return CheckResult{merged};
}

CheckResult::Verdict CheckResult::verdict() const { return report_->verdict(); }
std::uint64_t CheckResult::calls() const { return report_->calls; }
std::uint64_t CheckResult::calls_that_agree() const { return report_->agree; }
std::string CheckResult::text() const { return host::to_text(*report_); }
std::string CheckResult::json() const { return host::to_json_text(*report_); }
std::string CheckResult::html() const { return host::to_html(*report_); }

}  // namespace s360
