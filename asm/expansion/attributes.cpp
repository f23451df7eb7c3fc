// The attributes of symbols and of macro operands, in both dialects.
#include <fmt/core.h>

#include <algorithm>

#include "asm/expansion/conditional.hpp"
#include "asm/expansion/dialect.hpp"
#include "asm/layout/symbol_definer.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {

void Conditional::note_doubt() const {
  const auto* origin = scope_->call().origin;
  if (unit_->dialect.first_doubt == nullptr)
    unit_->dialect.first_doubt = origin != nullptr ? origin : statement_;
}

const Shape* Conditional::stated_shape(const Reference& reference) const {
  const auto& shapes = scope_->call().shapes;
  if (shapes.empty() || !reads_as_xf()) return nullptr;
  const bool by_position = reference.name == "SYSLIST" && !reference.subscripts.empty();
  const auto found = shapes.find(by_position ? std::to_string(reference.subscripts.front()) : reference.name);
  return found == shapes.end() ? nullptr : &found->second;
}

Shape Conditional::shape_of(const Reference& reference) {
  const bool by_position = reference.name == "SYSLIST";
  const auto text = text_of(value_of(reference));
  if (!by_position &&
      (variable(reference).kind != Variable::Kind::parameter || reference.name.starts_with("SYS")))
    return {false, {{text, false}}};
  const auto* stated = stated_shape(reference);
  if (reference.subscripts.size() == (by_position ? 1 : 0))
    return stated != nullptr ? *stated : Shape::of_written(text);
  return {false, {{text, stated == nullptr || stated->element(reference.subscripts.back()).written}}};
}

// A parameter that stands alone passes its attributes on, and so does a symbol that an operator follows.
Shape::Element Conditional::element_of_operand(std::string_view model, const std::string& value) {
  if (!model.starts_with('&')) return {value, !is_one_of('&', model) || !leading_symbol(model).empty()};
  Scanner in{model};
  const auto named = reference(in, true);
  in.take('.');
  if (!in.done()) return {value, false};
  const auto shape = shape_of(named);
  return {value, !shape.is_sublist && shape.elements.front().written};
}

std::optional<Shape> Conditional::shape_of_operand(std::string_view model, const std::string& value) {
  if (!reads_as_xf() || model == value) return std::nullopt;
  unit_->budget->step(value.size());
  if (model.starts_with('&')) {
    Scanner in{model};
    const auto named = reference(in, true);
    in.take('.');
    if (!in.done()) return Shape{false, {{value, false}}};
    const bool is_whole_parameter = named.subscripts.empty() && !named.name.starts_with("SYS") &&
                                    variable(named).kind == Variable::Kind::parameter;
    if (is_whole_parameter && stated_shape(named) == nullptr) return std::nullopt;
    return shape_of(named);
  }
  auto shape = Shape::of_written(model);
  for (auto& element : shape.elements)
    element = element_of_operand(element.text, shape.is_sublist ? substitute(Scanner{element.text}) : value);
  return shape;
}

std::int32_t Conditional::count_of(const Reference& reference) {
  const bool by_position = reference.name == "SYSLIST";
  if (reference.subscripts.size() > (by_position ? 1 : 0)) note_later_language();
  if (reference.subscripts.empty()) {
    if (by_position) return std::max(static_cast<std::int32_t>(scope_->call().syslist.size()) - 1, 0);
    if (reference.name == "SYSMAC") return scope_->call().depth + 1;
    const auto& found = variable(reference);
    if (found.kind != Variable::Kind::parameter) {
      note_later_language();
      return found.elements.empty() ? 0 : found.elements.rbegin()->first;
    }
  }
  const auto count = sublist(value_of(reference).text).size();
  const auto* shape = stated_shape(reference);
  if (shape == nullptr || count == 0 || shape->elements.size() == count)
    return static_cast<std::int32_t>(count);
  note_doubt();
  return static_cast<std::int32_t>(shape->elements.size());
}

