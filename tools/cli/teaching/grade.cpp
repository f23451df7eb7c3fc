// `s360 grade`.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/grade/folders.hpp"
#include "host/job/runner.hpp"
#include "host/sweep/csv.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/teaching/columns.hpp"

namespace s360::cli {
namespace {

struct Graded {
  std::string name;
  std::vector<host::Mark> marks;  // one for each case

  [[nodiscard]] std::size_t passed() const {
    return static_cast<std::size_t>(
        std::count_if(marks.begin(), marks.end(), [](const host::Mark& mark) { return mark.passed; }));
  }
};

using Cases = std::vector<host::Case>;

std::string first_fault(const Graded& graded, const Cases& cases) {
  for (std::size_t n = 0; n < cases.size(); ++n) {
    if (!graded.marks[n].passed) return fmt::format("{}: {}", cases[n].name, graded.marks[n].reason);
  }
  return {};
}

// Names and messages are the students', and must not drive the terminal.
std::string harmless(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const char32_t character = take_character(text);
    append_utf8(result, character < U' ' || (character >= 0x7F && character < 0xA0) ? U'?' : character);
  }
  return result;
}

std::string marks_table(const std::vector<Graded>& all, const Cases& cases) {
  Rows rows{{"submission", "passed", "first fault"}};
  for (const auto& graded : all)
    rows.push_back({harmless(graded.name), fmt::format("{} of {}", graded.passed(), cases.size()),
                    harmless(first_fault(graded, cases))});
  return in_columns(rows, "");
}

std::string marks_csv(const std::vector<Graded>& all, const Cases& cases) {
  std::string text = "submission,passed,cases";
  for (const auto& each : cases) host::append_csv_text(text += ',', each.name);
  text += ",first fault\n";
  for (const auto& graded : all) {
    host::append_csv_text(text, graded.name);
    text += fmt::format(",{},{}", graded.passed(), cases.size());
    for (const auto& mark : graded.marks) text += mark.passed ? ",1" : ",0";
    host::append_csv_text(text += ',', first_fault(graded, cases));
    text += '\n';
  }
  return text;
}

Json marks_json(const std::vector<Graded>& all, const Cases& cases) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  Json list = Json::array();
  for (const auto& graded : all) {
    Json marks = Json::array();
    for (std::size_t n = 0; n < cases.size(); ++n) {
      const host::Mark& mark = graded.marks[n];
      marks.push_back({{"name", cases[n].name},
                       {"passed", mark.passed},
                       {"reason", mark.passed ? Json() : Json(mark.reason)},
                       {"line", or_null(mark.line)},
                       {"expected", or_null(mark.expected)},
                       {"printed", or_null(mark.printed)}});
    }
    list.push_back({{"file", graded.name}, {"passed", graded.passed()}, {"cases", marks}});
  }
  return {{"cases", cases.size()}, {"submissions", list}};
}

struct GradeOptions {
  std::string folder;
  std::vector<std::string> paths;
  std::vector<std::string> shared_files;
  std::vector<std::string> data_sets;
  SourceOptions source;
  LinkerOptions linker;
  host::Rules rules;
  double seconds = rules.time.count();
  bool csv = false;
  bool json = false;
};

class Grader {
 public:
  explicit Grader(const GradeOptions& options)
      : rules_(options.rules),
        source_(options.source.assembly_options(Architecture::s370)),
        linker_(options.linker.open()),
        fortran_(options.linker.fortran_options(linker_)),
        shared_(assemble_files(options.shared_files, {source_, fortran_})) {
    if (!(options.seconds > 0)) throw Error("--timeout takes a number of seconds above 0");
    rules_.time = std::chrono::duration<double>{options.seconds};
    for (const auto& text : options.data_sets) {
      const auto equals = text.find('=');
      if (equals == std::string::npos) throw Error(fmt::format("--dd takes NAME=PATH, not \"{}\"", text));
      data_sets_[upper(text.substr(0, equals))] = read_file(text.substr(equals + 1));
    }
  }

