// Recovers the cards from a printed listing. Assemblers differ in their columns, but all of them print the
// object code, then a rising statement number, then the card.
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "asm/input/cards.hpp"
#include "asm/input/deck.hpp"
#include "asm/syntax/scanner.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::size_t widest_margin = 64;
constexpr std::size_t lines_sampled = 5000;

bool is_heading(const std::string& line) {
  if (line.find("CODE") == std::string::npos && line.find("Code") == std::string::npos) return false;
  const auto text = upper(line);
  const bool comment = trim(text).starts_with('*') || text.starts_with(".*");
  return !comment && text.find("OBJECT CODE") < 24 && text.find("SOURCE") != std::string::npos;
}

bool is_page_title(std::string_view line) {
  return upper(trim_right(line.substr(0, line.find_last_not_of("0123456789") + 1))).ends_with(" PAGE") &&
         is_digit(line.back());
}

// How much of the line could be carriage control, a location, object code and numbers.
std::size_t margin_length(std::string_view line) {
  constexpr std::string_view usual = "0123456789ABCDEF (/)";
  auto end = line.find_first_not_of(usual, line.starts_with('-') ? 1 : 0);
  // The High Level Assembler shows the register of a USING as R:C.
  if (end < line.size() && line.substr(end).starts_with("R:")) end = line.find_first_not_of(usual, end + 2);
  return std::min({end, line.size(), widest_margin});
}

// The column, counted from 0, that follows the statement numbers.
std::optional<std::size_t> find_marker_column(const std::vector<std::string>& lines, std::size_t first,
                                              bool headed) {
  struct Votes {
    std::int32_t last = -1;
    std::size_t rises = 0;
  };
  std::map<std::size_t, Votes> columns;
  std::size_t filled = 0;
  for (auto index = first; index < std::min(lines.size(), first + lines_sampled); ++index) {
    const std::string_view line = lines[index];
    filled += line.empty() ? 0 : 1;
    for (std::size_t end = 1; end <= margin_length(line) && end < line.size(); ++end) {
      if (!is_digit(line[end - 1]) || !is_one_of(line[end], " +=")) continue;
      const auto start = line.find_last_not_of("0123456789", end - 1) + 1;
      const auto number = self_defining_value(line.substr(start, end - start)).value_or(-1);
      auto& votes = columns[end];
      votes.rises += number > votes.last ? 1 : 0;
      votes.last = number;
    }
  }
  // A job's later steps may print more numbered lines than the assembler did, so a heading has the first say.
  const auto title = headed ? upper(lines[first]).find("STMT") : std::string::npos;
  const auto merit = [&](const auto& column) {
    const bool titled =
        title != std::string::npos && column.first - title - 3 <= 2 && column.second.rises > 2;
    return std::pair{titled, column.second.rises};
  };
  const auto best = std::max_element(columns.rbegin(), columns.rend(),
                                     [&](const auto& a, const auto& b) { return merit(a) < merit(b); });
  if (best == columns.rend() || (!headed && 2 * best->second.rises <= filled)) return std::nullopt;
  return best->first;
}

bool begins_with_number(std::string_view line) {
  const auto text = trim(line);
  return !text.empty() && is_digit(text.front()) && line.size() - text.size() < 3 && margin_length(text) > 4;
}

bool begins_as_source(const std::vector<std::string>& lines, const KnowsMacro& knows_macro) {
  const auto first = std::find_if(lines.begin(), lines.end(), [](const auto& line) { return !line.empty(); });
  const auto card = split_card(*first);
  if (card.is_comment() || is_one_of(first->front(), "/$")) return true;
  return card.operation != "END" && (find_operation(card.operation) || knows_macro(card.operation));
}

// Source reaches its END before any data that could look like a listing. The log of a job may seem to as
// well, but it does not begin as source does.
bool could_be_listing(const std::vector<std::string>& lines, const KnowsMacro& knows_macro) {
  const auto sampled = lines.begin() + static_cast<std::ptrdiff_t>(std::min(lines.size(), lines_sampled));
  const auto sign = std::find_if(
      lines.begin(), sampled, [](const auto& line) { return is_heading(line) || begins_with_number(line); });
  if (sign == sampled) return false;
  const bool ends_first = std::any_of(lines.begin(), sign, [](const auto& line) {
    const auto card = split_card(line);
    return card.operation == "END" && !is_name(card.label);
  });
  return !ends_first || (!begins_as_source(lines, knows_macro) && std::any_of(sign, sampled, is_heading));
}

bool is_job_log(const std::vector<std::string>& lines) {
  const auto first =
      std::find_if(lines.begin(), lines.end(), [](const auto& line) { return line.size() > 1; });
  return first != lines.end() &&
         trim(std::string_view{*first}.substr(1)).starts_with("J E S 2  J O B  L O G");
}

class Printout {
 public:
  Printout(std::size_t marker, const KnowsMacro& knows_macro) : marker_(marker), knows_macro_(&knows_macro) {}

  // Some assemblers leave more than one blank between the number and the card.
  void find_card_column(const std::vector<std::string>& lines) {
    auto least = marker_ + 6;
    bool is_name_field = false;
    for (const auto& line : lines) {
      const auto column = line.find_first_not_of(' ', marker_ + 1);
      if (!is_numbered(line) || column > least) continue;
      const auto card = split_card(std::string_view{line}.substr(column));
      const bool labelled =
          card.is_comment() || (find_operation(card.operation) && !find_operation(upper(card.label)));
      is_name_field = labelled || (is_name_field && column == least);
      least = column;
    }
    card_column_ = is_name_field ? least : marker_ + 1;
  }

