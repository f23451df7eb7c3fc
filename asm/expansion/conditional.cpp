// One grammar serves SETA, SETB and SETC; each takes from the result what it needs.
#include "asm/expansion/conditional.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "asm/expansion/functions.hpp"
#include "asm/operands/expression.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

bool take_word(Scanner& in, std::string_view word) {
  if (in.peek() == ' ') in.skip_blanks();
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (in.peek(i) != word[i]) return false;
  }
  if (is_alphanumeric(in.peek(word.size()))) return false;
  in.seek(in.position() + word.size());
  return true;
}

bool at_sign(Scanner& in, std::string_view signs) {
  if (in.peek() == ' ') in.skip_blanks();
  return std::find(signs.begin(), signs.end(), in.peek()) != signs.end();
}

// The shorter string is the lesser; strings of one length compare in EBCDIC.
std::strong_ordering compare_text(const std::string& a, const std::string& b) {
  if (a.size() != b.size()) return a.size() <=> b.size();
  const auto [left, right] = std::mismatch(a.begin(), a.end(), b.begin());
  return left == a.end() ? std::strong_ordering::equal : latin1_to_ebcdic(*left) <=> latin1_to_ebcdic(*right);
}

void check_string(std::size_t length, std::size_t at) {
  if (length > limits::string_length)
    throw LimitExceeded(
        fmt::format("a character value passes the limit of {} characters", limits::string_length), at);
}

// INDEX looks for a string, and FIND for any of its characters.
std::int32_t position_of(std::string_view how, const std::string& text, const std::string& wanted) {
  if (wanted.empty()) return 0;
  return static_cast<std::int32_t>((how == "INDEX" ? text.find(wanted) : text.find_first_of(wanted)) + 1);
}

std::int32_t shift(std::string_view how, std::int32_t value, std::int32_t count, std::size_t at) {
  const auto places = std::min(count & 63, 32);
  const std::uint64_t bits = static_cast<std::uint32_t>(value);
  if (how == "SLA") return checked_word(value * (std::int64_t{1} << places), at);
  if (how == "SRA") return static_cast<std::int32_t>(std::int64_t{value} >> places);
  return static_cast<std::int32_t>(how == "SLL" ? bits << places : bits >> places);
}

bool begins_function(Scanner in) {
  if (!is_letter(in.peek())) return false;
  return find_function(in.name()) && in.peek() == '(';
}

}  // namespace

std::int32_t Conditional::arithmetic(Scanner& in) {
  const bool outer = std::exchange(logical_, false);
  const auto value = number_of(expression(in));
  logical_ = outer;
  return value;
}

bool Conditional::logical(Scanner& in) {
  logical_ = true;
  return number_of(expression(in)) != 0;
}

std::string Conditional::character(Scanner& in) { return text_of(expression(in)); }

std::int32_t Conditional::parenthesized(Scanner& in, bool is_logical) {
  logical_ = is_logical;
  return number_of(inside_parentheses(in));
}

Conditional::Term Conditional::inside_parentheses(Scanner& in) {
  const auto nesting = in.nest();
  in.expect('(');
  auto term = expression(in);
  in.expect(')');
  return term;
}

// expression = difference {(SLA | SLL | SRA | SRL) difference}
Conditional::Term Conditional::expression(Scanner& in) {
  auto left = difference(in);
  for (auto at = in.position(); in.peek() == 'S'; at = in.position()) {
    const auto how = in.name();
    if (how != "SLA" && how != "SLL" && how != "SRA" && how != "SRL")
      throw Problem(how + " is no operator", at);
    const auto value = number_of(left);
    left = {.number = shift(how, value, number_of(difference(in)), at)};
  }
  return left;
}

// difference = disjunction {XOR disjunction}
Conditional::Term Conditional::difference(Scanner& in) {
  auto left = disjunction(in);
  while (take_word(in, "XOR")) {
    const auto a = number_of(left);
    const auto b = number_of(disjunction(in));
    left = {.number = logical_ ? static_cast<std::int32_t>((a != 0) != (b != 0)) : a ^ b};
  }
  return left;
}

