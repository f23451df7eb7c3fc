#include "asm/operands/expression.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "asm/operands/constants.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr int most_unpaired_terms = 16;

// Terms of one section with opposite signs pair off.
void add(Value& sum, const Value& other, int sign, std::size_t at) {
  sum.number = checked_word(std::int64_t{sum.number} + (std::int64_t{other.number} * sign), at);
  for (const auto& term : other.terms) {
    auto place = std::find_if(sum.terms.begin(), sum.terms.end(),
                              [&](auto own) { return own.section >= term.section; });
    if (place == sum.terms.end() || place->section != term.section)
      place = sum.terms.insert(place, {term.section, 0});
    place->count += sign * term.count;
    if (std::abs(place->count) > most_unpaired_terms || sum.terms.size() > most_unpaired_terms) {
      throw Problem("the expression has too many relocatable terms", at);
    }
    if (place->count == 0) sum.terms.erase(place);
  }
}

void add(Expression& sum, const Expression& other, int sign, std::size_t at) {
  add(sum.value, other.value, sign, at);
  if (sum.qualified_terms == 0) sum.qualifier = other.qualifier;
  sum.qualified_terms += sign * other.qualified_terms;
  if (sum.value.absolute() && !other.value.absolute()) sum.qualified_terms = 0;
}

std::string_view take_qualifier(Scanner& in) {
  const auto rest = in.text().substr(in.position());
  const auto qualifier = rest.substr(0, rest.substr(0, limits::name_length + 1).find('.'));
  if (qualifier.size() == rest.size() || !is_name(qualifier) || !is_letter(in.peek(qualifier.size() + 1)))
    return {};
  in.seek(in.position() + qualifier.size() + 1);
  return qualifier;
}

}  // namespace

std::int32_t checked_word(std::int64_t number, std::size_t at) {
  if (number != static_cast<std::int32_t>(number)) throw Problem("the result does not fit in 32 bits", at);
  return static_cast<std::int32_t>(number);
}

bool mentions_location(std::string_view text) {
  if (!is_one_of('*', text)) return false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '*' && (at == 0 || is_one_of(text[at - 1], "(,+-*/"))) return true;
    if (text[at] == '\'' && !is_attribute_quote(text, at))
      at = std::min(closing_quote(text, at), text.size());
  }
  return false;
}

std::string literal_key(std::string_view text, const Item& user) {
  if (!text.ends_with(')'))
    return upper(text.substr(0, text.find('\''))).append(text.substr(std::min(text.find('\''), text.size())));
  auto key = is_one_of('\'', text) ? std::string{text} : upper(text);
  return mentions_location(text) ? key + std::to_string(user.number) : key;
}

// expression = product {(+ | -) product}
Expression Evaluator::expression(Scanner& in) {
  auto sum = product(in);
  while (is_one_of(in.peek(), "+-")) {
    const auto at = in.position();
    const int sign = in.next() == '-' ? -1 : 1;
    add(sum, product(in), sign, at);
  }
  return sum;
}

// product = term {(* | /) term}
Expression Evaluator::product(Scanner& in) {
  auto left = term(in);
  while (is_one_of(in.peek(), "*/")) {
    const auto at = in.position();
    const bool multiply = in.next() == '*';
    const auto right = term(in).value;
    if (!missing_.empty()) continue;
    if (!left.value.absolute() || !right.absolute())
      throw Problem("an address cannot be multiplied or divided", at);
    const std::int64_t number = left.value.number;
    if (multiply) {
      left.value.number = checked_word(number * right.number, at);
    } else {
      // The language defines division by zero to give zero.
      left.value.number = right.number == 0 ? 0 : checked_word(number / right.number, at);
    }
  }
  return left;
}

