#include "host/job/fortran/statements.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <tuple>
#include <utility>

#include "asm/syntax/scanner.hpp"

namespace s360::host::fortran {
namespace {

constexpr auto nowhere = std::string_view::npos;

bool take(std::string_view& text, std::string_view word) {
  if (!text.starts_with(word)) return false;
  text.remove_prefix(word.size());
  return true;
}

std::string_view take_name(std::string_view& text) {
  const auto name = text.substr(0, text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$_"));
  text.remove_prefix(name.size());
  return name;
}

// Leaves `number` alone if the text begins with none.
void take_number(std::string_view& text, std::uint32_t& number) {
  text.remove_prefix(static_cast<std::size_t>(
      std::from_chars(text.data(), text.data() + text.size(), number).ptr - text.data()));
}

// The first of `wanted` outside parentheses.
std::size_t find_unnested(std::string_view text, char wanted) {
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == wanted && depth == 0) return at;
    depth += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
  }
  return nowhere;
}

// Up to the next `end` outside parentheses, which is passed over too.
std::string_view take_until(std::string_view& text, char end) {
  const auto part = text.substr(0, find_unnested(text, end));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

std::string_view take_parenthesised(std::string_view& text) {
  return take(text, "(") ? take_until(text, ')') : "";
}

bool is_assignment(std::string_view text) {
  if (take_name(text).empty()) return false;
  take_parenthesised(text);
  return text.starts_with('=') && find_unnested(text, ',') == nowhere;
}

// Words are parted by bars.
template <class Test> bool any_word(std::string_view words, const Test& test) {
  const auto bar = words.find('|');
  return test(words.substr(0, bar)) || (bar != nowhere && any_word(words.substr(bar + 1), test));
}

bool starts_with_any(std::string_view text, std::string_view words) {
  return any_word(words, [&](std::string_view word) { return text.starts_with(word); });
}

bool contains_any(std::string_view text, std::string_view words) {
  return any_word(words, [&](std::string_view word) { return text.find(word) != nowhere; });
}

constexpr std::string_view type_words = "REAL|INTEGER|LOGICAL|COMPLEX|DOUBLEPRECISION";

// The parts of READ, WRITE and their kin. Both are empty in any other statement.
struct Transfer {
  std::string_view controls;  // the unit, the format and the like
  std::string_view list;
};

Transfer as_transfer(std::string_view text) {
  for (const auto* word : {"READ", "WRITE", "PRINT", "REWIND", "BACKSPACE", "ENDFILE"}) {
    if (!take(text, word)) continue;
    const auto controls = text.starts_with('(') ? take_parenthesised(text) : take_until(text, ',');
    return {controls, text};
  }
  return {};
}

bool has_expression(std::string_view list) {
  constexpr std::string_view marks = "+-*/'";
  return (!list.empty() && assembler::is_digit(list.front())) ||
         std::any_of(marks.begin(), marks.end(), [&](char c) { return find_unnested(list, c) != nowhere; });
}

// With no blanks, a name may follow the statement's keyword, and a number may stand beside any letter.
bool mentions(std::string_view text, std::string_view word) {
  const bool name = !word.empty() && !assembler::is_digit(word.front());
  const auto joins = [&](std::size_t at) {
    return at < text.size() && (name ? assembler::is_alphanumeric(text[at]) : assembler::is_digit(text[at]));
  };
  const auto follows_keyword = [&](std::size_t at) {
    constexpr auto keywords = std::to_array<std::string_view>(
        {"DIMENSION", "COMMON", "DATA", "REAL", "INTEGER", "LOGICAL", "COMPLEX", "PRECISION", "EXTERNAL",
         "CALL", "FUNCTION", "SUBROUTINE", "ENTRY", "TO", "*1", "*2", "*4", "*8", "*16"});
    return name && std::any_of(keywords.begin(), keywords.end(),
                               [&](auto keyword) { return text.substr(0, at).ends_with(keyword); });
  };
  for (auto at = text.find(word); at != nowhere; at = text.find(word, at + 1)) {
    if ((!joins(at - 1) || follows_keyword(at)) && !joins(at + word.size())) return true;
  }
  return false;
}

}  // namespace

bool looks_like_statement(std::string_view typed) {
  std::string text{typed};
  std::erase(text, ' ');
  // DCB DDNAME=X is a macro's call, though with no blanks it would be an assignment.
  std::string_view after_name = typed;
  const bool one_word = !take_name(after_name).empty() && assembler::is_letter(typed.front()) &&
                        after_name.find_first_of("=(") == after_name.find_first_not_of(' ');
  if (one_word && is_assignment(text)) return true;
  std::string_view rest = text;
  if (starts_with_any(text, "READ(|WRITE(|FORMAT(|PRINT*|READ*")) return true;
  if (take(rest, "DO") || take(rest, "GOTO") || take(rest, "PRINT") || take(rest, "READ"))
    return !rest.empty() && assembler::is_digit(rest.front());
  if (take(rest, "CALL"))
    return !take_name(rest).empty() && rest.starts_with('(') && !typed.starts_with("CALL  ");
  return text == "STOP" || starts_with_any(text, type_words) || is_subprogram(text) ||
         starts_with_any(text,
                         "DIMENSION|COMMON|IMPLICIT|EQUIVALENCE|EXTERNAL|CONTINUE|NAMELIST|DEFINEFILE|"
                         "PROGRAM|CHARACTER") ||
         (text.starts_with("DATA") && text.ends_with('/'));
}

bool is_subprogram(std::string_view text) {
  const auto function = text.find("FUNCTION");
  if (find_unnested(text, '=') != nowhere) return false;
  return starts_with_any(text, "SUBROUTINE|BLOCKDATA") || function == 0 ||
         (starts_with_any(text, type_words) && function < text.find_first_of("(,") && text.ends_with(')'));
}

std::string later_feature(std::string_view text) {
  std::string_view action = text;
  if (!is_assignment(action) && take(action, "IF")) take_parenthesised(action);
  if (is_assignment(action)) action = {};
  const auto begins = [&](std::string_view words) { return starts_with_any(action, words); };
  const bool format = begins("FORMAT");
  const auto has = [&](std::string_view words) { return !format && contains_any(text, words); };
  const bool loop = begins("DO") && find_unnested(action, '=') != nowhere;
  const auto [controls, list] = as_transfer(action);

  struct Feature {
    bool found;
    std::string_view name;
    std::string_view instead;
  };
  const auto features = std::to_array<Feature>({
      {begins("THEN|ELSE|ENDIF"), "a block IF is FORTRAN 77", "use a logical IF and GO TO"},
      {begins("CHARACTER|IMPLICITCHARACTER"), "CHARACTER is FORTRAN 77", "text is kept in numeric variables"},
      {begins("PROGRAM"), "PROGRAM is FORTRAN 77", "a main program has no heading"},
      {begins("PARAMETER"), "PARAMETER is FORTRAN 77", "use a constant, or DATA"},
      {begins("SAVE"), "SAVE is FORTRAN 77", "every variable keeps its value"},
      {begins("INTRINSIC"), "INTRINSIC is FORTRAN 77", "use EXTERNAL"},
      {begins("OPEN|CLOSE|INQUIRE"), "OPEN, CLOSE and INQUIRE are FORTRAN 77",
       "unit n is the DD name FTnnF001"},
      {begins("STOP'"), "text after STOP is FORTRAN 77", "give a number"},
      {begins("ENDDO|DOWHILE") || (loop && !assembler::is_digit(action[2])),
       "END DO, DO WHILE and a DO with no number came after FORTRAN 77",
       "a loop ends at a numbered statement"},
      {begins("IMPLICITNONE"), "IMPLICIT NONE came after FORTRAN 77", "leave it out"},
      {begins("INCLUDE"), "INCLUDE came after FORTRAN 77", "put the cards in its place"},
      {begins("ENDPROGRAM|ENDSUBROUTINE|ENDFUNCTION"), "words after END are Fortran 90", "leave them out"},
      {begins("SELECTCASE|CASE|ENDSELECT|EXIT|CYCLE"), "CASE, EXIT and CYCLE are Fortran 90", "use GO TO"},
      {begins("MODULE|USE|CONTAINS"), "modules are Fortran 90", "share variables in COMMON"},
      {begins("PRINT,|READ,"), "input and output with no format are WATFIV's", "use a FORMAT statement"},
      {controls.starts_with('*') || contains_any(controls, ",*|=*"),
       "list-directed input and output are FORTRAN 77", "use a FORMAT statement, and unit 5 or 6"},
      {controls.starts_with('\'') || contains_any(controls, ",'|='"), "a format in quotes is FORTRAN 77",
       "use a FORMAT statement"},
      {contains_any(controls, "UNIT=|FMT=|REC=|IOSTAT=") || begins("REWIND(|BACKSPACE(|ENDFILE("),
       "this list of specifiers is FORTRAN 77", "write READ(5,10,END=20,ERR=30), READ(8'N) or REWIND 8"},
      {contains_any(text, "\""), "double quotes are Fortran 90", "use apostrophes"},
      {contains_any(text, "!|::"), "! and :: are Fortran 90", "a comment has a C in column 1"},
      {has("==|/=|<|>"), "==, /=, < and > are Fortran 90", "use .EQ., .NE., .LT. and .GT."},
      {has(".EQV.|.NEQV."), ".EQV. and .NEQV. are FORTRAN 77", "use .AND., .OR. and .NOT."},
      {has(":"), "substrings and lower bounds are FORTRAN 77", "subscripts start at 1"},
      {has("='|.'|'."), "text in an expression is FORTRAN 77", "put it in a variable with DATA"},
      {has("()"), "an empty list of arguments is FORTRAN 77", "CALL needs none, and a function has one"},
      {has("(*)|,*)") && (begins("DIMENSION") || begins(type_words)), "a dimension of * is FORTRAN 77",
       "write 1"},
      {begins("CALL") && has("(*|,*"), "* before a statement number is FORTRAN 77", "write &10"},
      {begins("BLOCKDATA") && action != "BLOCKDATA", "a name for BLOCK DATA is FORTRAN 77", "leave it out"},
      {begins("DATA") && has("="), "an implied DO in DATA is FORTRAN 77", "name the array, or its elements"},
      {has_expression(list), "an expression in an output list is FORTRAN 77",
       "assign it to a variable, or put text in the FORMAT"},
      {loop && (contains_any(action, "+|-|*|/|.|(|=0,") || action.find(',') < action.find('=')),
       "this form of DO is FORTRAN 77", "write DO 10 I=J,K,L with integers above 0, or integer variables"},
      {format && contains_any(text, "A,|A)|A/|:|TL|TR|SP|SS|BN|BZ"),
       "A with no width, the colon, TL, TR, SP, SS, BN and BZ are FORTRAN 77", "use A4, T and X"},
  });
  for (const auto& [found, name, instead] : features) {
    if (found) return fmt::format("{}, and this compiler takes FORTRAN IV: {}", name, instead);
  }
  return "";
}

int first_mention(const Unit& unit, std::string_view word) {
  const auto found = std::find_if(unit.begin(), unit.end(),
                                  [&](const Statement& each) { return mentions(each.text, word); });
  return found == unit.end() ? 0 : found->line;
}

Declarations::Declarations(const Unit& unit) {
  for (const auto& statement : unit) {
    std::string_view text = statement.text;
    if (is_assignment(text)) continue;
    Type type;
    const bool typed = take_type(text, type);
    if (take(text, "ENTRY") ||
        (is_subprogram(statement.text) && (take(text, "FUNCTION") || take(text, "SUBROUTINE")))) {
      if (typed) take_names(text.substr(0, text.find('(')), &type);
      take_arguments(text.substr(std::min(text.find('('), text.size())));
    } else if (typed || take(text, "DIMENSION") || take(text, "COMMON")) {
      take_names(text, typed ? &type : nullptr);
    } else if (take(text, "IMPLICIT")) {
      take_implicit(text);
    }
  }
}

bool Declarations::take_type(std::string_view& text, Type& type) {
  constexpr auto types =
      std::to_array<std::tuple<std::string_view, char, std::uint32_t>>({{"REAL", 'E', 4},
                                                                        {"INTEGER", 'F', 4},
                                                                        {"LOGICAL", 'X', 4},
                                                                        {"COMPLEX", 'C', 8},
                                                                        {"DOUBLEPRECISION", 'E', 8}});
  for (const auto& [word, letter, length] : types) {
    if (!take(text, word)) continue;
    type = {letter, length};
    if (take(text, "*")) take_number(text, type.length);
    return true;
  }
  return false;
}

void Declarations::take_implicit(std::string_view text) {
  for (Type type; take_type(text, type); take(text, ",")) {
    for (auto ranges = take_parenthesised(text); !ranges.empty();) {
      const auto range = take_until(ranges, ',');
      if (range.empty()) continue;
      for (int letter = range.front() & 0x7F; letter <= (range.back() & 0x7F); ++letter)
        types_[{'*', static_cast<char>(letter)}] = type;
    }
  }
}

void Declarations::take_arguments(std::string_view text) {
  for (auto list = take_parenthesised(text); !list.empty();) {
    auto argument = take_until(list, ',');
    (take(argument, "/") ? by_location_ : arguments_).emplace(argument.substr(0, argument.find('/')));
  }
}

// NAME*LENGTH(EXTENTS)/VALUES/, where a common block's /NAME/ is passed over as values are.
void Declarations::take_names(std::string_view text, const Type* type) {
  while (!text.empty()) {
    const std::string name{take_name(text)};
    if (type != nullptr) types_[name] = *type;
    if (take(text, "*")) take_number(text, types_[name].length);
    for (auto extents = take_parenthesised(text); !extents.empty();) {
      auto extent = take_until(extents, ',');
      take_number(extent, extents_[name].emplace_back(0));
    }
    if (take(text, "/")) {
      take_until(text, '/');
    } else if (!text.empty()) {
      text.remove_prefix(1);
    }
  }
}

assembler::Symbol Declarations::symbol(const std::string& name) const {
  auto declared = types_.find(name);
  if (declared == types_.end()) declared = types_.find({'*', name.front()});
  const Type type = declared != types_.end() ? declared->second
                                             : Type{name.front() >= 'I' && name.front() <= 'N' ? 'F' : 'E'};
  assembler::Symbol symbol{.name = name, .type = type.letter, .length = type.length, .compiled = true};
  if (type.letter == 'C')
    std::tie(symbol.type, symbol.length, symbol.count) = std::tuple{'E', type.length / 2, 2U};
  if (symbol.type == 'E' && symbol.length == 8) symbol.type = 'D';
  if (symbol.type == 'F' && symbol.length == 2) symbol.type = 'H';
  if (const auto found = extents_.find(name); found != extents_.end()) symbol.extents = found->second;
  for (const auto extent : symbol.extents) symbol.count *= std::max(extent, 1U);
  // A scalar argument is copied in and out, and of an array only the address.
  symbol.indirect = by_location_.contains(name) || (arguments_.contains(name) && !symbol.extents.empty());
  return symbol;
}

}  // namespace s360::host::fortran
