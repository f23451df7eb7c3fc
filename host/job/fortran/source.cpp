#include "host/job/fortran/source.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "asm/input/deck.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"
#include "host/job/fortran/statements.hpp"

namespace s360::host::fortran {
namespace {

using assembler::capital;
using assembler::is_one_of;
using Severity = Diagnostic::Severity;

// A tab in the label field leads to column 7, or to column 6 if a continuation's digit follows.
std::string without_label_tab(std::string line) {
  const auto tab = line.find('\t');
  if (tab > statement_column || line.find_first_not_of(" 0123456789") != tab) return line;
  const bool continues =
      line.find_first_not_of(' ') == tab && tab + 1 < line.size() && is_one_of(line[tab + 1], "123456789");
  const std::size_t column = continues ? statement_column - 1 : statement_column;
  return line.replace(tab, 1, column - std::min(tab, column), ' ');
}

assembler::Deck read_lines(std::string_view content) {
  std::string typed = to_utf8(content);
  const auto lines = is_one_of('\t', typed) ? split_lines(typed) : std::vector<std::string>{};
  typed.clear();
  for (const auto& line : lines) typed += without_label_tab(line) + '\n';
  auto deck = assembler::read_deck(lines.size() > 1 ? typed : content);
  const auto first =
      std::find_if(deck.lines.begin(), deck.lines.end(), [](const auto& line) { return !line.empty(); });
  // The first card of a job under OS, WATFIV or DOS's spooler.
  if (first != deck.lines.end() &&
      (first->starts_with("//") || first->starts_with("$JOB") || first->starts_with("* $$")))
    assembler::unwrap_job(deck);
  return deck;
}

std::string_view before_sequence(std::string_view card) {
  return trim_right(card.substr(0, sequence_column));
}
bool is_blank(std::string_view card) { return before_sequence(card).empty(); }
bool has_label_field(std::string_view card) {
  return card.substr(0, statement_column - 1).find_first_not_of(" 0123456789") == std::string_view::npos;
}
bool is_continuation(std::string_view card) {
  return card.size() >= statement_column && !is_one_of(card[statement_column - 1], " 0") &&
         has_label_field(card);
}
bool is_comment(std::string_view card) {
  return is_blank(card) || is_one_of(card[0], "Cc*") ||
         (trim(card).starts_with('!') && !is_continuation(card));
}
std::string_view statement_field(std::string_view card) {
  return before_sequence(card).substr(std::min(statement_column, before_sequence(card).size()));
}
bool is_end(std::string_view card) {
  std::string text = upper(statement_field(card));
  std::erase(text, ' ');
  return text == "END" && has_label_field(card) && !is_continuation(card);
}
bool begins_statement(std::string_view card) {
  return has_label_field(card) && !is_continuation(card) &&
         looks_like_statement(upper(trim(statement_field(card))));
}

// The length of the Hollerith constant whose H follows `before`, or 0 if that H is a letter like any other.
std::size_t hollerith_length(std::string_view before) {
  const std::size_t digits = before.find_last_not_of("0123456789") + 1;
  if (digits == 0 || digits == before.size() || before.size() - digits > 3) return 0;
  // A star may repeat a constant in a list, but that of REAL*8 H does not.
  const bool repeated = before[digits - 1] == '*' && std::count(before.begin(), before.end(), '/') % 2 == 1;
  const bool fits = before.starts_with("FORMAT(") || is_one_of(before[digits - 1], "(,/='") || repeated;
  return fits ? std::stoul(std::string{before.substr(digits)}) : 0;
}

// Whether an apostrophe after `before` is that of direct access, as in READ(9'N).
bool marks_record_number(std::string_view before) {
  const auto has = [&](std::string_view word) { return before.find(word) != std::string_view::npos; };
  return (has("READ(") || has("WRITE(") || has("FIND(")) && assembler::is_alphanumeric(before.back());
}

// Puts a statement's cards into capitals, but for its literals, and returns its text.
std::string capitalise(std::span<Card> cards) {
  std::string text;
  bool quoted = false;
  std::size_t hollerith = 0;
  for (Card& card : cards) {
    card.text.resize(std::max(card.text.size(), sequence_column), ' ');
    for (char& c : std::span{card.text}.subspan(statement_column, sequence_column - statement_column)) {
      if (hollerith > 0 || quoted) {
        quoted = quoted && c != '\'';
        hollerith -= hollerith > 0 ? 1 : 0;
      } else if (c != ' ') {
        c = capital(c);
        quoted = c == '\'' && !marks_record_number(text);
        hollerith = c == 'H' ? hollerith_length(text) : 0;
        text += hollerith > 0 ? '\'' : c;
      }
    }
  }
  return text;
}

class Reader {
 public:
  explicit Reader(Source& source) : source_(&source) {
    for (const auto& line : source.file.lines) lines_.push_back(utf8_to_latin1(line));
  }