// term = (+ | -) term | "(" expression ")" | * | literal | self-defining term | attribute | [label .] symbol
Expression Evaluator::term(Scanner& in) {
  const auto at = in.position();
  if (is_one_of(in.peek(), "+-(")) {
    const auto nesting = in.nest();
    const char opening = in.next();
    auto inner = opening == '(' ? expression(in) : term(in);
    if (opening == '(') in.expect(')');
    Expression result{{}, inner.length, at, inner.literal};
    add(result, inner, opening == '-' ? -1 : 1, at);
    return result;
  }
  if (in.take('*')) {
    if (item_->section < 0) throw Problem("* has no value here", at);
    return {Value::at(item_->section, location_), own_length(), at};
  }
  if (in.peek() == '=') return literal(in);
  if (const auto number = in.self_defining_term()) return {{*number}, 1, at};
  if (!is_letter(in.peek())) in.expected("an expression");
  if (in.peek(1) == '\'') return attribute(in);
  const auto qualifier = take_qualifier(in);
  const auto& definition = symbol(in);
  return {definition.value, definition.attributes.length, at, false, qualifier.empty() ? 0 : 1, qualifier};
}

// attribute = L'(symbol | * | literal) | S'symbol | I'symbol
Expression Evaluator::attribute(Scanner& in) {
  const auto at = in.position();
  if (is_attribute_quote(in.text(), at + 1) && is_one_of(in.peek(), "TDO"))
    throw unsupported(fmt::format("{}' outside conditional assembly", in.peek()), at);
  if (!is_attribute_quote(in.text(), at + 1) || !is_one_of(in.peek(), "LSI")) {
    throw Problem(fmt::format("{0}'...' is no term; a literal is written ={0}'...'", in.peek()), at);
  }
  const char letter = in.next();
  in.next();
  if (letter == 'L' && in.take('*')) return {{static_cast<std::int32_t>(own_length())}, 1, at};
  if (letter == 'L' && !is_letter(in.peek())) return {{static_cast<std::int32_t>(term(in).length)}, 1, at};
  take_qualifier(in);
  const auto& attributes = symbol(in).attributes;
  if (letter == 'L') return {{static_cast<std::int32_t>(attributes.length)}, 1, at};
  return {{letter == 'S' ? attributes.scale : attributes.integer()}, 1, at};
}

std::uint32_t Evaluator::own_length() const {
  return item_->operation.directive == Directive::instruction && !in_literal_ ? item_->length : 1;
}

// literal = "=" constant
Expression Evaluator::literal(Scanner& in) {
  const auto at = in.position();
  if (item_->operation.directive != Directive::instruction && item_->operation.directive != Directive::ccw) {
    throw Problem("a literal can only be the operand of an instruction", at);
  }
  const auto nesting = in.nest();
  in.next();
  const auto constant = parse_constant(in, *this);
  const auto& pool = unit_->pools[item_->pool];
  const auto found = pool.by_key.find(literal_key(in.since(at), *item_));
  if (found == pool.by_key.end() || pool.section < 0) throw Problem("a literal cannot be used here", at);
  return {Value::at(pool.section, pool.literals[found->second].offset), constant.attributes().length, at,
          true};
}

const Definition& Evaluator::symbol(Scanner& in) {
  static const Definition unknown;
  const auto at = in.position();
  const auto name = in.name();
  const auto found = unit_->symbols.find(name);
  if (found != unit_->symbols.end() && (mode_ != Mode::defining || found->second.pass == unit_->pass)) {
    auto& definition = found->second;
    if (definition.faulty) throw Problem("");
    auto& references = definition.references;
    if (mode_ == Mode::final && (references.empty() || references.back() != item_->number))
      references.push_back(item_->number);
    return definition;
  }
  if (mode_ == Mode::final) throw Problem(unit_->undefined_symbol_message(name), at);
  if (missing_.empty()) missing_ = name;
  return unknown;
}

std::int32_t Evaluator::absolute(Scanner& in, std::string_view what, std::int32_t least, std::int32_t most) {
  return in_range(expression(in), what, least, most);
}

std::int32_t Evaluator::in_range(const Expression& expression, std::string_view what, std::int32_t least,
                                 std::int32_t most) const {
  if (!missing_.empty()) return std::clamp(1, least, most);
  return checked_number(expression, what, least, most);
}

std::int32_t checked_number(const Expression& expression, std::string_view what, std::int32_t least,
                            std::int32_t most) {
  if (!expression.value.absolute()) {
    throw Problem(
        fmt::format("{} must be a number, not {}", what, expression.literal ? "a literal" : "an address"),
        expression.at);
  }
  const auto number = expression.value.number;
  if (number < least || number > most) {
    throw Problem(fmt::format("{} must be from {} to {}, not {}", what, least, most, number), expression.at);
  }
  return number;
}

}  // namespace s360::assembler
