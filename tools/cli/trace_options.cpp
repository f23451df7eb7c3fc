#include "tools/cli/trace_options.hpp"

#include <fmt/core.h>

#include <cstdio>
#include <optional>
#include <string>

#include "host/abend/fortran.hpp"
#include "host/debug/profile.hpp"
#include "host/debug/variables.hpp"
#include "host/explain/instructions/effects.hpp"
#include "tools/cli/profile_report.hpp"
#include "tools/cli/source_view.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

// Where both streams go to one place, a printed line stays beside the statement that printed it.
void print_traced(const std::string& statement, const std::string& effects) {
  std::fflush(stdout);
  if (effects.empty()) {
    fmt::print(stderr, "{}\n", statement);
  } else {
    fmt::print(stderr, "{:<51} {}\n", statement, styled(effects, Style::cyan, stderr));
  }
}

// A FORTRAN statement is one step, with all that IBM's library does for it.
class Tracer {
 public:
  explicit Tracer(host::Process& process)
      : process_(process), before_(process.cpu()), pending_(process.cpu()) {
    look_ahead();
  }

  void after_step() {
    const emu::Cpu& cpu = process_.cpu();
    if (fortran_) {
      if (statement_goes_on()) return;
      end_statement();
    } else {
      print_traced(statement_,
                   to_string(effects_of(pending_, before_, cpu, cpu.storage.changes(), process_.image())));
    }
    look_ahead();
  }

  void end_statement() const {
    if (!fortran_) return;
    const std::string effects = changed_variables();
    // The rest of a statement, after a call, is shown only if it changes something.
    if (!effects.empty() || !resumed_) print_traced(statement_, effects);
  }

 private:
  [[nodiscard]] std::string changed_variables() const {
    return host::changed_variables(process_.image(), process_.cpu().storage);
  }

  [[nodiscard]] bool in_statement(const host::Image::Line* line) const {
    return line != nullptr && line->file == fortran_->file &&
           line->statement->line == fortran_->statement->line;
  }

  // A loop of one statement is shown each time round.
  bool statement_goes_on() {
    const host::Address next = process_.cpu().address;
    const auto* line = process_.image().line_at(next);
    if (line == nullptr)
      return host::in_fortran_library(process_.image(), next) || process_.image().section_at(next) == nullptr;
    if (!in_statement(line) || (next <= fortran_->address && !changed_variables().empty())) return false;
    fortran_ = *line;
    return true;
  }

  // An instruction can store over itself, or change its own base register.
  void look_ahead() {
    emu::Cpu& cpu = process_.cpu();
    cpu.storage.checkpoint();
    const auto* line = process_.image().line_at(cpu.address);
    fortran_ = line != nullptr && line->statement->compiled ? std::optional{*line} : std::nullopt;
    if (fortran_) {
      resumed_ = cpu.address == (cpu.gpr[14] & emu::address_mask) &&
                 in_statement(process_.image().line_at(cpu.address - 2));
      statement_ =
          fmt::format("{:<16} {}", short_position(process_.image(), cpu.address), line->statement->text);
      return;
    }
    before_ = cpu;
    pending_ = host::Pending{cpu};
    statement_ = fmt::format("{:<16} {:06X} {}", short_position(process_.image(), cpu.address), cpu.address,
                             compact_statement(process_.image(), cpu, cpu.address));
  }

  host::Process& process_;
  emu::Registers before_;
  host::Pending pending_;
  std::string statement_;
  std::optional<host::Image::Line> fortran_;  // the last instruction of the statement that is under way
  bool resumed_ = false;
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
  if (tracer) tracer->end_statement();
  std::fflush(stdout);
  if (profile) fmt::print(stderr, "{}", profile_report(counts, process));
  return outcome;
}

}  // namespace s360::cli