  void reduce(std::vector<std::string>& lines, std::size_t first) {
    for (auto index = first; index < lines.size(); ++index) {
      if (lines[index].size() > width_) lines_at_width_ = 0;
      width_ = std::max(width_, lines[index].size());
      if (lines[index].size() == width_) ++lines_at_width_;
    }
    for (std::size_t index = 0; index < lines.size(); ++index) {
      const auto line = std::exchange(lines[index], {});
      if (index < first) continue;
      if (is_heading(line)) ended_ = false;
      if (!ended_ && has_card(line)) take(line, lines[index], index);
    }
  }

 private:
  [[nodiscard]] bool is_numbered(const std::string& line) const {
    return margin_length(line) >= marker_ && line.size() > card_column_ && is_digit(line[marker_ - 1]);
  }

  [[nodiscard]] bool has_card(const std::string& line) const {
    if (line.size() <= card_column_ || margin_length(line) < marker_) return false;
    return is_numbered(line) || !is_page_title(line);
  }

  void take(const std::string& line, std::string& card, std::size_t index) {
    const auto text = line.substr(card_column_);
    const bool continuation =
        std::exchange(continued_, text.size() > end_column && text[end_column] != ' ') &&
        !is_numbered(line) && text.starts_with("    ");
    if (!continuation) keeping_ = keeps(split_card(text), line[marker_], index);
    if (keeping_) card = text;
    if (keeping_ && width_ < card_column_ + end_column && line[marker_] != '-') check_is_whole(line, index);
    if (keeping_ && line[marker_] != '+') statement_cards_.push_back(&card);
  }

  // A screen or a narrow printer cuts every line at one column, and with it any continuation mark.
  void check_is_whole(const std::string& line, std::size_t index) const {
    const auto statement = split_card(std::string_view{line}.substr(card_column_));
    const auto& operands = statement.operands;
    const bool at_edge = line.size() + 1 >= width_ && statement.remarks.empty() && !operands.empty();
    const bool unfinished = find_outside(operands + " ", " ") > operands.size() || operands.ends_with(',');
    const bool is_screen = width_ >= card_width - 1 && width_ <= card_width + 1 && lines_at_width_ > 1;
    const bool lost_mark = is_screen && !is_numbered(line) &&
                           line.find_first_not_of(' ') == card_column_ + 15 &&
                           !statement.operation.starts_with('=');
    if (lost_mark || (at_edge && operands != "," && (unfinished || (is_screen && line.size() == width_)))) {
      throw Error(fmt::format("this is a printed listing that is cut at {} columns, and line {} is not whole",
                              width_, index + 1));
    }
  }

  bool keeps(const SourceStatement& statement, char marker, std::size_t index) {
    if (statement.label.starts_with('=') || (statement.label.empty() && statement.operation.starts_with('=')))
      return false;
    if (marker == '+') return keeps_generated(statement);
    // A card that AREAD took.
    if (marker == '-') return true;
    // What a COPY brought in is printed after it.
    if (marker == '=' && last_operation_ == "COPY") drop_statement();
    if (last_operation_ == "MACRO" && !statement.is_comment()) defined_.insert(statement.operation);
    statement_cards_.clear();
    if (!statement.is_comment()) last_operation_ = statement.operation;
    if (statement.operation == "END") ended_ = true;
    if (statement.operation == "PRINT" && statement.operands.find("OFF") != std::string::npos) {
      throw Error(
          fmt::format("this is a printed listing, and the PRINT OFF on line {} has left statements out of it",
                      index + 1));
    }
    return true;
  }

  // If we lack a macro, the statements that it generated stand in for its call.
  bool keeps_generated(const SourceStatement& statement) {
    const auto& macro = last_operation_;
    if (find_operation(macro) || !is_name(macro) || defined_.contains(macro) || (*knows_macro_)(macro))
      return false;
    drop_statement();
    const auto operation = find_operation(statement.operation);
    return operation && !operation->is_conditional();
  }

  void drop_statement() {
    for (auto* card : statement_cards_) card->clear();
  }

  std::size_t marker_;
  std::size_t card_column_ = marker_;
  const KnowsMacro* knows_macro_;
  std::set<std::string> defined_;
  std::string last_operation_;
  std::vector<std::string*> statement_cards_;  // of the last statement that was not generated
  std::size_t width_ = 0;
  std::size_t lines_at_width_ = 0;
  bool continued_ = false;
  bool keeping_ = false;
  bool ended_ = false;
};

}  // namespace

bool unwrap_listing(std::vector<std::string>& lines, const KnowsMacro& knows_macro) {
  if (is_job_log(lines) && std::none_of(lines.begin(), lines.end(), is_heading))
    throw Error("this is a job's printout, and has no assembler listing in it");
  if (!could_be_listing(lines, knows_macro)) return false;
  const auto heading = std::find_if(lines.begin(), lines.end(), is_heading);
  const bool headed = heading != lines.end();
  const auto first = headed ? static_cast<std::size_t>(heading - lines.begin()) : 0;
  const auto marker = find_marker_column(lines, first, headed);
  if (!marker) return false;
  Printout printout{*marker, knows_macro};
  printout.find_card_column(lines);
  printout.reduce(lines, first);
  return true;
}

}  // namespace s360::assembler
