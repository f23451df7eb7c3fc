#include "host/check/port/fortran_iv.hpp"

#include <algorithm>
#include <regex>
#include <vector>

#include "asm/text/text.hpp"

namespace s360::host {
namespace {

constexpr std::size_t statement_columns = 72;

struct Respelling {
  Respelling(const char* statements, const char* old_form, const char* new_form)
      : within(statements, std::regex::icase), from(old_form, std::regex::icase), to(new_form) {}
  std::regex within;  // looked for in the statement's first card, less its label and blanks
  std::regex from;
  const char* to;
};

bool is_comment_card(std::string_view card) {
  return trim(card.substr(0, statement_columns)).empty() ||
         std::string_view{"Cc*!"}.find(card[0]) != std::string_view::npos;
}

bool is_continuation_card(std::string_view card) {
  if (const std::size_t tab = card.find('\t'); tab < 6)
    return tab + 1 < card.size() && card[tab + 1] >= '1' && card[tab + 1] <= '9';
  return card.size() > 5 && card[5] != ' ' && card[5] != '0';
}

std::string squeezed(std::string_view card) {
  std::string text = upper(card.substr(0, std::min(card.find('!'), statement_columns)));
  std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
  return text.erase(0, text.find_first_not_of("0123456789"));
}

void drop_data(std::vector<std::string>& cards) {
  const std::regex ends_source{
      "END((SUBROUTINE|FUNCTION|PROGRAM|MODULE|SUBMODULE|BLOCKDATA).*)?|INCLUDE['\"].*|#.*"};
  const auto last = std::find_if(cards.rbegin(), cards.rend(), [&](const std::string& card) {
    return card.starts_with('#') || (!is_comment_card(card) && !is_continuation_card(card) &&
                                     std::regex_match(squeezed(card), ends_source));
  });
  if (last != cards.rend()) cards.erase(last.base(), cards.end());
}

std::vector<Respelling> respellings_for(const std::vector<std::string>& cards) {
  std::vector<Respelling> rules{
      {"FUNCTION", R"(\b(REAL|INTEGER|COMPLEX|LOGICAL)( *FUNCTION *[\w$]+) *\* *(\d+))", "$1*$3$2"},
      {"^(SUBROUTINE|ENTRY|[A-Z*0-9]*FUNCTION)[^=]*$", R"(/( *[\w$]+ *)/)", " $1 "},
      {R"((^|\))CALL)", R"(([(,] *|^.{6} *)&( *\d+ *([,)]|$)))", "$1*$2"},
      {R"((^|\))PUNCH[^=]*($|,))", R"(\bPUNCH *(\w+) *,?)", "WRITE(7,$1)"}};
  // A program that has an ARSIN of its own keeps it.
  const std::regex defines{R"((FUNCTION|ENTRY)D?AR(SIN|COS)\b)"};
  if (std::none_of(cards.begin(), cards.end(), [&](const std::string& card) {
        return !is_comment_card(card) && std::regex_search(squeezed(card), defines);
      }))
    rules.emplace_back(R"(^(?!FORMAT\(|DATA))", R"(\b(D?A)R(SIN|COS)\b(?=[^']*('[^']*'[^']*)*$))", "$1$2 ");
  return rules;
}

}  // namespace

std::string modernise_fortran_iv(std::string_view source) {
  std::vector<std::string> cards = split_lines(utf8_to_latin1(to_utf8(source)));
  drop_data(cards);
  const std::vector<Respelling> rules = respellings_for(cards);
  std::string result;
  std::string statement;
  for (auto& card : cards) {
    if (!is_comment_card(card)) {
      if (!is_continuation_card(card)) statement = squeezed(card);
      const std::string before{trim_right(std::string_view{card}.substr(0, statement_columns))};
      std::string text = before;
      for (const auto& rule : rules) {
        if (std::regex_search(statement, rule.within)) text = std::regex_replace(text, rule.from, rule.to);
      }
      if (text != before && text.size() <= statement_columns) card = text;
    }
    result += card + '\n';
  }
  // A source that needs none of this is compiled as it is, whatever its comments and strings hold.
  return latin1_to_utf8(result) == source ? std::string{source} : result;
}

}  // namespace s360::host
