#include "host/job/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "host/job/system_programs.hpp"

namespace s360::host {
namespace {

class JobRunner {
 public:
  JobRunner(const Job& job, const JobOptions& options)
      : job_(&job), options_(&options), catalog_(job, options.devices), system_(job, options, catalog_) {}

  JobResult run() {
    for (const auto& step : job_->steps) {
      StepResult result = is_passed_over(step) ? StepResult{} : run_one(step);
      result.name = step.name;
      result.program = step.program;
      result.prepares = step.prepares;
      options_->step_ended(result);
      keep(step, std::move(result));
    }
    result_.keep_files = !abended_ || std::any_of(saved_.begin(), saved_.end(),
                                                  [](const auto& file) { return file->written; });
    // With nothing else to save, the lender tells of the files that stay as they were.
    for (const auto& file : spoilt_) {
      if (!result_.keep_files) file->written = true;
    }
    if (result_.keep_files && !spoilt_.empty() && options_->devices.warn)
      options_->devices.warn("the files that the failed step was writing are left as they were");
    return std::move(result_);
  }

 private:
  void keep(const JobStep& step, StepResult result) {
    const auto weight = [](const StepResult& each) { return static_cast<std::uint32_t>(each.return_code); };
    const bool counts = !result.outcome.running() && (!step.prepares || weight(result) > 4);
    const StepResult* best = decided_ ? &result_.steps[result_.decisive] : nullptr;
    const bool outweighs = best == nullptr || weight(result) > weight(*best) ||
                           (weight(result) == weight(*best) && (result.process || !best->process));
    if (!abended_ && (result.outcome.abnormal() || (counts && outweighs))) {
      if (decided_) result_.steps[result_.decisive].process.reset();
      result_.decisive = result_.steps.size();
      decided_ = true;
    } else {
      result.process.reset();
    }
    abended_ = abended_ || result.outcome.abnormal();
    result_.steps.push_back(std::move(result));
  }

  [[nodiscard]] bool holds(const StepTest& test) const {
    for (std::size_t n = 0; n < result_.steps.size(); ++n) {
      const bool tested =
          test.steps.empty() || std::find(test.steps.begin(), test.steps.end(), n) != test.steps.end();
      if (!tested || !result_.steps[n].outcome.returned()) continue;
      const std::int32_t code = result_.steps[n].return_code & 0xFFF;
      if ((test.if_less && test.code < code) || (test.if_equal && test.code == code) ||
          (test.if_greater && test.code > code))
        return true;
    }
    return false;
  }

  [[nodiscard]] bool is_passed_over(const JobStep& step) const {
    const auto any = [&](const std::vector<StepTest>& tests) {
      return std::any_of(tests.begin(), tests.end(), [&](const StepTest& test) { return holds(test); });
    };
    if (options_->machine.cancel != nullptr && *options_->machine.cancel && abended_) return true;
    return !(abended_ ? step.after_abend : step.otherwise) || any(job_->tests) || any(step.tests);
  }

  StepResult run_one(const JobStep& step) {
    const SystemProgram own = step.program_data ? SystemProgram::none : system_program(step.program);
    const bool guest = own == SystemProgram::none || own == SystemProgram::loader;
    Allocations dd = catalog_.allocate(step, guest && !step.prepares);
    const auto before = lent_files(dd);
    StepResult result{.outcome = {Outcome::Kind::returned}};
    if (own == SystemProgram::assembler) system_.assemble(step, dd);
    if (own == SystemProgram::fortran_g || own == SystemProgram::fortran_h)
      system_.compile(step, dd, libraries_for(private_libraries_of(step, dd)));
    if (own == SystemProgram::linkage_editor) system_.link_edit(step, dd);
    if (own == SystemProgram::copy) system_.copy(step, dd);
    if (own == SystemProgram::copy_library) system_.copy_library(step, dd);
    if (own == SystemProgram::update) system_.update(step, dd);
    if (guest) result = run_guest(step, std::move(dd), own == SystemProgram::loader);
    for (const auto& [file, earlier] : before) {
      if (result.outcome.abnormal() && file->written) put_back(step, file, earlier);
      saved_.push_back(file);
    }
    catalog_.release(step);
    return result;
  }

  // Each with a copy of what earlier steps wrote to it.
  [[nodiscard]] std::map<std::shared_ptr<File>, File> lent_files(const Allocations& dd) const {
    std::map<std::shared_ptr<File>, File> files;
    for (const auto& named : dd) {
      for (const auto& part : named.second.parts) {
        if (catalog_.is_lent(*part.file)) files.emplace(part.file, part.file->written ? *part.file : File{});
      }
    }
    return files;
  }

