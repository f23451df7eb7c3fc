#include "asm/input/cards.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/input/deck.hpp"
#include "asm/input/field_splitter.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// Whether what follows the continuation column could be an identification and sequence field.
bool is_sequence_field(std::string_view card, std::size_t from) {
  const auto field = card.substr(std::min(from, card.size()));
  const auto fits = [](char c) { return is_alphanumeric(c) || is_one_of(c, " .-"); };
  return card.size() <= card_width && std::all_of(field.begin(), field.end(), fits) &&
         (field.empty() || std::any_of(field.begin(), field.end(), is_digit) || upper(field) == field);
}

// A card that is numbered to its last column was not typed in an editor.
bool is_sequenced(std::string_view card) {
  return card.size() == card_width && !is_one_of(' ', card.substr(end_column)) &&
         std::all_of(card.end() - 3, card.end(), is_digit);
}

void mark_substitutes(std::string& operands) {
  for (auto at = operands.find(substitute_character); at != std::string::npos;
       at = operands.find(substitute_character, at + 2))
    operands.insert(at, 1, '&');
}

std::string_view columns_of(std::string_view card, std::size_t first, std::size_t last) {
  return card.substr(0, last).substr(std::min(first - 1, card.size()));
}

}  // namespace

SourceStatement split_card(std::string_view card) {
  SourceStatement statement;
  FieldSplitter{statement}.first_card(card.substr(0, end_column), 1);
  return statement;
}

bool was_punched(const SourceFile& file) {
  constexpr std::size_t sample = 200;
  std::size_t filled = 0;
  std::size_t numbered = 0;
  for (std::size_t index = 0; index < file.lines.size() && filled < sample; ++index) {
    const auto original = file.untidied.find(index);
    const auto line = trim_right(original == file.untidied.end() ? file.lines[index] : original->second);
    if (line.empty()) continue;
    ++filled;
    if (line.size() > card_width - 4 && is_digit(line.back()) &&
        is_sequence_field(utf8_to_latin1(line), end_column + 1))
      ++numbered;
  }
  return file.exact || 2 * numbered > filled;
}

// A longer line has been typed into the deck.
bool CardReader::is_punched(std::string_view card) const { return punched_ && card.size() <= card_width; }

void CardReader::warn(const SourceStatement& statement, std::size_t column, const std::string& message) {
  reporter_->report_card(Severity::warning, statement, statement.last_line, static_cast<int>(column),
                         message);
}

// What was punched in a string stays as it is.
std::string CardReader::take_card(bool in_string) {
  const auto& untidied = (*files_)[file_].untidied;
  const auto original = untidied.find(next_);
  auto card = utf8_to_latin1(lines()[next_++]);
  tidied_column_ = 0;
  if (original == untidied.end()) return card;
  auto kept = utf8_to_latin1(tidy_outside_strings(original->second, in_string));
  if (is_punched(kept)) return kept;
  const auto differs = std::mismatch(card.begin(), card.end(), kept.begin(), kept.end()).first;
  if (differs != card.end() && *differs != '\'')
    tidied_column_ = static_cast<std::size_t>(differs - card.begin()) + 1;
  return card;
}

void CardReader::check_tidying(const SourceStatement& statement) {
  if (tidied_column_ == 0 || statement.operation == "TITLE" || statement.operation == "MNOTE") return;
  const auto start = statement.continuations.empty()
                         ? SourceStatement::Continuation{0, statement.line, statement.operand_column}
                         : statement.continuations.back();
  const auto end = static_cast<std::size_t>(start.column) + statement.operands.size() - start.offset;
  if (start.line == statement.last_line && !statement.operands.empty() && tidied_column_ < end)
    warn(statement, tidied_column_,
         "this tab or typeset character is read as plain text, which changes the string");
}

// Whatever the next card is, it is part of the statement.
bool CardReader::is_continued_as_punched(const SourceStatement& statement) {
  const auto next = (*files_)[file_].exact ? next_ : next_filled_line();
  if (next >= lines().size()) return false;
  const std::string_view card = lines()[next];
  if (trim(columns_of(card, columns_.begin, columns_.resume - 1)).empty()) return true;
  // Nothing is lost by taking the next comment for itself.
  if (statement.is_comment() && is_comment_card(card)) return false;
  warn(statement, columns_.end + 1,
       fmt::format("column {} continues this statement, so the next card is read only from column {} on",
                   columns_.end + 1, columns_.resume));
  return true;
}

std::size_t CardReader::next_filled_line() const {
  auto index = next_;
  while (index < lines().size() && lines()[index].empty()) ++index;
  return index;
}