// disjunction = conjunction {OR conjunction}
Conditional::Term Conditional::disjunction(Scanner& in) {
  auto left = conjunction(in);
  while (take_word(in, "OR")) {
    const auto a = number_of(left);
    left = {.number = a | number_of(conjunction(in))};
  }
  return left;
}

// conjunction = negation {AND negation}
Conditional::Term Conditional::conjunction(Scanner& in) {
  auto left = negation(in);
  while (take_word(in, "AND")) {
    const auto a = number_of(left);
    const auto b = number_of(negation(in));
    const bool both = a != 0 && b != 0;
    // Assembler XF works on bits here too.
    if (logical_ && reads_as_xf() && both && (a & b) == 0) note_doubt();
    left = {.number = logical_ && !reads_as_xf() ? static_cast<std::int32_t>(both) : a & b};
  }
  return left;
}

// negation = NOT negation | relation
Conditional::Term Conditional::negation(Scanner& in) {
  if (!take_word(in, "NOT")) return relation(in);
  // To Assembler XF a run of them is one.
  while (logical_ && reads_as_xf() && take_word(in, "NOT")) note_doubt();
  const auto nesting = in.nest();
  const auto value = number_of(negation(in));
  return {.number = logical_ ? static_cast<std::int32_t>(value == 0) : ~value};
}

// relation = sum [(EQ | NE | LT | LE | GT | GE | INDEX | FIND) sum]
Conditional::Term Conditional::relation(Scanner& in) {
  struct Relation {
    std::string_view word;
    bool less, equal, greater;
  };
  constexpr auto relations = std::to_array<Relation>({{"EQ", false, true, false},
                                                      {"NE", true, false, true},
                                                      {"LT", true, false, false},
                                                      {"LE", true, true, false},
                                                      {"GT", false, false, true},
                                                      {"GE", false, true, true}});
  auto left = sum(in);
  if (!is_letter(in.peek())) return left;
  for (const auto* how : {"INDEX", "FIND"}) {
    if (!take_word(in, how)) continue;
    note_later_language();
    return {.number = position_of(how, text_of(left), text_of(sum(in)))};
  }
  for (const auto& relation : relations) {
    if (!take_word(in, relation.word)) continue;
    const auto right = sum(in);
    const bool as_text = left.kind == Term::Kind::string || right.kind == Term::Kind::string;
    const auto order =
        as_text ? compare_text(text_of(left), text_of(right)) : number_of(left) <=> number_of(right);
    const bool holds = (std::is_lt(order) && relation.less) || (std::is_eq(order) && relation.equal) ||
                       (std::is_gt(order) && relation.greater);
    return {.number = static_cast<std::int32_t>(holds)};
  }
  return left;
}

// sum = product {(+ | -) product}
Conditional::Term Conditional::sum(Scanner& in) {
  auto left = product(in);
  while (at_sign(in, "+-")) {
    const auto at = in.position();
    const std::int64_t sign = in.next() == '-' ? -1 : 1;
    const auto first = number_of(left);
    left = {.number = checked_word(first + (sign * number_of(product(in))), at)};
  }
  return left;
}

// product = concatenation {(* | /) concatenation}
Conditional::Term Conditional::product(Scanner& in) {
  auto left = concatenation(in);
  while (at_sign(in, "*/")) {
    const auto at = in.position();
    const bool multiply = in.next() == '*';
    const std::int64_t a = number_of(left);
    const std::int64_t b = number_of(concatenation(in));
    const auto quotient = b == 0 ? 0 : a / b;
    left = {.number = checked_word(multiply ? a * b : quotient, at)};
  }
  return left;
}

// concatenation = primary {[.] primary}; the period may be left out before an apostrophe
Conditional::Term Conditional::concatenation(Scanner& in) {
  auto left = primary(in);
  while (left.kind == Term::Kind::string && (in.peek() == '\'' || in.take('.'))) {
    left.text += text_of(primary(in));
    check_string(left.text.size(), left.at);
  }
  return left;
}