  void read() {
    std::size_t next = 0;
    do next = read_unit(next);
    while (begins_unit(next));
    take_data(next);
    name_free_form();
  }

 private:
  [[nodiscard]] std::size_t skip_comments(std::size_t index) const {
    while (index < lines_.size() && is_comment(lines_[index])) ++index;
    return index;
  }
  [[nodiscard]] bool begins_unit(std::size_t index) const {
    index = skip_comments(index);
    if (index == lines_.size() || !has_label_field(lines_[index])) return false;
    std::string text = upper(statement_field(lines_[index]));
    std::erase(text, ' ');
    return is_subprogram(text) ||
           (begins_statement(lines_[index]) &&
            std::any_of(lines_.begin() + static_cast<std::ptrdiff_t>(index), lines_.end(), is_end));
  }

  void report(Severity severity, std::size_t index, std::size_t column, std::string message) {
    constexpr std::size_t most = 20;
    if (source_->diagnostics.size() < most || (severity == Severity::error && !std::exchange(failed_, true)))
      source_->diagnostics.push_back(source_->diagnostic(severity, static_cast<int>(index + 1),
                                                         static_cast<int>(column + 1), std::move(message)));
  }

  void add_card(std::size_t index) {
    constexpr std::size_t card_width = 80;
    const std::string& line = lines_[index];
    source_->cards.push_back({static_cast<int>(index + 1), line.substr(0, card_width)});
    if (is_comment(line)) {
      source_->cards.back().text[0] = 'C';
    } else if (!has_label_field(line)) {
      report(Severity::error, index, line.find_first_not_of(" 0123456789"),
             "a statement begins in column 7; columns 1 to 5 hold only its number");
    } else if (line.find_first_of("(),=+'", sequence_column) != std::string::npos) {
      report(Severity::warning, index, sequence_column,
             "a statement ends at column 72, so the rest of this line is ignored");
    }
  }

  // The compilers take no blank card, and no comment among continuations.
  std::size_t read_unit(std::size_t index) {
    Unit unit;
    for (; index < lines_.size() && (unit.empty() || unit.back().text != "END"); ++index) {
      if (is_blank(lines_[index])) continue;
      add_card(index);
      if (is_comment(lines_[index])) continue;
      auto& cards = source_->cards;
      const std::size_t first = cards.size() - 1;
      for (std::size_t next = 0; (next = skip_comments(index + 1)) < lines_.size() &&
                                 is_continuation(lines_[next]) && !is_end(lines_[index]);)
        add_card(index = next);
      unit.push_back({cards[first].line, cards.back().line, capitalise(std::span{cards}.subspan(first))});
    }
    if (unit.empty()) throw Error("there are no statements to compile");
    if (unit.back().text != "END") {
      report(Severity::warning, static_cast<std::size_t>(unit.back().last_line - 1), 0,
             "the source stops here, with no END statement");
      source_->cards.push_back({unit.back().last_line, "      END"});
    }
    source_->units.push_back(std::move(unit));
    return index;
  }

