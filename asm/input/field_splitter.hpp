// The four fields of a statement.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "asm/input/cards.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/syntax/statement.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {

inline bool is_comment_card(std::string_view card) { return card.starts_with('*') || card.starts_with(".*"); }

inline std::size_t skip_blanks(std::string_view text, std::size_t from) {
  return std::min(text.find_first_not_of(' ', from), text.size());
}

// Collects the fields of a statement, a card at a time.
class FieldSplitter {
 public:
  explicit FieldSplitter(SourceStatement& statement, const Synonyms* synonyms = nullptr)
      : statement_(&statement), synonyms_(synonyms) {}

  // statement = [label] blanks operation [blanks operands [blanks remarks]]
  void first_card(std::string_view card, int first_column) {
    auto& statement = *statement_;
    if (is_comment_card(card)) {
      statement.remarks = trim_right(card);
      return;
    }
    statement.label = card.substr(0, card.find(' '));
    auto at = skip_blanks(card, statement.label.size());
    statement.operation = upper(card.substr(at, card.find(' ', at) - at));
    statement.operation_column = first_column + static_cast<int>(at);
    at += statement.operation.size();
    if (synonyms_ != nullptr && synonyms_->contains(statement.operation))
      statement.operation = synonyms_->at(statement.operation);
    statement.operand_column = first_column + static_cast<int>(at) + 1;
    if (skip_blanks(card, at) == card.size()) {
      state_ = State::between_operands;
      return;
    }
    at = skip_blanks(card, at);
    statement.operand_column = first_column + static_cast<int>(at);
    add_operands(card.substr(at));
  }

  // After a comma and a blank, or a macro's name, IBM's assemblers look for more operands in the continue
  // column alone.
  [[nodiscard]] bool resumes_late(std::string_view text) const {
    return state_ == State::between_operands && text.starts_with(' ') && !trim(text).empty() &&
           (!statement_->operands.empty() || !find_operation(statement_->operation));
  }
  void end_operands() { state_ = State::in_remarks; }

  void next_card(std::string_view text, int line, int column) {
    if (state_ == State::in_remarks) return;
    const auto at = state_ == State::between_operands ? skip_blanks(text, 0) : 0;
    statement_->continuations.push_back({statement_->operands.size(), line, column + static_cast<int>(at)});
    if (at < text.size() || state_ != State::between_operands) {
      add_operands(text.substr(at));
    } else if (!statement_->operands.empty()) {
      end_operands();
    }
  }

  [[nodiscard]] bool in_string() const { return in_string_; }
  // Whether the next card, if this one is continued, would add to the operands.
  [[nodiscard]] bool wants_more() const {
    return state_ != State::in_remarks && !statement_->operands.empty();
  }

 private:
  enum class State : std::uint8_t { in_operands, between_operands, in_remarks };

  // A blank ends the operands, except in a string and in the parentheses of conditional assembly. After a
  // comma they may resume on the next card.
  void add_operands(std::string_view text) {
    auto& operands = statement_->operands;
    auto at = operands.size();
    operands += text;
    state_ = State::in_operands;
    // An apostrophe that ended the last card could not be judged without what follows it.
    if (at > 0 && opened_at_ == at - 1 && in_string_) in_string_ = !is_attribute_quote(operands, opened_at_);
    for (; at < operands.size(); ++at) {
      const char c = operands[at];
      if (c == '\'' && !(in_string_ ? is_attribute_in_string(operands, opened_at_, at)
                                    : is_attribute_quote(operands, at))) {
        in_string_ = !in_string_;
        opened_at_ = at;
      }
      if (in_string_) continue;
      if (c == '(') ++depth_;
      if (c == ')') --depth_;
      if (c == ' ' && (depth_ <= 0 || !is_conditional())) break;
    }
    if (at == operands.size()) return;
    if (statement_->remarks.empty()) statement_->remarks = trim(std::string_view{operands}.substr(at));
    operands.resize(at);
    const bool has_none = operands == "," && find_operation(statement_->operation);
    state_ = operands.ends_with(',') && !has_none ? State::between_operands : State::in_remarks;
  }

  [[nodiscard]] bool is_conditional() const {
    return find_operation(statement_->operation).value_or(Operation{}).is_conditional();
  }

  SourceStatement* statement_;
  const Synonyms* synonyms_;
  State state_ = State::in_remarks;
  bool in_string_ = false;
  std::size_t opened_at_ = 0;
  int depth_ = 0;
};

}  // namespace s360::assembler