// primary = (+ | -) primary | "(" expression ")" [string] | string | reference | self-defining term | named
Conditional::Term Conditional::primary(Scanner& in) {
  in.skip_blanks();
  const auto at = in.position();
  if (is_one_of(in.peek(), "+-")) {
    const auto nesting = in.nest();
    const std::int64_t sign = in.next() == '-' ? -1 : 1;
    return {.number = checked_word(sign * number_of(primary(in)), at)};
  }
  if (in.peek() == '(') {
    auto inner = inside_parentheses(in);
    if ((in.peek() != '\'' && !begins_function(in)) || inner.kind == Term::Kind::string) return inner;
    const auto copies =
        static_cast<std::size_t>(std::clamp<std::int32_t>(number_of(inner), 0, limits::string_length + 1));
    const auto text = text_of(primary(in));
    check_string(text.size() * copies, at);
    Term repeated{Term::Kind::string, 0, {}, at};
    while (repeated.text.size() < text.size() * copies) repeated.text += text;
    unit_->budget->step(repeated.text.size());
    return repeated;
  }
  if (in.peek() == '\'') return string(in);
  if (in.peek() == '&') return value_of(reference(in));
  if (const auto number = in.self_defining_term()) return {.number = *number};
  if (!is_letter(in.peek())) in.expected("an expression");
  return in.peek(1) == '\'' && is_one_of(in.peek(), "TLSIKNDO") ? attribute(in) : named(in);
}

// string = 'text' ["(" start , (length | *) ")"]
Conditional::Term Conditional::string(Scanner& in) {
  Term term{Term::Kind::string, 0, {}, in.position()};
  in.expect('\'');
  while (!in.take('\'') || in.peek() == '\'') {
    if (in.done()) throw Problem("this apostrophe is never closed", term.at);
    append_variable(in, term.text);
  }
  check_string(term.text.size(), term.at);
  if (!in.take('(')) return term;
  const auto nesting = in.nest();
  const auto at = in.position();
  const auto start = arithmetic(in);
  in.expect(',');
  if (in.peek() == '*') note_later_language();
  const auto length = in.take('*') ? static_cast<std::int32_t>(term.text.size()) : arithmetic(in);
  in.expect(')');
  if (start < 1 || length < 0) throw Problem(fmt::format("there is no substring ({},{})", start, length), at);
  term.text = term.text.substr(std::min(static_cast<std::size_t>(start) - 1, term.text.size()),
                               static_cast<std::size_t>(length));
  return term;
}

// named = function primary | (INDEX | FIND) "(" expression , expression ")" | absolute symbol
Conditional::Term Conditional::named(Scanner& in) {
  const auto at = in.position();
  const auto name = in.name();
  const auto nesting = in.nest();
  note_later_language();
  if ((name == "INDEX" || name == "FIND") && in.take('(')) {
    const auto text = character(in);
    in.expect(',');
    const auto wanted = character(in);
    in.expect(')');
    return {.number = position_of(name, text, wanted)};
  }
  const auto function = find_function(name);
  const bool is_call = function && (at_sign(in, "'(&") || is_digit(in.peek()) ||
                                    (function->takes_number && !absolute_symbol(name)));
  if (!is_call) {
    if (in.peek() == '(') throw unsupported("the function " + name, at);
    if (const auto number = absolute_symbol(name)) return {.number = *number};
    throw Problem(fmt::format("{} must be an absolute symbol that is already defined", name), at);
  }
  const bool outer = std::exchange(logical_, false);
  const auto argument = in.peek() == '(' ? inside_parentheses(in) : concatenation(in);
  logical_ = outer;
  auto result = apply_function(
      name, function->takes_number ? SetValue{number_of(argument)} : SetValue{0, text_of(argument)}, at);
  unit_->budget->step(8 * (argument.text.size() + result.text.size()));
  if (function->gives_number) return {.number = result.number};
  check_string(result.text.size(), at);
  return {Term::Kind::string, 0, std::move(result.text), at};
}

}  // namespace s360::assembler