// On a real card, anything in column 72 continues the statement. A text editor has no such margin, so there
// the next card must agree, and text that merely runs through the column is read as a long line.
bool CardReader::is_continued(const SourceStatement& statement, std::string_view card, bool wants_more) {
  const auto mark = columns_.end;
  if (card.size() <= mark || card[mark] == ' ') return false;
  if (is_punched(card)) return is_continued_as_punched(statement);
  const auto next = next_filled_line();
  const auto indent = next < lines().size() ? lines()[next].find_first_not_of(' ') + 1 : 0;
  const bool numbered = is_sequence_field(card, mark + 1);
  const bool alone = numbered && card[mark - 1] == ' ';
  const bool is_mark = alone || (numbered && is_sequenced(card));
  const auto report = [&](Severity severity, std::string_view consequence) {
    reporter_->report_card(severity, statement, statement.last_line, static_cast<int>(mark) + 1,
                           fmt::format("the '{}' in column {} {}", card[mark], mark + 1, consequence));
  };
  if (indent >= columns_.resume && card.size() <= card_width) {
    if (numbered && wants_more) return true;
    const auto word = split_card(lines()[next]).operation;
    if (!find_operation(word) && !knows_macro_(word)) return numbered;
    // The next card could be an indented statement.
    if (is_mark && (statement.is_comment() || !statement.operands.empty())) {
      report(Severity::warning, "continues the remarks, so the next card is not assembled");
    } else if (!is_mark) {
      report(Severity::warning,
             "is read as part of a long line; on a card it would keep the next from being assembled");
    }
    return is_mark;
  }
  if (alone && !statement.is_comment()) {
    report(Severity::error,
           fmt::format("continues this statement, but no card follows that resumes in column {}; "
                       "remove it if it is a stray",
                       columns_.resume));
  }
  return false;
}

// A remark that only goes on after a lone comma or a bare name needs no word.
bool CardReader::reads_late_operands(const SourceStatement& statement, std::string_view text, bool punched) {
  const bool remarks = punched || statement.operands == ",";
  if (statement.operands.size() > 1 || !remarks || is_one_of('=', text)) {
    warn(statement, columns_.resume + skip_blanks(text, 0),
         fmt::format("operands resume only in column {}, so {}", columns_.resume,
                     remarks ? "this is a remark" : "IBM's assemblers would take these for a remark"));
  }
  return !remarks;
}

std::optional<SourceStatement> CardReader::read(int order) {
  next_ = next_filled_line();
  if (next_ >= lines().size()) return std::nullopt;
  auto card = take_card(false);
  const int line = static_cast<int>(next_);
  SourceStatement statement{.file = file_, .line = line, .last_line = line, .order = order};
  const auto begin = static_cast<int>(columns_.begin);

  FieldSplitter splitter{statement, &synonyms_};
  splitter.first_card(columns_of(card, columns_.begin, columns_.end), begin);
  check_tidying(statement);
  while (is_continued(statement, card, splitter.wants_more())) {
    if (!(*files_)[file_].exact) next_ = next_filled_line();
    const bool punched = is_punched(card);
    card = take_card(splitter.in_string());
    statement.last_line = static_cast<int>(next_);
    const auto text = columns_of(card, columns_.resume, columns_.end);
    if (splitter.resumes_late(text) && !reads_late_operands(statement, text, punched))
      splitter.end_operands();
    splitter.next_card(text, statement.last_line, static_cast<int>(columns_.resume));
    check_tidying(statement);
  }
  const bool overruns =
      card.size() > columns_.end && card[columns_.end - 1] != ' ' && card[columns_.end] != ' ';
  if (card.size() > columns_.end && !is_punched(card) &&
      (splitter.in_string() || (overruns && splitter.wants_more()))) {
    splitter.next_card(std::string_view{card}.substr(columns_.end), statement.last_line,
                       static_cast<int>(columns_.end) + 1);
  }
  if (statement.operands.size() > limits::statement_length) {
    reporter_->report_card(
        Severity::error, statement, line, statement.operand_column,
        fmt::format("the operands pass the limit of {} characters", limits::statement_length));
    return SourceStatement{.file = file_, .line = line, .last_line = line, .order = order};
  }
  if ((*files_)[file_].exact) mark_substitutes(statement.operands);
  if (statement.operation == "ICTL") set_columns(statement);
  if (statement.operation == "OPSYN") note_synonym(statement);
  if (statement.operation == "REPRO" && next_filled_line() < lines().size()) {
    next_ = next_filled_line() + 1;
    statement.last_line = static_cast<int>(next_);
  }
  return statement;
}

void CardReader::note_synonym(const SourceStatement& statement) {
  constexpr std::string_view shaping = " AIF AIFB SETB MACRO MEND REPRO ";
  auto old = upper(statement.operands);
  if (synonyms_.contains(old)) old = synonyms_.at(old);
  synonyms_.erase(upper(statement.label));
  if (is_name(statement.label) && is_listed(old, shaping)) synonyms_.emplace(upper(statement.label), old);
}

// ICTL begin[,end[,resume]]
void CardReader::set_columns(const SourceStatement& statement) {
  const auto operands = split_operands(statement.operands);
  const auto column = [&](std::size_t index, std::size_t otherwise) {
    return index < operands.size()
               ? static_cast<std::size_t>(self_defining_value(operands[index]).value_or(0))
               : otherwise;
  };
  const Columns wanted{column(0, 0), column(1, Columns{}.end),
                       column(2, std::max(column(0, 0) + 1, Columns{}.resume))};
  if (wanted.begin >= 1 && wanted.begin < wanted.resume && wanted.resume <= 40 && wanted.end > 40 &&
      wanted.end <= card_width) {
    columns_ = wanted;
    return;
  }
  reporter_->report_card(
      Severity::error, statement, statement.line, statement.operand_column,
      "ICTL takes a begin column, an end column from 41 to 80, and a continue column up to 40");
}

}  // namespace s360::assembler
