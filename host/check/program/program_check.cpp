#include "host/check/program/program_check.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <utility>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/check/report/report.hpp"

namespace s360::host {
namespace {

namespace fs = std::filesystem;

// gfortran's name for a FORTRAN unit; and for any other, one that is safe in a folder.
std::string copy_name(const std::string& dd_name) {
  const std::string name = dd_name.substr(dd_name.rfind('.') + 1);
  if (name.size() == 8 && name.starts_with("FT") && name.ends_with("F001") &&
      name.find_first_not_of("0123456789", 2) == 4)
    return fmt::format("fort.{}", std::stoi(name.substr(2, 2)));
  std::string safe = "dd-" + dd_name;
  std::replace(safe.begin(), safe.end(), '/', '-');
  return safe;
}

// Sixteen bytes to a line.
PrintedComparison compare_bytes(std::string_view original, std::string_view port) {
  static constexpr std::size_t width = 16;
  const auto row = [](std::string_view bytes, std::size_t at) -> std::optional<std::string> {
    if (at >= bytes.size()) return std::nullopt;
    return to_hex({reinterpret_cast<const std::uint8_t*>(&bytes[at]), std::min(width, bytes.size() - at)});
  };
  PrintedComparison tally;
  for (std::size_t at = 0; at < std::max(original.size(), port.size()); at += width) {
    ++tally.lines;
    const auto wanted = original.substr(std::min(at, original.size()), width);
    const auto got = port.substr(std::min(at, port.size()), width);
    if (wanted == got) {
      ++tally.agree;
    } else if (!tally.first_difference) {
      const auto same = static_cast<std::size_t>(
          std::mismatch(wanted.begin(), wanted.end(), got.begin(), got.end()).first - wanted.begin());
      tally.first_difference = {tally.lines, row(original, at), row(port, at), 2 * same,
                                fmt::format("The bytes differ at offset {}.", at + same)};
    }
  }
  return tally;
}

void compare_file(const SharedFile& file, const fs::path& folder, const Tolerance& tolerance,
                  ProgramReport& report) {
  if (!file.path.empty()) {
    if (file.written)
      report.notes.push_back(fmt::format("What was written to the library {} was not compared.", file.name));
    return;
  }
  const fs::path copy = folder / copy_name(file.name);
  const std::string left = fs::is_regular_file(copy) ? read_file(copy, File::size_limit) : "";
  if (!file.written && left == file.before.value_or("")) return;
  if (file.written && !fs::exists(copy))
    report.notes.push_back(
        fmt::format("The port did not write the file that the variable DD_{} names.", file.name));
  const std::string wanted = file.written ? file.after : file.before.value_or("");
  report.outputs.push_back({file.name, file.text ? compare_printed(to_utf8(wanted), to_utf8(left), tolerance)
                                                 : compare_bytes(wanted, left)});
}

}  // namespace

ProgramCheck::ProgramCheck(ProgramCheckOptions options)
    : options_(std::move(options)), language_(language_of(options_.port)) {
  refuse_if_senseless(options_.tolerance);
  if (options_.port.empty()) return;
  std::error_code ignored;
  const bool exists = fs::is_regular_file(options_.port, ignored);
  if (options_.port.ends_with(".so") || (!exists && options_.port.find(':') != std::string::npos))
    throw Error(fmt::format("{} is a routine's port, so --entry is required", options_.port));
  if (!exists) throw Error(fmt::format("cannot read the port {}: there is no such file", options_.port));
  if (language_ != Language::none && language_ != Language::python)
    compiled_.emplace(options_.port, CompiledPort::Kind::program);
}

HostCommand ProgramCheck::command_for(const OriginalRun& original, const fs::path& folder) const {
  HostCommand command{.input = folder / "input", .patience = options_.patience};
  write_file(command.input, original.cards);
  if (options_.port.empty()) {
    command.words = {"/bin/sh", "-c", options_.command, "sh"};
  } else {
    if (language_ == Language::python) command.words = words_of_variable("PYTHON", "python3");
    command.words.push_back(compiled_ ? compiled_->path() : fs::absolute(options_.port).string());
  }
  if (!original.parm.empty()) command.words.push_back(original.parm);
  command.variables = {"PYTHONUNBUFFERED=1", "PYTHONDONTWRITEBYTECODE=1",
                       "GFORTRAN_UNBUFFERED_PRECONNECTED=y"};
  // gfortran finds a unit that was never opened in the working folder, and leaves its work files there.
  if (language_ == Language::fixed_form && original.files.empty()) command.folder = folder;

  for (const auto& file : original.files) {
    const fs::path copy = folder / copy_name(file.name);
    if (file.before) write_file(copy, *file.before);
    if (std::error_code ignored; !file.path.empty()) fs::create_symlink(file.path, copy, ignored);
    command.variables.push_back(fmt::format("DD_{}={}", file.name.substr(file.name.rfind('.') + 1),
                                            file.path.empty() ? copy.string() : file.path));
    if ((file.name == "SYSIN" || file.name == "FT05F001") && file.before) command.input = copy;
    if (copy.filename() == "fort.6" && file.path.empty())
      command.variables.emplace_back("GFORTRAN_STDOUT_UNIT=32767");
    if (compiled_ && copy.stem() == "fort") command.folder = folder;
  }
  return command;
}

void ProgramCheck::judge_ending(const OriginalRun& original, const Finished& port,
                                ProgramReport& report) const {
  const auto fail = [&](Verdict verdict, std::string reason) {
    report.verdict = verdict;
    report.reason = std::move(reason);
  };
  if (port.cut == Finished::Cut::stopped) return fail(Verdict::interrupted, "");
  if (port.cut == Finished::Cut::silent) {
    return fail(Verdict::port_hung, fmt::format("The port printed nothing for {} seconds (--patience).\n",
                                                static_cast<double>(options_.patience.count()) / 1000));
  }
  if (port.cut == Finished::Cut::too_long)
    return fail(Verdict::port_hung,
                fmt::format("The port printed more than {} MiB.\n", Finished::most_output >> 20));
  if (WIFEXITED(port.status)) report.exit_status = WEXITSTATUS(port.status);
  // An exit status has eight bits.
  if (report.exit_status == (original.return_code & 0xFF)) return;
  const std::string ending = fmt::format("The original returned {}, and the port {}.", original.return_code,
                                         how_it_ended(port.status));
  if (report.exit_status != 0) return fail(Verdict::port_crashed, ending + "\n");
  if (options_.compare_return_code) return fail(Verdict::differs, ending + "\n");
  report.notes.push_back(ending + " That counts only with --compare R15.");
}

ProgramReport ProgramCheck::against(const OriginalRun& original, const std::atomic<bool>* stop) const {
  if (original.abend) return {.verdict = Verdict::guest_ended_abnormally, .reason = *original.abend};
  const TemporaryFolder folder;
  HostCommand command = command_for(original, folder.path());
  command.stop = stop;
  const auto port = run_command(command);
  if (!port) {
    throw Error(fmt::format("cannot run {} as a program; to check one routine, name it with --entry",
                            language_ == Language::python ? command.words[0] : options_.port));
  }

  ProgramReport report;
  std::string printed = to_utf8(port->output);
  if (options_.carriage_control || language_ == Language::fixed_form)
    printed = obey_carriage_control(printed);
  report.outputs.push_back({"", compare_printed(original.printed, printed, options_.tolerance)});
  for (const auto& file : original.files) compare_file(file, folder.path(), options_.tolerance, report);

  const auto any = [&](auto holds) {
    return std::any_of(report.outputs.begin(), report.outputs.end(), holds);
  };
  if (any([](const auto& output) { return output.comparison.first_difference.has_value(); })) {
    report.verdict = Verdict::differs;
  } else if (!options_.compare_return_code &&
             !any([](const auto& output) { return output.comparison.lines > 0; })) {
    report.verdict = Verdict::nothing_compared;
  }
  judge_ending(original, *port, report);
  return report;
}

}  // namespace s360::host
