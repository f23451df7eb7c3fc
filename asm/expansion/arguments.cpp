#include "asm/expansion/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// The built-in macros test their operands against capitals. What is quoted keeps its case.
std::string in_capitals(std::string text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\'' && !is_attribute_quote(text, at))
      at = std::min(closing_quote(text, at), text.size() - 1);
    else
      text[at] = capital(text[at]);
  }
  return text;
}

// Throws Problem if a string is unclosed too.
std::size_t unclosed_parentheses(std::string_view operands, std::size_t start) {
  std::ptrdiff_t open = 0;
  for (Scanner in{operands, start}; !in.done();) {
    if (in.peek() == '\'' && !is_attribute_quote(operands, in.position())) {
      in.quoted();
    } else if (const char c = in.next(); is_one_of(c, "()")) {
      open += c == '(' ? 1 : -1;
    }
  }
  return static_cast<std::size_t>(std::max<std::ptrdiff_t>(open, 0));
}

void add_argument(std::string_view model, std::string value, const Macro& macro, Arguments& arguments,
                  Conditional& conditional) {
  const auto shape_from = [&](std::size_t at) {
    return macro.built_in || model == value
               ? std::nullopt
               : conditional.shape_of_operand(model.substr(at), value.substr(at));
  };
  const auto name = upper(model.substr(0, model.find('=')));
  if (name.size() == model.size() || !is_name(name)) {
    add_shape(arguments.positional.size() + 1, shape_from(0), macro, arguments);
    return arguments.positional.push_back(std::move(value));
  }
  if (std::any_of(macro.keywords.begin(), macro.keywords.end(),
                  [&](const auto& keyword) { return keyword.name == name; })) {
    if (auto shape = shape_from(name.size() + 1)) arguments.shapes[name] = std::move(*shape);
    if (!arguments.keywords.insert_or_assign(name, value.substr(name.size() + 1)).second) {
      arguments.warnings.push_back(fmt::format("the keyword {} is given twice; the last value counts", name));
    }
    return;
  }
  if (arguments.warnings.empty() && !macro.keywords.empty()) {
    std::vector<std::string> names;
    names.reserve(macro.keywords.size());
    for (const auto& keyword : macro.keywords) names.push_back(keyword.name);
    arguments.warnings.push_back(fmt::format("{} has no keyword {}, so this operand is {}{}", macro.name,
                                             name, macro.built_in ? "ignored" : "positional",
                                             did_you_mean(name, names)));
  }
  if (macro.built_in && !macro.keywords.empty()) return;
  arguments.positional.push_back(std::move(value));
}

}  // namespace

Arguments read_arguments(std::string_view operands, const Macro& macro, Conditional& conditional) {
  Arguments arguments;
  // A lone comma sets off the remarks. The language makes two empty operands of it, which ours need not
  // count.
  if (operands == "," && macro.built_in) return {.text = ","};
  for (const auto model : split_operands(operands)) {
    const auto start = static_cast<std::size_t>(model.data() - operands.data());
    auto value = conditional.substitute(Scanner{operands.substr(0, start + model.size()), start});
    if (const auto missing = unclosed_parentheses(operands.substr(0, start + model.size()), start);
        missing > 0) {
      arguments.warnings.emplace_back("a parenthesis is left open; it is closed at the end of the operands");
      value.append(missing, ')');
    }
    if (start > 0) arguments.text += ',';
    arguments.text += value;
    if (arguments.text.size() > limits::statement_length) {
      throw LimitExceeded(
          fmt::format("the operands pass the limit of {} characters", limits::statement_length), start);
    }
    add_argument(model, macro.built_in ? in_capitals(std::move(value)) : std::move(value), macro, arguments,
                 conditional);
  }
  return arguments;
}

void add_shape(std::size_t position, std::optional<Shape> shape, const Macro& macro, Arguments& arguments) {
  if (!shape) return;
  if (position <= macro.positional.size())
    arguments.shapes[position == 0 ? macro.label : macro.positional[position - 1]] = *shape;
  arguments.shapes[std::to_string(position)] = std::move(*shape);
}

void bind_parameters(const Macro& macro, const Arguments& arguments, Scope& scope) {
  const auto bind = [&](const std::string& name, const std::string& value) {
    if (!name.empty()) scope.declare_local(name, Variable::Kind::parameter, false).value.text = value;
  };
  const auto& syslist = scope.call().syslist;
  bind(macro.label, syslist.front());
  for (std::size_t i = 0; i < macro.positional.size(); ++i)
    bind(macro.positional[i], i + 1 < syslist.size() ? syslist[i + 1] : "");
  for (const auto& keyword : macro.keywords) {
    const auto given = arguments.keywords.find(keyword.name);
    bind(keyword.name, given != arguments.keywords.end() ? given->second : keyword.standard_value);
  }
}

}  // namespace s360::assembler
