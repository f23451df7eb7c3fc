// A project on its way to its first step: as a call, as a main program, or as a job.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/call/main_program.hpp"
#include "host/job/system_programs.hpp"
#include "tools/web/engine/project.hpp"

namespace s360::web {
namespace {

// They are run again at every change to the source.
constexpr std::uint64_t most_steps_beforehand = 20'000'000;

host::Start begin(host::Process& process, const Settings& settings) {
  const host::Address entry =
      settings.entry.empty() ? process.image().start : process.image().entry(settings.entry);
  if (settings.arguments.empty()) {
    host::begin_program(process, entry, settings.parm);
    return {entry};
  }
  std::vector<host::Constant> arguments;
  std::vector<host::Bytes> bytes;
  bytes.reserve(settings.arguments.size());
  for (const auto& text : settings.arguments)
    bytes.push_back(arguments.emplace_back(host::parse_argument(text)).bytes);
  return host::started_call(entry, arguments, process.begin_call(entry, bytes));
}

bool runs_own_program(const host::JobStep& step) {
  const auto program = step.program_data ? host::SystemProgram::none : host::system_program(step.program);
  return !step.prepares && (program == host::SystemProgram::none || program == host::SystemProgram::loader);
}

std::string ending_of(const host::StepResult& step) {
  return step.outcome.abnormal() ? fmt::format("step {} ends abnormally with {}: {}", step.name,
                                               step.outcome.code, step.outcome.meaning)
                                 : fmt::format("step {} returns {}", step.name, step.return_code);
}

}  // namespace

void Project::lend_data_sets(host::Devices& devices) const {
  if (!devices.allocations) devices.allocations = std::make_shared<host::Allocations>();
  for (const auto& [name, file] : data_sets_)
    devices.allocations->try_emplace(name,
                                     host::Allocation{.parts = {{host::share(file)}}, .input_only = true});
}

host::JobOptions Project::job_options(host::Devices devices) {
  lend_data_sets(devices);
  host::JobOptions options{{settings_.architecture, {member_folder}},
                           {libraries_},
                           {settings_.architecture},
                           std::move(devices),
                           assemblies_,
                           settings_.parm};
  if (settings_.arguments.empty()) options.assembly.system = System::by_job;
  options.assembled = [this](const std::vector<Diagnostic>& warnings) {
    diagnostics_.insert(diagnostics_.end(), warnings.begin(), warnings.end());
  };
  return options;
}

Loaded Project::load(host::Devices devices, Clock clock) {
  if (job_) return load_last_step(job_options(std::move(devices)));
  lend_data_sets(devices);
  auto process = std::make_shared<host::Process>(
      image_, MachineOptions{.architecture = settings_.architecture, .clock = clock}, std::move(devices));
  return {process, begin(*process, settings_)};
}

// The job is told that the step has failed, so that it leaves the process as it is and runs no more.
Loaded Project::load_last_step(host::JobOptions options) {
  const auto last = std::find_if(job_->steps.rbegin(), job_->steps.rend(), runs_own_program);
  auto to_come = job_->steps.rend() - last;
  Loaded loaded;
  options.run = [&](host::Process& process) {
    host::Outcome outcome = to_come > 1 ? process.run(most_steps_beforehand) : host::Outcome{};
    if (!outcome.running()) return outcome;
    return host::abnormal_end(
        "S322", fmt::format("the page allows an earlier step {} instructions", most_steps_beforehand), {});
  };
  options.step_ended = [&](const host::StepResult& step) {
    if (--to_come == 0 && step.process) loaded = {step.process, {step.process->cpu().address}};
  };
  const host::JobResult result = host::run_job(*job_, options);
  if (!loaded.process)
    throw Error("the job comes to no last program to step through: " +
                ending_of(result.steps.at(result.decisive)));
  if (last != job_->steps.rbegin()) {
    diagnostics_.push_back({Diagnostic::Severity::warning, job_->file, last.base()->line, 1,
                            "the page runs no step after the job's last program"});
  }
  image_ = {loaded.process, &loaded.process->image()};
  return loaded;
}

void Project::run(host::Devices devices, const host::RunProcess& finish) {
  if (!job_) {
    finish(*load(std::move(devices), Clock::steps).process);
    return;
  }
  host::JobOptions options = job_options(std::move(devices));
  options.machine.clock = Clock::steps;
  options.run = finish;
  host::run_job(*job_, options);
}

}  // namespace s360::web