// attribute = (T | L | S | I | K | N | D | O) ' (reference | symbol)
Conditional::Term Conditional::attribute(Scanner& in) {
  const auto at = in.position();
  const char letter = in.next();
  in.next();
  if (letter == 'O') throw unsupported("the attribute O'", at);
  if (letter == 'N') return {.number = count_of(reference(in)), .at = at};
  if (!is_one_of(letter, "KD")) return symbol_attribute(letter, in, at);
  const auto operand = in.peek() == '&' ? text_of(value_of(reference(in))) : in.name();
  if (letter == 'K') return {.number = static_cast<std::int32_t>(operand.size()), .at = at};
  note_later_language();
  return {.number = static_cast<std::int32_t>(unit_->find(upper(operand)) != nullptr), .at = at};
}

Conditional::Term Conditional::symbol_attribute(char letter, Scanner& in, std::size_t at) {
  const auto named = in.peek() == '&' ? std::optional{reference(in)} : std::nullopt;
  const auto value = named ? value_of(*named) : Term{Term::Kind::variable_text, 0, in.name()};
  const auto operand = text_of(value);
  const auto pick = [&](const Attributes& attributes) {
    if (letter == 'T') return Term{Term::Kind::string, 0, {attributes.type}, at};
    const auto number = letter == 'S' ? attributes.scale : attributes.integer();
    return Term{
        Term::Kind::number, letter == 'L' ? static_cast<std::int32_t>(attributes.length) : number, {}, at};
  };
  auto later = pick(letter == 'L' ? Attributes{.length = length_of(operand, at)} : attributes_of(operand));
  if (!reads_as_xf() || value.kind == Term::Kind::number || (named && named->name == "SYSNDX")) return later;

  const auto subject = named ? shape_of(*named).elements.front() : Shape::Element{operand};
  const bool is_operand =
      !named || named->name == "SYSLIST" ||
      (variable(*named).kind == Variable::Kind::parameter && !named->name.starts_with("SYS"));
  const bool is_known = subject.written || (is_operand && subject.text.empty());
  const auto known = is_known ? early_attributes(subject.text, *open_code_, *unit_) : std::nullopt;
  if (letter != 'T' && (!known || known->type == 'M' || (known->length == 1 && later.number != 1))) {
    note_later_language();
    return later;
  }
  auto attributes = known.value_or(Attributes{});
  // XF takes a negative scale for an unsigned halfword.
  attributes.scale &= 0xFFFF;
  auto early = pick(attributes);
  if (early.number != later.number || early.text != later.text) note_doubt();
  return early;
}

// A sublist has the attributes of its first element, and an expression those of its first symbol.
Attributes Conditional::attributes_of(std::string_view operand) {
  if (operand.starts_with('(')) operand = sublist(operand).front();
  if (operand.empty()) return {.type = 'O'};
  if (self_defining_value(operand)) return {.type = 'N'};
  if (operand.starts_with('=')) {
    const SourceStatement constant{.operands = std::string{operand.substr(1)}};
    return label_attributes(*unit_, Item{&constant, nullptr, {Directive::dc}});
  }
  const auto name = leading_symbol(operand);
  if (name.empty()) return {};
  if (const auto* definition = unit_->find(name)) return definition->attributes;
  const auto item = look_ahead(name);
  return item ? label_attributes(*unit_, *item) : Attributes{};
}

std::uint32_t Conditional::length_of(std::string_view operand, std::size_t at) {
  const auto length = attributes_of(operand).length;
  // That is what stands in for a length that is not yet known.
  if (length != 1) return length;
  const auto name = upper(operand);
  const auto* definition = unit_->find(name);
  const auto item = definition != nullptr ? *definition->item : look_ahead(name);
  if (const auto missing = item ? length_waits_for(*unit_, *item) : ""; !missing.empty())
    throw Problem(fmt::format("the length of {} is not yet known; define {} before this", name, missing), at);
  return length;
}

std::optional<Item> Conditional::look_ahead(const std::string& name) {
  const auto item = open_code_->preview(name);
  if (item) unit_->budget->step(item->statement->operands.size());
  return item;
}

}  // namespace s360::assembler
