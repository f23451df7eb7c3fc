#include "tools/cli/profile_report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "asm/text/text.hpp"
#include "host/abend/fortran.hpp"
#include "tools/cli/source_view.hpp"

namespace s360::cli {
namespace {

using host::Address;
using host::Image;

// A FORTRAN statement is given all the instructions that it took, and a macro's are listed below it.
bool is_expansion(const Image::Line& line) { return line.statement->generated && !line.statement->compiled; }

class Report {
 public:
  Report(const host::Profile& profile, const host::Process& process)
      : profile_(profile), process_(process), image_(process.image()) {}

  std::string text() && {
    text_ = fmt::format("{:>12} {:>6} {:>6}  {}\n", "count", "share", "line", "statement");
    list_files();
    // FORTRAN's library is left to the totals, unless it is all that there is.
    const auto in_library = [&](const auto& each) { return host::in_fortran_library(image_, each.address); };
    const bool only_library = std::all_of(image_.sections.begin(), image_.sections.end(), in_library);
    for (const auto& section : image_.sections) {
      if (only_library || !in_library(section)) list_without_source(section);
    }
    text_ += "\n";
    for (const auto& section : image_.sections) {
      if (const auto total = total_of(section); total > 0)
        row(total, "", section.name.empty() ? "private code" : section.name);
    }
    if (profile_.outside() > 0) row(profile_.outside(), "", "outside the program");
    row(process_.steps(), "", "instructions in all");
    return std::move(text_);
  }

 private:
  using LinesOfFile = std::map<int, std::vector<const Image::Line*>>;

  void row(std::optional<std::uint64_t> count, std::string_view place, std::string_view statement) {
    const double share =
        100.0 * static_cast<double>(count.value_or(0)) / static_cast<double>(process_.steps());
    text_ += trim_right(fmt::format("{:>12} {:>6} {:>6}  {}", count ? std::to_string(*count) : "",
                                    count > 0U ? fmt::format("{:.1f}%", share) : "", place, statement));
    text_ += "\n";
  }

  [[nodiscard]] std::uint64_t total_of(const Image::Section& section) const {
    std::uint64_t total = 0;
    for (Address offset = 0; offset < section.length; offset += 2)
      total += profile_.at(section.address + offset);
    return total;
  }

  void list_files() {
    // A call of a library routine alone has nothing else to show.
    const bool only_library = std::all_of(image_.sections.begin(), image_.sections.end(),
                                          [](const auto& s) { return s.from_library || s.common; });
    std::vector<const assembler::SourceFile*> order;
    std::map<const assembler::SourceFile*, LinesOfFile> files;
    for (const auto& line : image_.lines) {
      if (!line.statement->instruction || (line.from_library && !only_library)) continue;
      if (!files.contains(line.file)) order.push_back(line.file);
      files[line.file][line.statement->line].push_back(&line);
    }
    for (const auto* file : order) list_file(*file, files[file]);
  }

  void list_file(const assembler::SourceFile& file, LinesOfFile& lines) {
    text_ += fmt::format("{}:\n", file.name);
    for (int number = 1; number <= static_cast<int>(file.lines.size()); ++number) {
      std::optional<std::uint64_t> written;
      for (const auto* line : lines[number]) {
        if (!is_expansion(*line)) written = written.value_or(0) + profile_.at(line->address);
      }
      row(written, std::to_string(number), card_of(file, number));
      for (const auto* line : lines[number]) {
        if (is_expansion(*line)) row(profile_.at(line->address), "+", line->statement->text);
      }
    }
  }

  // An object deck has no statements, so what ran is disassembled.
  void list_without_source(const Image::Section& section) {
    for (Address at = section.address; at < section.address + section.length; at += 2) {
      if (profile_.at(at) == 0) continue;
      const auto* line = image_.line_at(at);
      if (line != nullptr && line->statement->instruction) continue;
      row(profile_.at(at), fmt::format("{:06X}", at),
          compact_statement(image_, process_.cpu(), at).substr(1));
    }
  }

  const host::Profile& profile_;
  const host::Process& process_;
  const Image& image_;
  std::string text_;
};

}  // namespace

std::string profile_report(const host::Profile& profile, const host::Process& process) {
  return Report{profile, process}.text();
}

}  // namespace s360::cli
