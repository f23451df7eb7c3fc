#include "tools/cli/calling/sweep_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "host/sweep/plan.hpp"

namespace s360::cli {
namespace {

void parse_shard(const std::string& text, Sweep& sweep) {
  const char* end = text.data() + text.size();
  const auto [slash, error] = std::from_chars(text.data(), end, sweep.shard);
  if (error == std::errc{} && *slash == '/') {
    const auto [rest, second_error] = std::from_chars(slash + 1, end, sweep.shards);
    if (second_error == std::errc{} && rest == end) return;
  }
  throw Error(fmt::format("--shard takes I/N, such as 3/8, not \"{}\"", text));
}

}  // namespace

void SweepOptions::declare(Command& command) {
  command_ = &command;
  command.option({"--count", "N", "How many random values to try (10000)"}, count_);
  command.option({"--seed", "S", "The seed of the random values (1)"}, given_.seed);
  command.option({"--input", "FILE", "The CSV file of arguments such as D:@NAME; - is standard input"},
                 input_);
  command.option({"--threads", "N", "How many threads to use (1); 0 is one for each processor"},
                 given_.threads);
  command.option({"--shard", "I/N", "Make only the I-th of N equal runs of the calls, counting from 1"},
                 shard_);
  command.option({"--only", "N", "Make only the N-th call, counting from 0"}, only_);
  command.flag("--keep-state", given_.keep_state, "The calls follow one another in one machine");
  command.flag("--skip-abends", given_.skip_abends, "Count the calls that end abnormally, and go on");
  command.option({"--engine",
                  "lanes|scalar",
                  "Run calls together on vector lanes, or one at a time",
                  {"lanes", "scalar"}},
                 engine_);
}

bool SweepOptions::wanted(const CallOptions& call) const {
  return command_->given("--count") || command_->given("--input") || command_->given("--shard") ||
         command_->given("--only") || given_.keep_state ||
         std::any_of(call.arguments.begin(), call.arguments.end(), host::is_sweep) ||
         std::any_of(call.settings.begin(), call.settings.end(), host::is_swept_setting);
}

Sweep SweepOptions::sweep(const ProgramOptions& program, const CallOptions& call) const {
  Sweep sweep = given_;
  sweep.arguments = call.arguments;
  sweep.registers = call.settings;
  sweep.returns = call.returns;
  sweep.compared = call.compared;
  if (command_->given("--only")) sweep.only = only_;
  if (command_->given("--count")) sweep.count = count_;
  sweep.input = input_;
  parse_shard(shard_, sweep);
  sweep.engine = engine_ == "scalar" ? Engine::scalar : Engine::lanes;
  sweep.machine = program.machine;
  if (program.clock.empty()) sweep.machine.clock = Clock::steps;
  return sweep;
}

}  // namespace s360::cli
