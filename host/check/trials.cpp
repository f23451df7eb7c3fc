#include "host/check/trials.hpp"

#include <algorithm>
#include <map>

namespace s360::host {
namespace {

// Costs are in instructions of the original, and not in time, so that the outcome repeats.
constexpr std::uint64_t allowance = 400'000'000;
constexpr std::uint64_t cost_of_a_trial = 50'000;
constexpr std::uint64_t cost_of_a_restart = 2'000'000;

constexpr std::uint64_t calls_contrasted = 256;
constexpr std::uint64_t most_tracing = 20'000'000;
constexpr std::size_t most_branches_told = 3;
// The least by which the share of failing calls that go a way must exceed that of passing calls.
constexpr double least_contrast = 0.4;

}  // namespace

void Trials::renew() { cost_ = 0; }

Trials::Result Trials::run(const Bytes& record) {
  if (cost_ > allowance || hung_) return {};
  block_.prepare(record);
  runner_.run(block_, cancelled_);
  cost_ += cost_of_a_trial + record.size() + runner_.steps();
  if (block_.abend) return {Verdict::guest_ended_abnormally, {}, block_.abend->code};
  if (block_.count == 0) return {};
  if (const auto failure = port_.run(block_, cancelled_)) {
    cost_ += cost_of_a_restart;
    hung_ = failure->verdict == Verdict::port_hung;
    return {failure->verdict};
  }
  if (block_.count == 0) return {};
  const Report report = comparer_.compare(block_, port_.output(0));
  return {report.worst_failure ? Verdict::differs : Verdict::agrees, report.worst_failure};
}

std::vector<TellingBranch> telling_branches(Trials& trials, Tracer& tracer, const Plan& plan,
                                            const Inputs& inputs, const std::vector<Bytes>& failing,
                                            Verdict verdict) {
  std::map<std::pair<Address, bool>, TellingBranch> ways;
  std::uint64_t failures = 0;
  std::uint64_t passes = 0;
  const std::uint64_t effort = tracer.effort();
  const auto take = [&](const Bytes& record) {
    const Verdict outcome =
        tracer.effort() - effort < most_tracing ? trials.run(record).verdict : Verdict::interrupted;
    if (outcome != verdict && outcome != Verdict::agrees) return;
    ++(outcome == verdict ? failures : passes);
    for (const auto& direction : tracer.trace(record).directions) {
      TellingBranch& way = ways[{direction.site, direction.branched}];
      ++(outcome == verdict ? way.failing : way.passing);
    }
  };
  std::for_each(failing.begin(), failing.end(), take);
  for (std::uint64_t n = 0; n < std::min(calls_contrasted, plan.total()); ++n) {
    Bytes record = inputs.record(plan.sample(n, calls_contrasted));
    take(record);
    if (inputs.variation().variables().empty()) continue;
    Dice dice(0, n);
    inputs.variation().vary_find({dice.among(failing)}, record.data(), dice);
    plan.settle(record.data());
    take(record);
  }

  std::vector<TellingBranch> telling;
  for (auto& [where, way] : ways) {
    const Image::Line* line = tracer.image().line_at(where.first);
    way.file = line != nullptr ? line->file->name : "";
    way.line = line != nullptr ? line->statement->line : 0;
    way.text = line != nullptr ? line->statement->text : tracer.image().name_of(where.first);
    way.branched = where.second;
    way.all_failing = failures;
    way.all_passing = passes;
    if (failures > 0 && passes > 0 && way.contrast() >= least_contrast) telling.push_back(way);
  }
  std::stable_sort(telling.begin(), telling.end(),
                   [](const auto& a, const auto& b) { return a.contrast() > b.contrast(); });
  telling.resize(std::min(telling.size(), most_branches_told));
  return telling;
}

}  // namespace s360::host
