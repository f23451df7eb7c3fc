// What variable symbols and attributes stand for.
#include <fmt/core.h>

#include <cstdlib>

#include "asm/expansion/conditional.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// Those with an underscore are given up to it.
constexpr std::string_view later_variables =
    " SYS SYSADATA SYSASM SYSCLOCK SYSCODEPAGE SYSIN SYSJOB SYSLIB SYSLIN SYSM SYSOPT SYSPRINT SYSPUNCH "
    "SYSSEQF"
    " SYSSTEP SYSSTMT SYSTEM SYSTERM SYSVER ";

bool begins_variable(const Scanner& in) {
  return in.peek() == '&' && (is_letter(in.peek(1)) || in.peek(1) == '(');
}

std::string_view macro_levels_out(const Scope::Call* call, std::int32_t levels) {
  for (; levels > 0 && call != nullptr; --levels) call = call->outer;
  return call != nullptr ? call->macro : "";
}

std::string_view element(std::string_view text, std::int32_t subscript, std::size_t at) {
  if (subscript < 1) throw Problem(fmt::format("a subscript must be at least 1, not {}", subscript), at);
  const auto elements = sublist(text);
  return static_cast<std::size_t>(subscript) <= elements.size()
             ? elements[static_cast<std::size_t>(subscript) - 1]
             : "";
}

}  // namespace

std::string Conditional::substitute(Scanner in) {
  std::string text;
  while (!in.done()) append_variable(in, text);
  return text;
}

// Takes a variable symbol, with the period that may end it, or else one character. A pair of ampersands
// stays.
void Conditional::append_variable(Scanner& in, std::string& text) {
  const auto start = in.position();
  if (!begins_variable(in)) {
    if (in.next() == '&') in.take('&');
    text += in.since(start);
    return;
  }
  text += text_of(value_of(reference(in, true)));
  in.take('.');
  if (text.size() > limits::statement_length) {
    throw LimitExceeded(
        fmt::format("substitution passes the limit of {} characters", limits::statement_length), start);
  }
}

// variable name = & name | & "(" text to substitute ")"
std::string Conditional::variable_name(Scanner& in) {
  if (!in.take('&')) in.expected("a variable symbol");
  const auto at = in.position();
  if (!in.take('(')) return in.name();
  note_later_language();
  const auto nesting = in.nest();
  std::string name;
  while (!in.done() && in.peek() != ')') append_variable(in, name);
  in.expect(')');
  if (!is_name(name) || name.size() > limits::name_length)
    throw Problem(fmt::format("the created name '{}' is not a name", name), at);
  return upper(name);
}

// reference = variable name ["(" arithmetic {, arithmetic} ")"]
Conditional::Reference Conditional::reference(Scanner& in, bool in_text) {
  Reference reference{.at = in.position()};
  reference.name = variable_name(in);
  // To IBM's older assemblers an underscore is no letter, so it ends the name.
  if (const auto end = reference.name.find('_');
      end != std::string::npos && in.text()[reference.at + 1] != '(' && in_text &&
      scope_->find(reference.name) == nullptr && scope_->find(reference.name.substr(0, end)) != nullptr) {
    reference.name.resize(end);
    in.seek(reference.at + 1 + end);
  }
  if (in.peek() != '(') return reference;
  // After a SET symbol that has no dimension, a parenthesis is just text.
  const auto* known = find_variable(reference.name);
  if (known != nullptr && !known->array && known->kind != Variable::Kind::parameter) return reference;
  const auto nesting = in.nest();
  in.next();
  for (bool more = true; more; more = in.take(',')) reference.subscripts.push_back(arithmetic(in));
  in.expect(')');
  return reference;
}

// To Assembler XF a declaration counts even if a branch passes over it.
Variable* Conditional::find_variable(const std::string& name) {
  if (auto* found = scope_->find(name); found != nullptr || !reads_as_xf()) return found;
  const auto declaration = body_->declaration(name);
  if (!declaration) return nullptr;
  note_doubt();
  scope_->declare(declaration->directive, name, declaration->array);
  return scope_->find(name);
}

Variable& Conditional::variable(const Reference& reference) {
  if (auto* found = find_variable(reference.name)) return *found;
  const auto name = "&" + reference.name;
  if (is_listed(reference.name.substr(0, reference.name.find('_')), later_variables))
    throw unsupported("the system variable " + name, reference.at);
  const auto names = scope_->names();
  unit_->budget->step(32 * names.size());
  const auto suggestion = did_you_mean(name, names);
  throw Problem(fmt::format("undefined variable symbol {}{}", name,
                            suggestion.empty() ? "; a plain ampersand is written &&" : suggestion),
                reference.at);
}

Conditional::Term Conditional::value_of(const Reference& reference) {
  auto subscript = reference.subscripts.begin();
  const auto last = reference.subscripts.end();
  std::string_view text;
  if (reference.name == "SYSLIST") {
    const auto& list = scope_->call().syslist;
    if (subscript == last || *subscript < 0)
      throw Problem("&SYSLIST needs a subscript, from 0", reference.at);
    if (const auto index = static_cast<std::size_t>(*subscript++); index < list.size()) text = list[index];
  } else if (reference.name == "SYSMAC" && subscript != last && *subscript >= 0) {
    text = macro_levels_out(&scope_->call(), *subscript++);
  } else {
    const auto& found = variable(reference);
    static const SetValue unset;
    const auto* value = &found.value;
    if (found.array) {
      if (subscript == last || *subscript < 1)
        throw Problem(fmt::format("&{} needs a subscript, from 1", reference.name), reference.at);
      const auto entry = found.elements.find(*subscript++);
      value = entry == found.elements.end() ? &unset : &entry->second;
    }
    if (found.is_number()) return {Term::Kind::number, value->number, {}, reference.at};
    text = value->text;
  }
  if (text.size() >= 32) unit_->budget->step(text.size());
  if (last - subscript > 1) note_later_language();
  if (const auto* shape = subscript != last ? stated_shape(reference) : nullptr) {
    auto early = shape->element(*subscript).text;
    if (early != element(text, *subscript, reference.at)) note_doubt();
    return {Term::Kind::variable_text, 0, std::move(early), reference.at};
  }
  for (; subscript != last; ++subscript) text = element(text, *subscript, reference.at);
  return {Term::Kind::variable_text, 0, std::string{text}, reference.at};
}

// The language drops the sign of a number that becomes text.
std::string Conditional::text_of(const Term& term) {
  return term.kind == Term::Kind::number ? std::to_string(std::abs(std::int64_t{term.number})) : term.text;
}

std::int32_t Conditional::number_of(const Term& term) {
  if (term.kind == Term::Kind::number || term.text.empty()) return term.number;
  if (const auto number = self_defining_value(term.text)) return *number;
  note_later_language();
  if (const auto number = absolute_symbol(upper(term.text))) return *number;
  if (term.text.starts_with('-')) {
    if (const auto number = self_defining_value(term.text.substr(1)))
      return checked_word(-std::int64_t{*number}, term.at);
  }
  throw Problem(
      fmt::format("'{}' is used as a number, but is neither a self-defining term nor an absolute symbol",
                  term.text),
      term.at);
}

std::optional<std::int32_t> Conditional::absolute_symbol(const std::string& name) {
  if (const auto* definition = unit_->find(name)) {
    return definition->value.absolute() ? std::optional{definition->value.number} : std::nullopt;
  }
  const auto item = look_ahead(name);
  if (!item || item->operation.directive != Directive::equ) return std::nullopt;
  return self_defining_value(item->statement->operands);
}

}  // namespace s360::assembler