  [[nodiscard]] Graded grade(const host::Submission& submission, const Cases& cases) const {
    Graded graded{submission.name};
    try {
      const host::Attempt attempt = prepare(submission);
      for (const auto& each : cases) graded.marks.push_back(host::mark_case(each, rules_, attempt));
    } catch (const Error& error) {
      graded.marks.assign(cases.size(), host::refusal_of(error));
    }
    return graded;
  }

 private:
  [[nodiscard]] host::Attempt prepare(const host::Submission& submission) const {
    if (submission.files.empty()) throw Error("there is no program in it");
    host::JobOptions options{source_, linker_, {.architecture = source_.architecture, .clock = Clock::steps}};
    options.machine.max_steps = std::max(options.machine.max_steps, rules_.max_steps);
    options.files = shared_;
    if (!submission.members.empty()) options.assembly.include_folders.emplace_back(submission.members);
    std::optional<host::Job> job;
    for (const auto& file : submission.files) {
      const std::string content = read_file(file);
      if (!job && source_.system != System::assist && host::begins_with_job_control(content))
        job = host::runnable_job(file, content, options);
      if (job && job->file == file) continue;
      auto output = host::Translators{options.assembly, fortran_}.translate(content, file);
      if (output.failed()) throw AssemblyError(output.diagnostics);
      options.files.emplace_back(std::make_shared<const assembler::Output>(std::move(output)));
    }
    const auto image = job ? nullptr : host::link_image(options.files, {}, host::Image::load_origin, linker_);
    if (image && image->bytes.empty()) throw Error("it assembles to no code");
    return [this, options, job, image](host::Devices devices, const host::RunProcess& finish) mutable {
      for (const auto& [name, content] : data_sets_)
        (*devices.allocations)[name] = {.parts = {{host::share({host::File::Kind::text, content})}},
                                        .input_only = true};
      options.devices = std::move(devices);
      options.run = finish;
      job ? void(host::run_job(*job, options))
          : void(host::run_step(image, image->start, "", options.devices, options.machine, finish));
    };
  }

  host::Rules rules_;
  AssemblyOptions source_;
  host::LinkOptions linker_;
  host::fortran::Options fortran_;
  std::vector<Assembly> shared_;
  std::map<std::string, std::string> data_sets_;
};

Status grade_all(const GradeOptions& options) {
  if (options.csv && options.json) throw Error("give --csv or --json, not both");
  const Cases cases = host::read_cases(options.folder);
  const Grader grader{options};
  std::vector<Graded> all;
  for (const auto& submission : host::find_submissions(options.paths))
    all.push_back(grader.grade(submission, cases));
  options.json ? print_json(marks_json(all, cases))
               : fmt::print("{}", options.csv ? marks_csv(all, cases) : marks_table(all, cases));
  const bool perfect = std::all_of(all.begin(), all.end(),
                                   [&](const Graded& graded) { return graded.passed() == cases.size(); });
  return perfect ? Status::success : Status::no;
}

}  // namespace

void add_grade(Command& s360) {
  Command& command = s360.subcommand("grade", "Mark submissions against an exercise's cases");
  auto& options = command.keep<GradeOptions>();
  command.positional("DIR", options.folder,
                     "The cases: NAME.in has the cards, and NAME.out the right output");
  command.positional("FILE", options.paths, "A submission, or a folder of them");
  command.flag("--exact", options.rules.exact, "Blanks at either end of a line count too");
  command.option({"--max-steps", "N", "The most instructions in one case (10000000)"},
                 options.rules.max_steps);
  command.option({"--timeout", "SECONDS", "The most time for one case (10)"}, options.seconds);
  command.option(
      {"--with", "FILE", "Link this before every submission, such as a main program that calls it"},
      options.shared_files);
  command.option({"--dd", "NAME=PATH", "A text file that every submission may read"}, options.data_sets);
  options.source.declare(command);
  options.source.declare_system(command);
  options.linker.declare(command);
  command.flag("--csv", options.csv, "Print the marks as CSV");
  command.json_flag(options.json);
  command.example("s360 grade cases submissions --csv > marks.csv");
  command.action([&] { return grade_all(options); });
}

}  // namespace s360::cli
