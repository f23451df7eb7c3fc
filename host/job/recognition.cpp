// Which files are jobs to run step by step, and which are source with job control around it.
#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <utility>

#include "asm/input/cards.hpp"
#include "asm/input/deck.hpp"
#include "asm/text/text.hpp"
#include "host/job/system_programs.hpp"

namespace s360::host {
namespace {

bool runs_a_guest(const JobStep& step) {
  const auto own = system_program(step.program);
  return !step.prepares && (step.program_data || own == SystemProgram::none || own == SystemProgram::loader);
}

// By a DD statement's member, or by a NAME or ALIAS statement.
bool names_module(const Job& job, const JobStep& step, const std::string& name) {
  for (const auto& [dd_name, parts] : step.data) {
    for (const auto& data : parts) {
      if (dd_name == "SYSLMOD" && (data.member.empty() ? "TEMPNAME" : data.member) == name) return true;
      if (dd_name == "SYSLIN" && data.permanent()) return true;  // its statements cannot be seen yet
      for (auto line = data.cards.begin; line < data.cards.end; ++line) {
        if (upper(job.lines[line]).find(name) != std::string::npos) return true;
      }
    }
  }
  return false;
}

std::span<const JobData> statement_of(const JobStep& step, const std::string& name) {
  const auto found = step.data.find(name);
  return found != step.data.end() ? found->second : std::span<const JobData>{};
}

void check_programs(const Job& job, const JobOptions& options) {
  const auto& lent = options.devices.allocations;
  const bool lends_library = lent && std::any_of(lent->begin(), lent->end(), [](const auto& named) {
                               return named.first.ends_with("STEPLIB") || named.first.ends_with("JOBLIB");
                             });
  const JobCatalog catalog{job, options.devices};
  for (auto step = job.steps.begin(); step != job.steps.end(); ++step) {
    if (step->program_data || system_program(step->program) != SystemProgram::none || lends_library) continue;
    const auto libraries = statement_of(*step, step->data.contains("STEPLIB") ? "STEPLIB" : "JOBLIB");
    // A library may have been lent for another statement that names it.
    if (std::any_of(libraries.begin(), libraries.end(),
                    [&](const auto& data) { return catalog.is_lent(data); }))
      continue;
    const bool made = std::any_of(job.steps.begin(), step, [&](const JobStep& earlier) {
      const auto own = system_program(earlier.program);
      const auto stored = statement_of(earlier, "SYSLMOD");
      const auto is_searched = [&](const JobData& data) {
        return !stored.empty() && stored.front().name == data.name;
      };
      return own == SystemProgram::copy_library ||
             (own == SystemProgram::linkage_editor &&
              (names_module(job, earlier, step->program) ||
               std::any_of(libraries.begin(), libraries.end(), is_searched)));
    });
    if (!made && options.link.libraries->find(step->program) == nullptr)
      throw jcl::JclError(
          step->line, fmt::format("no library has the program {}; give --lib PATH, or --dd {}.STEPLIB=PATH",
                                  step->program, step->name));
  }
}

bool has_operation(const std::vector<std::string>& lines, std::string_view operation) {
  return std::any_of(lines.begin(), lines.end(),
                     [&](const auto& line) { return assembler::split_card(line).operation == operation; });
}

bool calls_assist(const std::vector<std::string>& lines) {
  return std::any_of(lines.begin(), lines.end(), [](const auto& line) {
    return line.starts_with("//") && assembler::split_card(line).operands.starts_with("PGM=ASSIST");
  });
}

// COBOL has a USING too.
bool has_cobol(const std::vector<std::string>& lines) {
  return std::any_of(lines.begin(), lines.end(), [](const auto& line) {
    const auto card = assembler::split_card(line);
    return card.operation == "PROCEDURE" && card.operands.starts_with("DIVISION");
  });
}

bool has_source(const std::vector<std::string>& lines, std::string_view content, const JobOptions& options) {
  return has_operation(lines, "CSECT") || (has_operation(lines, "USING") && !has_cobol(lines)) ||
         calls_assist(lines) ||
         (has_operation(lines, "END") && !assembler::translate(content, "", options.assembly).failed());
}

// With nothing to run and nowhere to keep what it makes, a job is better served by running its source.
bool only_prepares(const Job& job, const JobOptions& options) {
  const auto takes_source = [](const JobStep& step) {
    const auto own = system_program(step.program);
    return own == SystemProgram::assembler || own == SystemProgram::update;
  };
  if (std::any_of(job.steps.begin(), job.steps.end(), runs_a_guest) ||
      std::none_of(job.steps.begin(), job.steps.end(), takes_source))
    return false;
  const auto& lent = options.devices.allocations;
  return !lent || std::none_of(lent->begin(), lent->end(), [&](const auto& named) {
    const auto stated = [&](const JobStep& step) {
      return step.data.contains(named.first) && step.data.at(named.first).front().permanent();
    };
    return named.first.find('.') != std::string::npos ||
           std::any_of(job.steps.begin(), job.steps.end(), stated);
  });
}

// None unless the file begins with job control, and is not a printout.
std::vector<std::string> job_cards(std::string_view content, bool whole) {
  assembler::Deck deck;
  try {
    deck = assembler::read_deck(content);
  } catch (const Error&) {
    return {};  // the assembler says what is wrong with it
  }
  const auto first =
      std::find_if(deck.lines.begin(), deck.lines.end(), [](const auto& line) { return !line.empty(); });
  if (first == deck.lines.end() || !first->starts_with("//")) return {};
  if (!whole) return std::move(deck.lines);
  if (!has_operation(deck.lines, "EXEC")) return {};
  // COBOL's cards begin with numbers too, but are not the listing of a program that has an END.
  if (auto copy = deck.lines; assembler::unwrap_listing(copy, [](const std::string&) { return false; }) &&
                              (has_operation(copy, "END") || has_operation(copy, "CSECT")))
    return {};
  return std::move(deck.lines);
}

}  // namespace

bool begins_with_job_control(std::string_view content) {
  return !job_cards(content.substr(0, 4000), false).empty();
}

bool is_compile_and_go(const Job& job) {
  const auto copies = [](const JobStep& step) { return system_program(step.program) == SystemProgram::copy; };
  return std::count_if(job.steps.begin(), job.steps.end(), runs_a_guest) == 1 &&
         std::none_of(job.steps.begin(), job.steps.end(), copies);
}

std::optional<Job> runnable_job(const std::string& file, std::string_view content,
                                const JobOptions& options) {
  const auto lines = job_cards(content, true);
  if (lines.empty()) return std::nullopt;
  try {
    Job job = read_job(file, lines);
    check_programs(job, options);
    if (only_prepares(job, options) && has_source(lines, content, options)) return std::nullopt;
    return job;
  } catch (const jcl::JclError& error) {
    const auto index = static_cast<std::size_t>(error.line - 1);
    if (!has_source(lines, content, options))
      throw AssemblyError({{Diagnostic::Severity::error, file, error.line, 1, error.what(),
                            index < lines.size() ? lines[index] : ""}});
    const auto steps = std::count_if(lines.begin(), lines.end(), [](const auto& line) {
      return assembler::split_card(line).operation == "EXEC";
    });
    const bool dos = std::any_of(lines.begin(), lines.end(), [](const auto& line) {
      return line.starts_with("// JOB") || line.starts_with("/&");
    });
    if (steps > 1 && !dos && options.devices.warn)
      options.devices.warn(fmt::format("only the job's source is run, and not its steps: {}:{}: {}", file,
                                       error.line, error.what()));
    return std::nullopt;
  }
}

}  // namespace s360::host
