#include "tools/cli/whole_run.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <optional>
#include <utility>

#include "asm/text/files.hpp"
#include "host/abend/fortran.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

void print_step(const host::StepResult& step) {
  std::string end = "passed over";
  if (step.outcome.returned()) end = fmt::format("return code {}", step.return_code);
  if (step.outcome.abnormal()) end = "abnormal end " + step.outcome.code;
  fmt::print(stderr, "Step {:17} {:8} {}\n", step.name, step.program, end);
}

std::optional<WholeRun> run_as_job(const std::string& file, ProgramOptions& program, RunOptions& run,
                                   const host::Devices& devices, const std::function<void()>& flush) {
  if (program.source.system == "assist") return std::nullopt;
  // A pipe cannot be read twice.
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return std::nullopt;
  const std::string content = read_file(file);
  if (!host::begins_with_job_control(content)) return std::nullopt;

  host::Image named;  // the files that no step may replace
  for (const auto& name : program.files)
    named.sources.emplace_back(std::make_shared<const assembler::Output>(assembler::Output{{{name}}}));
  host::JobOptions options{program.configure(Architecture::s370), program.linker.open()};
  options.machine = program.machine;
  options.devices = run.lend_files(devices, named);
  const auto job = host::runnable_job(file, content, options);
  if (!job) return std::nullopt;

  std::vector<std::string> others = program.files;
  std::erase(others, file);
  options.files = assemble_files(others, {options.assembly, program.linker.fortran_options(options.link)});
  options.parm = run.parm();
  options.run = [&](host::Process& process) { return program.trace.run(process); };
  options.assembled = print_diagnostics;
  options.linked = [&](const host::Image& image) { program.linker.report(image); };
  const bool tells = !host::is_compile_and_go(*job);
  options.step_ended = [&](const host::StepResult& step) {
    if (!tells && (!step.prepares || step.return_code <= 4)) return;
    flush();
    print_step(step);
  };
  return WholeRun{host::run_job(*job, options), tells};
}

}  // namespace

WholeRun run_whole(ProgramOptions& program, RunOptions& options, host::Devices devices,
                   const std::function<void()>& flush) {
  for (const auto& file : program.entry.empty() ? program.files : std::vector<std::string>{}) {
    if (auto job = run_as_job(file, program, options, devices, flush)) return std::move(*job);
  }
  const auto image = program.load(Architecture::s370);
  devices = options.lend_files(std::move(devices), *image);
  const host::Address entry = program.entry_address(*image);
  if (const auto* line = image->line_at(entry);
      program.entry.empty() && line != nullptr && host::heads_subprogram(*line))
    print_warning(
        "there is no main program, so the first subprogram runs with no arguments; s360 call passes them");
  auto step = host::run_step(image, entry, options.parm(), std::move(devices), program.machine,
                             [&](host::Process& process) { return program.trace.run(process); });
  const bool returned = step.outcome.returned();
  return {{{std::move(step)}, 0, returned}};
}

}  // namespace s360::cli