  void put_back(const JobStep& step, const std::shared_ptr<File>& file, const File& earlier) {
    if (earlier.written) {
      *file = earlier;
      return;
    }
    file->written = false;
    file->before_open = [name = step.name](File&, Access) {
      throw Error(fmt::format(
          "a file that step {} was writing when it ended abnormally cannot be opened again", name));
    };
    spoilt_.push_back(file);
  }

  LinkedProgram find_program(const JobStep& step, const Allocation& private_libraries,
                             const Libraries& libraries) {
    for (const auto& part : private_libraries.parts) {
      if (const auto* linked = system_.linked(part.file.get(), step.program)) return *linked;
      // A NAME statement may have given the module another name than the DD statement did.
      if (const auto* linked = step.program_data ? system_.linked(part.file.get(), "") : nullptr)
        return *linked;
    }
    const auto* linked =
        libraries.find(step.program) == nullptr ? system_.linked(nullptr, step.program) : nullptr;
    if (linked != nullptr) return *linked;
    const auto image = step_program(libraries, step.program);
    if (!image)
      throw Error(
          fmt::format("{}:{}: no library has the program {}; give --lib PATH, or --dd {}.STEPLIB=PATH",
                      job_->file, step.line, step.program, step.name));
    return {image, image->start};
  }

  Allocation private_libraries_of(const JobStep& step, const Allocations& dd) {
    Allocation private_libraries;
    if (step.program_data)
      private_libraries.parts.push_back({catalog_.file_of(step, "STEPLIB", *step.program_data)});
    if (const auto stated = dd.find(dd.contains("STEPLIB") ? "STEPLIB" : "JOBLIB"); stated != dd.end())
      private_libraries.parts.insert(private_libraries.parts.end(), stated->second.parts.begin(),
                                     stated->second.parts.end());
    return private_libraries;
  }

  std::shared_ptr<Libraries> libraries_for(const Allocation& private_libraries) {
    auto libraries = std::make_shared<Libraries>();
    system_.add_libraries(*libraries, private_libraries);
    libraries->add(*options_->link.libraries);
    return libraries;
  }

  StepResult run_guest(const JobStep& step, Allocations dd, bool loads) {
    const Allocation private_libraries = private_libraries_of(step, dd);
    const auto libraries = libraries_for(private_libraries);
    const LinkedProgram program =
        loads ? system_.load(step, dd) : find_program(step, private_libraries, *libraries);
    auto image = std::make_shared<Image>(*program.image);
    libraries->add(*program.image->libraries);
    image->libraries = libraries;
    Devices devices = options_->devices;
    if (loads) dd.erase("SYSLIN");
    hand_over_cards(step, dd, *image, devices);
    devices.allocations = std::make_shared<Allocations>(std::move(dd));
    std::string parm = loads ? program.parm : step.parm;
    if (!options_->parm.empty() && !step.prepares) parm = options_->parm;
    return run_step(image, program.entry, parm, std::move(devices), options_->machine,
                    step.prepares ? RunProcess{} : options_->run);
  }

  // In-stream data comes with the program, as cards after END do, and so also serves XREAD and a DD name that
  // the job forgot.
  void hand_over_cards(const JobStep& step, Allocations& dd, Image& image, Devices& devices) const {
    assembler::Output carrier{{{job_->file}}};
    for (const auto& [name, parts] : step.data) {
      const auto found = dd.find(name);
      if (found == dd.end() || !std::all_of(parts.begin(), parts.end(), [](const JobData& data) {
            return data.kind == JobData::Kind::in_stream;
          }))
        continue;
      const Allocation& stream = found->second;
      if (stream.parts.empty() || catalog_.is_lent(*stream.parts.front().file)) continue;
      auto& cards = carrier.data.emplace_back(assembler::DataSet{name}).cards;
      for (const auto& data : parts) {
        for (auto line = data.cards.begin; line < data.cards.end; ++line) cards.push_back(job_->lines[line]);
      }
      devices.layouts.emplace(name, stream.dcb);
      dd.erase(found);
    }
    image.sources.emplace_back(std::make_shared<const assembler::Output>(std::move(carrier)));
  }

  const Job* job_;
  const JobOptions* options_;
  JobCatalog catalog_;
  SystemPrograms system_;
  JobResult result_;
  bool decided_ = false;
  bool abended_ = false;
  std::vector<std::shared_ptr<File>> saved_;
  std::vector<std::shared_ptr<File>> spoilt_;
};

}  // namespace

JobResult run_job(const Job& job, const JobOptions& options) { return JobRunner{job, options}.run(); }

}  // namespace s360::host
