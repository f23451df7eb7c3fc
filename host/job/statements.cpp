#include "host/job/statements.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

#include "asm/text/text.hpp"

namespace s360::host::jcl {
namespace {

constexpr std::size_t statement_columns = 71;
constexpr std::size_t string_resumes_at = 15;

std::string_view take_word(std::string_view& text) {
  const auto word = text.substr(0, text.find(' '));
  text.remove_prefix(std::min(text.find_first_not_of(' ', word.size()), text.size()));
  return word;
}

class StatementReader {
 public:
  explicit StatementReader(const std::vector<std::string>& lines) : lines_(&lines) {}

  std::vector<Statement> read() {
    std::vector<Statement> statements;
    while (next_ < lines_->size()) {
      const std::string& line = (*lines_)[next_];
      if (line.empty() || line.starts_with("//*") || line.starts_with("/*")) {
        ++next_;
      } else if (!line.starts_with("//")) {
        const int number = static_cast<int>(next_) + 1;
        statements.push_back({"SYSIN", "DD", "*", number, take_cards("")});
      } else if (trim(line.substr(2, statement_columns - 2)).empty()) {
        ++next_;
        statements.push_back({.line = static_cast<int>(next_)});
      } else {
        statements.push_back(statement());
      }
    }
    return statements;
  }

 private:
  Statement statement() {
    std::string_view rest = std::string_view{(*lines_)[next_++]}.substr(2);
    Statement result{.line = static_cast<int>(next_)};
    result.name = upper(take_word(rest));
    result.operation = upper(take_word(rest));
    if (result.operation.empty()) throw JclError(result.line, "the statement has no operation");
    if (result.operation == "PEND") return result;
    for (bool quoted = take_operands(rest, result.operands, false);
         quoted || result.operands.ends_with(',');) {
      while (next_ < lines_->size() && (*lines_)[next_].starts_with("//*")) ++next_;
      if (!is_continuation())
        throw JclError(result.line, quoted ? "an apostrophe is not closed"
                                           : "the operands end in a comma, and no card continues them");
      rest = (*lines_)[next_++];
      const auto first = std::min(rest.find_first_not_of(' ', 2), rest.size());
      rest.remove_prefix(quoted ? std::min(first, string_resumes_at) : first);
      quoted = take_operands(rest, result.operands, quoted);
    }
    while (continues_remark()) ++next_;
    if (result.operation == "DD") result.data = in_stream_data(split_operands(result.operands));
    return result;
  }

  [[nodiscard]] bool is_continuation() const {
    return next_ < lines_->size() && (*lines_)[next_].starts_with("// ");
  }

  // Column 72 says so, unless the remark merely runs through it and a whole statement follows.
  [[nodiscard]] bool continues_remark() const {
    const std::string& last = (*lines_)[next_ - 1];
    if (last.size() <= statement_columns || last[statement_columns] == ' ' || !is_continuation())
      return false;
    std::string_view next = trim(std::string_view{(*lines_)[next_]}.substr(2));
    const auto word = take_word(next);
    return word != "DD" && word != "EXEC" && word != "PEND";
  }

  // `text` is the end of the last card read. Returns whether a string is still open.
  bool take_operands(std::string_view text, std::string& operands, bool quoted) const {
    const std::size_t first_column = (*lines_)[next_ - 1].size() - text.size();
    const bool is_card = (*lines_)[next_ - 1].size() <= 80;
    for (std::size_t n = 0; n < text.size() && (quoted || text[n] != ' '); ++n) {
      if (is_card && first_column + n == statement_columns &&
          (operands.ends_with(',') || text.size() - n == 9 || (quoted && is_continuation())))
        break;
      if (text[n] == '\'') quoted = !quoted;
      operands += quoted ? text[n] : static_cast<char>(std::toupper(static_cast<unsigned char>(text[n])));
    }
    return quoted;
  }

  std::optional<Cards> in_stream_data(const Operands& operands) {
    const std::string kind = operands.empty() || !operands.front().key.empty() ? "" : operands.front().value;
    if (kind != "*" && kind != "DATA") return std::nullopt;
    if (const auto* delimiter = find_operand(operands, "DLM")) return take_cards(unquoted(*delimiter));
    return take_cards(kind == "DATA" ? "/*" : "");
  }

  Cards take_cards(const std::string& delimiter) {
    Cards cards{next_, next_};
    const auto ends = [&](const std::string& line) {
      return delimiter.empty() ? line.starts_with("//") || line.starts_with("/*")
                               : line.starts_with(delimiter);
    };
    while (cards.end < lines_->size() && !ends((*lines_)[cards.end])) ++cards.end;
    next_ = cards.end + (delimiter.empty() ? 0 : 1);
    return cards;
  }

  const std::vector<std::string>* lines_;
  std::size_t next_ = 0;
};

Operand operand_of(std::string_view text) {
  const auto equals = text.find_first_of("=('");
  if (equals == std::string_view::npos || text[equals] != '=') return {"", std::string{text}};
  return {std::string{text.substr(0, equals)}, std::string{text.substr(equals + 1)}};
}

}  // namespace

std::vector<Statement> read_statements(const std::vector<std::string>& lines) {
  return StatementReader{lines}.read();
}

Operands split_operands(std::string_view text) {
  Operands operands;
  std::size_t start = 0;
  int depth = 0;
  bool quoted = false;
  for (std::size_t n = 0; n < text.size(); ++n) {
    if (text[n] == '\'') quoted = !quoted;
    if (quoted) continue;
    if (text[n] == '(') ++depth;
    if (text[n] == ')') --depth;
    if (text[n] != ',' || depth > 0) continue;
    operands.push_back(operand_of(text.substr(start, n - start)));
    start = n + 1;
  }
  if (!text.empty()) operands.push_back(operand_of(text.substr(start)));
  return operands;
}

Operands sublist(std::string_view value) {
  const bool listed = value.starts_with('(') && value.ends_with(')');
  return split_operands(listed ? value.substr(1, value.size() - 2) : value);
}

const std::string* find_operand(const Operands& operands, std::string_view key) {
  const auto found =
      std::find_if(operands.begin(), operands.end(), [&](const Operand& each) { return each.key == key; });
  return found == operands.end() ? nullptr : &found->value;
}

std::string unquoted(std::string_view value) {
  if (value.size() < 2 || value.front() != '\'' || value.back() != '\'') return std::string{value};
  std::string text;
  for (std::size_t n = 1; n + 1 < value.size(); ++n) {
    text += value[n];
    if (value[n] == '\'' && value[n + 1] == '\'') ++n;
  }
  return text;
}

}  // namespace s360::host::jcl
