#include "asm/syntax/diagnostics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>

#include "asm/syntax/limits.hpp"
#include "asm/text/text.hpp"

namespace s360 {
namespace assembler {
namespace {

constexpr std::size_t longest_shown = 400;  // of a card or a message
constexpr std::size_t calls_shown = 4;      // at each end of a long chain

// Control characters in a user's text must not reach the terminal.
std::string printable(std::string_view text) {
  std::string result;
  for (std::size_t count = 0; !text.empty() && count < longest_shown; ++count) {
    const auto character = take_character(text);
    append_utf8(result, character < ' ' || (character >= 0x7F && character < 0xA0) ? U'\uFFFD' : character);
  }
  return text.empty() ? result : result + "...";
}

}  // namespace

std::string_view severity_name(Severity severity) {
  constexpr std::array names{"note", "warning", "error"};
  return names[static_cast<std::size_t>(severity)];
}

Problem unsupported(std::string_view feature, std::size_t at) {
  return Problem{fmt::format("{} belongs to the High Level Assembler, and is not supported", feature), at};
}

Diagnostic Reporter::on_card(const SourceStatement& statement, int line, int column) const {
  const auto& file = (*files_)[statement.file];
  const auto index = static_cast<std::size_t>(line - 1);
  return {.file = file.name,
          .line = line,
          .column = column,
          .card = index < file.lines.size() ? printable(file.lines[index]) : ""};
}

Diagnostic Reporter::locate(const SourceStatement& statement, std::size_t at) const {
  if (statement.substituted) {
    auto column = std::max<std::size_t>(statement.label.size(), 8) + 1;
    if (at != at_operation) column = at == at_label ? 0 : statement.operands_in_text() + at;
    auto diagnostic = on_card(statement, statement.line, static_cast<int>(column) + 1);
    diagnostic.card = printable(latin1_to_utf8(statement.text()));
    return diagnostic;
  }
  if (at == at_label) return on_card(statement, statement.line, 1);
  if (at == at_operation) return on_card(statement, statement.line, statement.operation_column);
  SourceStatement::Continuation start{0, statement.line, statement.operand_column};
  for (const auto& continuation : statement.continuations) {
    if (continuation.offset <= at) start = continuation;
  }
  return on_card(statement, start.line, start.column + static_cast<int>(at - start.offset));
}

// A fault inside a macro is laid at the call that the user wrote, and the notes lead inward from there.
void Reporter::report(Severity severity, const Item& item, std::size_t at, const std::string& message) {
  if (severity != Severity::error && reports_.size() >= limits::diagnostics) return;
  std::vector<const Item*> chain;
  for (const Item* link = &item; link != nullptr; link = link->caller) chain.push_back(link);
  std::reverse(chain.begin(), chain.end());
  const auto place = [&](const Item* link) {
    return locate(*link->statement, link == &item ? at : at_operation);
  };

  auto diagnostic = place(chain.front());
  diagnostic.severity = severity;
  diagnostic.message = printable(latin1_to_utf8(message));
  for (std::size_t depth = 1; depth < chain.size(); ++depth) {
    if (depth > calls_shown && depth + calls_shown < chain.size()) continue;
    auto& note = diagnostic.notes.emplace_back(place(chain[depth]));
    note.severity = Severity::note;
    note.message = "in macro " + printable(latin1_to_utf8(chain[depth - 1]->statement->operation));
    if (depth > calls_shown) note.message += fmt::format(", {} calls deep", depth);
  }
  add({std::move(diagnostic), chain.front()->statement->order, item.number});
}

void Reporter::report_card(Severity severity, const SourceStatement& statement, int line, int column,
                           const std::string& message) {
  if (severity != Severity::error && reports_.size() >= limits::diagnostics) return;
  auto diagnostic = on_card(statement, line, column);
  diagnostic.severity = severity;
  diagnostic.message = printable(latin1_to_utf8(message));
  add({std::move(diagnostic), statement.order});
}

void Reporter::error(const Item& item, const Problem& problem) {
  if (*problem.what() != '\0') report(Severity::error, item, problem.at, problem.what());
}

void Reporter::take_over(Reporter&& other) {
  for (auto& report : other.reports_) {
    if (report.diagnostic.severity == Severity::error || reports_.size() < limits::diagnostics)
      add(std::move(report));
  }
}

void Reporter::add(Report report) {
  const bool too_many = report.diagnostic.severity == Severity::error && ++errors_ > limits::diagnostics;
  if (too_many) {
    report.diagnostic.message =
        fmt::format("more errors than the limit of {}; giving up", limits::diagnostics);
  }
  reports_.push_back(std::move(report));
  if (too_many) throw Abandoned{};
}

std::vector<Diagnostic> Reporter::in_source_order() const {
  std::multimap<int, const Diagnostic*> sorted;
  for (const auto& report : reports_) sorted.emplace(report.order, &report.diagnostic);
  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(sorted.size());
  for (const auto& entry : sorted) diagnostics.push_back(*entry.second);
  return diagnostics;
}

}  // namespace assembler

namespace {

std::string describe(const Diagnostic& diagnostic, bool colour) {
  constexpr std::array colours{"1;36", "1;35", "1;31"};
  const auto paint = [&](std::string_view code, std::string_view text) {
    return colour ? fmt::format("\x1B[{}m{}\x1B[0m", code, text) : std::string{text};
  };
  const auto severity = static_cast<std::size_t>(diagnostic.severity);
  auto place = diagnostic.file + ":";
  if (diagnostic.line > 0) place += fmt::format("{}:{}:", diagnostic.line, diagnostic.column);
  auto text =
      fmt::format("{} {} {}\n", paint("1", place),
                  paint(colours[severity], fmt::format("{}:", assembler::severity_name(diagnostic.severity))),
                  diagnostic.message);
  if (diagnostic.card.empty()) return text;
  text += diagnostic.card + "\n";
  const auto indent = static_cast<std::size_t>(diagnostic.column - 1);
  if (indent <= assembler::longest_shown) text += std::string(indent, ' ') + paint("1;32", "^") + "\n";
  return text;
}

std::string describe_all(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const auto& diagnostic : diagnostics) text += to_string(diagnostic);
  return text;
}

}  // namespace

std::string to_string(const Diagnostic& diagnostic, bool colour) {
  auto text = describe(diagnostic, colour);
  for (const auto& note : diagnostic.notes) text += describe(note, colour);
  return text;
}

AssemblyError::AssemblyError(std::vector<Diagnostic> diagnostics)
    : Error(describe_all(diagnostics)),
      diagnostics_(std::make_shared<const std::vector<Diagnostic>>(std::move(diagnostics))) {}

}  // namespace s360