  // One message, where most lines would each get their own.
  void name_free_form() {
    const auto& cards = source_->cards;
    const auto misplaced = [](const Card& card) {
      return !is_comment(card.text) && !has_label_field(card.text);
    };
    const auto strays = std::count_if(cards.begin(), cards.end(), misplaced);
    const auto comments =
        std::count_if(cards.begin(), cards.end(), [](const Card& card) { return is_comment(card.text); });
    if (strays < 3 || 2 * strays <= std::ssize(cards) - comments) return;
    source_->diagnostics = {source_->diagnostic(
        Severity::error, std::find_if(cards.begin(), cards.end(), misplaced)->line, 1,
        "this is the free form of Fortran 90, or has lost its columns; in FORTRAN IV a statement begins in "
        "column 7")};
  }

  void take_data(std::size_t index) {
    constexpr auto separators = std::to_array<std::string_view>({"/*", "//", "$DATA", "$ENTRY", "$STOP"});
    const auto separates = [&](std::size_t at) {
      return std::any_of(separators.begin(), separators.end(),
                         [&](auto mark) { return lines_[at].starts_with(mark); });
    };
    const auto remarks = [&](const std::string& line) {
      return is_blank(line) || (is_comment(line) && line.substr(1, 1).find_first_not_of(" *-") != 0);
    };
    const auto& lines = source_->file.lines;
    std::size_t end = lines.size();
    while (index < end && separates(index)) ++index;
    while (index < end && (lines[end - 1].empty() || separates(end - 1))) --end;
    const auto cards = std::span{lines}.subspan(index, end - index);
    if (!std::all_of(cards.begin(), cards.end(), remarks))
      source_->data.push_back({"SYSIN", {cards.begin(), cards.end()}});
  }

  Source* source_;
  std::vector<std::string> lines_;  // Latin-1
  bool failed_ = false;
};

bool is_assembler_statement(std::string_view card) {
  const auto fields = assembler::split_card(card);
  return assembler::find_operation(fields.operation).has_value() && fields.operation != "ENTRY";
}

}  // namespace

Diagnostic Source::diagnostic(Severity severity, int line, int column, std::string message) const {
  const auto index = static_cast<std::size_t>(line - 1);
  return {severity, file.name,          line,
          column,   std::move(message), index < file.lines.size() ? file.lines[index] : ""};
}

bool is_fortran(std::string_view content, std::string_view name) {
  constexpr std::size_t enough = 32'000;  // whole cards, and whole characters of UTF-16
  constexpr int decisive = 20;
  std::vector<std::string> lines;
  try {
    lines = read_lines(content.substr(0, enough)).lines;
  } catch (const Error&) {
    return false;
  }
  int statements = 0;
  int instructions = 0;
  int strays = 0;
  bool continued = false;  // as an assembler statement is, whose KEY=1 would pass for an assignment
  for (const auto& line : lines) {
    const bool marked = line.size() >= sequence_column && line[sequence_column - 1] != ' ';
    if (std::exchange(continued, marked) && line.find_first_not_of(' ') == 15) continue;
    if (is_end(line) || std::max(statements, instructions) == decisive) break;
    if (is_comment(line) || (is_continuation(line) && statements > 0)) continue;
    if (begins_statement(line)) {
      ++statements;
    } else if (is_assembler_statement(line)) {
      ++instructions;
    } else if (!has_label_field(line)) {
      ++strays;
    }
  }
  const std::string extension = lower(name.substr(std::min(name.rfind('.'), name.size()))) + ' ';
  const bool named_so = extension.size() > 2 && std::string_view{".f .for .ftn .f66 .f77 .f90 "}.find(
                                                    extension) != std::string_view::npos;
  // A job's printout has some lines that pass for statements, among many that no card could hold.
  const bool printout = strays >= decisive && strays > 2 * statements;
  return (statements > instructions && !printout) || (named_so && instructions <= 1);
}

Source read_source(std::string_view content, std::string name) {
  auto deck = read_lines(content);
  Source source{.file = {std::move(name), std::move(deck.lines)}, .data = std::move(deck.data)};
  Reader{source}.read();
  return source;
}

}  // namespace s360::host::fortran
