#include "tools/cli/trace_options.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "host/debug/profile.hpp"
#include "host/explain/instructions/effects.hpp"
#include "tools/cli/profile_report.hpp"
#include "tools/cli/source_view.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

class Tracer {
 public:
  explicit Tracer(host::Process& process)
      : process_(process), before_(process.cpu()), pending_(process.cpu()) {
    look_ahead();
  }

  void after_step() {
    const emu::Cpu& cpu = process_.cpu();
    const auto effects = effects_of(pending_, before_, cpu, cpu.storage.changes(), process_.image());
    // Where both streams go to one place, a printed line stays beside the statement that printed it.
    std::fflush(stdout);
    if (effects.empty()) {
      fmt::print(stderr, "{}\n", statement_);
    } else {
      fmt::print(stderr, "{:<51} {}\n", statement_, styled(to_string(effects), Style::cyan, stderr));
    }
    look_ahead();
  }

 private:
  // An instruction can store over itself, or change its own base register.
  void look_ahead() {
    emu::Cpu& cpu = process_.cpu();
    cpu.storage.checkpoint();
    before_ = cpu;
    pending_ = host::Pending{cpu};
    statement_ = fmt::format("{:<16} {:06X} {}", short_position(process_.image(), cpu.address), cpu.address,
                             compact_statement(process_.image(), cpu, cpu.address));
  }

  host::Process& process_;
  emu::Registers before_;
  host::Pending pending_;
  std::string statement_;
};

}  // namespace

void TraceOptions::declare(Command& command) {
  command.flag("--trace", trace, "Show each statement as it runs, with what it changed");
  command.flag("--profile", profile, "Afterwards, show the listing with how often each statement ran");
}

host::Outcome TraceOptions::run(host::Process& process) const {
  if (!wanted()) return process.run();
  host::Profile counts{process.image()};
  std::optional<Tracer> tracer;
  if (trace) tracer.emplace(process);
  host::Outcome outcome = process.run_observed([&](host::Address address) {
    counts.add(address);
    if (tracer) tracer->after_step();
  });
  std::fflush(stdout);
  if (profile) fmt::print(stderr, "{}", profile_report(counts, process));
  return outcome;
}

}  // namespace s360::cli
