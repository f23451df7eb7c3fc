#include "host/grade/marking.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <new>
#include <vector>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

constexpr std::size_t spare_output = 1 << 20;
constexpr std::uint64_t steps_between_looks = 256;

std::vector<std::string> lines_to_compare(std::string text, bool exact) {
  if (!exact) std::erase(text, '\f');
  std::vector<std::string> lines = split_lines(text);
  if (exact) return lines;
  for (auto& line : lines) line = std::string{trim(line)};
  while (!lines.empty() && lines.back().empty()) lines.pop_back();
  return lines;
}

std::string in_quotes(std::string_view line) {
  constexpr int most = 60;
  std::string text;
  for (int n = 0; n < most && !line.empty(); ++n) {
    const char32_t character = take_character(line);
    append_utf8(text, character < U' ' ? U'?' : character);
  }
  return fmt::format("\"{}{}\"", text, line.empty() ? "" : "...");
}

Mark compare_output(const std::string& right, const std::string& page, bool exact) {
  const auto expected = lines_to_compare(right, exact);
  const auto printed = lines_to_compare(page, exact);
  const auto [a, b] = std::mismatch(expected.begin(), expected.end(), printed.begin(), printed.end());
  if (a == expected.end() && b == printed.end()) return {.passed = true};
  Mark mark{.line = static_cast<std::size_t>(a - expected.begin()) + 1};
  if (a != expected.end()) mark.expected = *a;
  if (b != printed.end()) mark.printed = *b;
  mark.reason =
      fmt::format("line {} is {}, and should {}", *mark.line, mark.printed ? in_quotes(*b) : "missing",
                  mark.expected ? "be " + in_quotes(*a) : "not be there");
  return mark;
}

std::string position_of(const std::string& file, int line) {
  return line == 0 ? "" : fmt::format(" at {}:{}", std::filesystem::path{file}.filename().string(), line);
}

std::string statement_at(const Process& process, Address address) {
  const Image::Line* line = process.image().line_at(address);
  return line == nullptr ? "" : position_of(line->file->name, line->statement->line);
}

// One budget serves all the processes of a case. Throws Error when it is spent, or at an abnormal end.
class Invigilator {
 public:
  explicit Invigilator(const Rules& rules) : rules_(rules) {}

  Outcome operator()(Process& process) {
    Outcome outcome;
    while (outcome.running()) {
      if (steps_ >= rules_.max_steps) stop(process, fmt::format("{} instructions", rules_.max_steps));
      if (std::chrono::steady_clock::now() - start_ > rules_.time)
        stop(process, fmt::format("{} seconds", rules_.time.count()));
      const std::uint64_t before = process.steps();
      outcome = process.run(std::min(steps_between_looks, rules_.max_steps - steps_));
      steps_ += process.steps() - before;
    }
    if (outcome.abnormal())
      throw Error(fmt::format("abnormal end {}{}: {}", outcome.code,
                              statement_at(process, outcome.stop.address), outcome.meaning));
    return outcome;
  }

 private:
  [[noreturn]] static void stop(const Process& process, const std::string& limit) {
    throw Error(fmt::format("still running{} after the limit of {}",
                            statement_at(process, process.cpu().address), limit));
  }

  Rules rules_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::uint64_t steps_ = 0;
};

}  // namespace

Mark mark_case(const Case& given, const Rules& rules, const Attempt& attempt) {
  std::string page;
  const std::size_t most = (2 * given.output.size()) + spare_output;
  const std::vector<std::string> cards = split_lines(given.input);
  std::size_t next = 0;
  Devices devices;
  devices.print = [&](std::string_view text) {
    if (page.size() > most) throw Error(fmt::format("printed more than the limit of {} bytes", most));
    append_printed(page, text);
  };
  devices.read_card = [&] { return next < cards.size() ? std::optional{cards[next++]} : std::nullopt; };
  devices.allocations = std::make_shared<Allocations>();
  for (const char* name : {"SYSIN", "FT05F001"}) {
    if (given.has_input)
      (*devices.allocations)[name] = {.parts = {{share({File::Kind::standard})}}, .input_only = true};
  }

  std::string fault;
  try {
    attempt(std::move(devices), Invigilator{rules});
  } catch (const Error& error) {
    fault = refusal_of(error).reason;
  } catch (const std::bad_alloc&) {
    fault = "ran out of memory";
  }
  Mark mark = compare_output(given.output, page, rules.exact);
  if (fault.empty()) return mark;
  mark.passed = false;
  // A missing line is only what the fault led to.
  mark.reason = mark.printed ? fmt::format("{}; {}", mark.reason, fault) : fault;
  return mark;
}

Mark refusal_of(const Error& error) {
  if (const auto* assembly = dynamic_cast<const AssemblyError*>(&error)) {
    for (const Diagnostic& diagnostic : assembly->diagnostics()) {
      if (diagnostic.severity == Diagnostic::Severity::error)
        return {.reason = fmt::format("does not assemble{}: {}",
                                      position_of(diagnostic.file, diagnostic.line), diagnostic.message)};
    }
  }
  const std::string_view message = error.what();
  return {.reason = std::string{message.substr(0, message.find('\n'))}};
}

}  // namespace s360::host
