#include "tools/cli/calling/sweep_options.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <csignal>

#include "host/sweep/plan.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

std::atomic<bool> interrupted = false;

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

// A second Ctrl-C has its usual effect.
Watch::Watch(Sweep& sweep, bool show_progress) {
  std::signal(SIGINT, [](int) {
    interrupted = true;
    std::signal(SIGINT, SIG_DFL);
  });
  sweep.stop = &interrupted;
  if (show_progress) sweep.progress = [this](std::uint64_t done, std::uint64_t total) { show(done, total); };
}

Watch::~Watch() {
  if (drawn_) std::fputs("\r\033[K", stderr);
}

// A terminal gets a bar, and a log gets a line now and then.
void Watch::show(std::uint64_t done, std::uint64_t total) {
  using namespace std::chrono_literals;
  const auto now = std::chrono::steady_clock::now();
  if (now < next_ || done == 0) return;
  const bool terminal = is_terminal(stderr);
  if (!terminal && now - start_ < 10s) return;
  next_ = now + (terminal ? 200ms : 30s);

  const double fraction = static_cast<double>(done) / static_cast<double>(total);
  const double seconds_left = std::chrono::duration<double>(now - start_).count() * (1 - fraction) / fraction;
  const std::string text =
      fmt::format("{:.0f}%, {} of {} calls, {:.0f} s left", 100 * fraction, done, total, seconds_left);
  if (!terminal) return fmt::print(stderr, "s360: {}\n", text);
  fmt::print(stderr, "\r[{:<20}] {}\033[K", std::string(static_cast<std::size_t>(20 * fraction), '#'), text);
  drawn_ = true;
}

}  // namespace s360::cli
