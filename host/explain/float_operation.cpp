#include "host/explain/float_operation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "asm/text/text.hpp"
#include "host/values/argument.hpp"
#include "s360/assembler.hpp"

namespace s360::host {
namespace {

using hfp::Extended;
using hfp::Long;
using hfp::Short;

Action action_of(std::string_view meaning) {
  static constexpr auto by_prefix = std::to_array<std::pair<std::string_view, Action>>({
      {"add", Action::add},
      {"subtract", Action::subtract},
      {"compare", Action::compare},
      {"multiply", Action::multiply},
      {"divide", Action::divide},
      {"halve", Action::halve},
      {"load_rounded", Action::round},
      {"load_complement", Action::complement},
      {"load_positive", Action::make_positive},
      {"load_negative", Action::make_negative},
  });
  for (const auto& [prefix, action] : by_prefix) {
    if (meaning.starts_with(prefix)) return action;
  }
  return Action::copy;
}

Width result_width_of(const emu::Instruction& instruction, Action action) {
  if (instruction.first == emu::First::fpr_pair) return Width::extended_float;
  if (action == Action::multiply) return Width::long_float;
  return static_cast<Width>(instruction.operand_size() / (action == Action::round ? 2 : 1));
}

// An argument as `call` takes it, such as D:1.5, stands for its bits.
std::string as_literal(const std::string& text) {
  if (text.find_first_of(":'") == std::string::npos || upper(text).starts_with("X'")) return text;
  const Constant constant = parse_argument(text);
  if (!is_float(constant.type) && constant.type != 'L' && constant.type != 'X')
    throw Error(fmt::format("{} is no floating-point number; write it as E:1.5, D:1.5 or just 1.5", text));
  return "0x" + to_hex(constant.bytes);
}

Number read_operand(const FloatOperation& operation, const std::string& text) {
  const Literal literal{as_literal(text)};
  const Width width = operation.operand_width;
  if (literal.bits() && literal.bits()->width() > width) {
    throw Error(fmt::format("{} takes {} operands, of {} hex digits; {} is {}",
                            operation.instruction->mnemonic, name_of(width), 2 * static_cast<int>(width),
                            text, name_of(literal.bits()->width())));
  }
  return literal.in(width);
}

template <hfp::Precision Float> Float with_sign(Action action, Float x) {
  const bool flip = action == Action::complement || (action == Action::make_positive && x.negative()) ||
                    (action == Action::make_negative && !x.negative());
  return flip ? -x : x;
}

template <hfp::Precision Float> Observation observe_as(const FloatOperation& operation) {
  constexpr bool extended = std::is_same_v<Float, Extended>;
  Observation seen;
  const auto see = [&](const hfp::Step& step) { seen.steps.push_back(step); };
  const auto keep = [&](auto result) {
    seen.result = Number{result.value};
    seen.exception = result.exception;
    if (operation.instruction->sets_condition_code) seen.condition_code = result.condition_code();
  };
  const auto a = operation.first.as<Float>();
  const auto b = operation.second.as<Float>();
  const hfp::Mask mask = operation.mask;

  switch (operation.action) {
    case Action::add:
      keep(operation.normalizes ? hfp::add(a, b, mask, see) : hfp::add_unnormalized(a, b, mask, see));
      break;
    case Action::subtract:
      keep(operation.normalizes ? hfp::subtract(a, b, mask, see)
                                : hfp::subtract_unnormalized(a, b, mask, see));
      break;
    case Action::compare:
      seen.result = operation.first;
      seen.condition_code = hfp::compare(a, b, see);
      break;
    case Action::multiply:
      if (operation.result_width == Width::extended_float) {
        keep(hfp::multiply<Extended>(a, b, mask, see));
      } else if constexpr (!extended) {
        keep(hfp::multiply<Long>(a, b, mask, see));
      }
      break;
    case Action::divide:
      if constexpr (!extended) keep(hfp::divide(a, b, mask, see));
      break;
    case Action::halve: keep(hfp::halve(b, mask, see)); break;
    case Action::round:
      if constexpr (!std::is_same_v<Float, Short>)
        keep(hfp::round<std::conditional_t<extended, Long, Short>>(b, see));
      break;
    default: keep(hfp::Result<Float>{with_sign(operation.action, b)});
  }
  return seen;
}

}  // namespace

FloatOperation::FloatOperation(const emu::Instruction& row)
    : instruction(&row),
      action(action_of(row.meaning)),
      normalizes(!row.meaning.ends_with("unnormalized") && action != Action::round),
      operand_width(static_cast<Width>(row.operand_size())),
      result_width(result_width_of(row, action)) {}

FloatOperation read_operation(std::string_view mnemonic, std::span<const std::string> operands,
                              hfp::Mask mask) {
  const std::string name = upper(mnemonic);
  const auto* instruction = emu::find_instruction(name);
  if (instruction == nullptr || !instruction->floating_point()) {
    throw Error(fmt::format("'{}' is not a floating-point instruction", mnemonic));
  }
  FloatOperation operation{*instruction};
  if (operands.size() != (operation.binary() ? 2 : 1)) {
    throw Error(fmt::format("{} takes {}", name, operation.binary() ? "two operands" : "one operand"));
  }
  if (operation.binary()) operation.first = read_operand(operation, operands.front());
  operation.second = read_operand(operation, operands.back());
  operation.mask = mask;
  return operation;
}

const hfp::Step* Observation::find(hfp::Stage stage) const {
  const auto found =
      std::find_if(steps.begin(), steps.end(), [&](const auto& step) { return step.stage == stage; });
  return found == steps.end() ? nullptr : &*found;
}

Observation observe(const FloatOperation& operation) {
  if (operation.operand_width == Width::short_float) return observe_as<Short>(operation);
  return operation.operand_width == Width::long_float ? observe_as<Long>(operation)
                                                      : observe_as<Extended>(operation);
}

}  // namespace s360::host
