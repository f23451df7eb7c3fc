#include "asm/generation/addressing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace s360::assembler {
namespace {

constexpr std::int64_t reach = 4096;

}  // namespace

std::int32_t parse_register(Scanner& in, Evaluator& evaluator) {
  return evaluator.absolute(in, "a register", 0, 15);
}

// USING address,register {,register}
Value BaseRegisters::use(Evaluator& evaluator) {
  Scanner in{evaluator.item().statement->operands};
  ++faulty_usings_;
  const auto first = evaluator.expression(in).value;
  if (!first.absolute() && !first.relocatable()) throw Problem("a base address must lie in one section");
  in.expect(',');
  auto address = first;
  for (bool more = true; more; more = in.take(',')) {
    bases_[static_cast<std::size_t>(parse_register(in, evaluator))] =
        Base{address, evaluator.item().outermost().line};
    address.number = checked_word(address.number + reach, 0);
  }
  in.expect_end();
  --faulty_usings_;
  return first;
}

// DROP [register {,register}]
void BaseRegisters::drop(Evaluator& evaluator) {
  const auto release = [&](std::optional<Base>& base) {
    if (base && base->dropped_on == 0) base->dropped_on = evaluator.item().outermost().line;
  };
  Scanner in{evaluator.item().statement->operands};
  if (in.done() || in.text() == ",") {
    for (auto& base : bases_) release(base);
    return;
  }
  for (bool more = true; more; more = in.take(','))
    release(bases_[static_cast<std::size_t>(parse_register(in, evaluator))]);
  in.expect_end();
}

void BaseRegisters::push() {
  if (pushed_.size() >= limits::nesting)
    throw Problem(fmt::format("PUSH USING is nested deeper than the limit of {}", limits::nesting));
  pushed_.push_back(bases_);
}

void BaseRegisters::pop() {
  if (pushed_.empty()) throw Problem("POP USING has no PUSH USING before it");
  bases_ = std::move(pushed_.back());
  pushed_.pop_back();
}

std::vector<DummyBase> BaseRegisters::dummy_bases(const Unit& unit) const {
  std::vector<DummyBase> found;
  for (std::uint32_t number = 1; number < bases_.size(); ++number) {
    const auto& base = bases_[number];
    if (base && base->dropped_on == 0 && unit.in_dummy_section(base->address)) {
      found.push_back({base->address.section(), number, base->address.number});
    }
  }
  return found;
}

BaseDisplacement BaseRegisters::resolve(const Expression& address, std::string_view text,
                                        const Unit& unit) const {
  const auto& value = address.value;
  std::optional<BaseDisplacement> best;
  if (value.absolute() && value.number >= 0 && value.number < reach) best = {0, value.number};
  for (std::size_t number = 0; number < bases_.size(); ++number) {
    const auto& base = bases_[number];
    if (!base || base->dropped_on != 0 || base->address.terms != value.terms) continue;
    const auto distance = std::int64_t{value.number} - base->address.number;
    if (distance >= 0 && distance < reach && (!best || distance <= best->displacement)) {
      best = {static_cast<std::int32_t>(number), static_cast<std::int32_t>(distance)};
    }
  }
  if (best) return *best;
  const bool covered = std::any_of(bases_.begin(), bases_.end(), [&](const auto& base) {
    return base && base->address.terms == value.terms;
  });
  const bool echo = !covered && value.relocatable() && !uncovered_.insert(value.section()).second;
  if (faulty_usings_ > 0 || echo) throw Problem("");
  throw Problem(fmt::format("no base register for {}: {}", text, why_unreachable(address, unit)), address.at);
}

std::string BaseRegisters::why_unreachable(const Expression& address, const Unit& unit) const {
  const auto& value = address.value;
  if (value.absolute()) return fmt::format("a displacement is from 0 to 4095, and this is {}", value.number);
  if (!value.relocatable()) return "it is not an address in one section";
  const auto& section = unit.section(value.section());
  if (section.is_external()) return fmt::format("it is external; load its address from =V({})", section.name);

  std::string reason =
      section.name.empty() ? "no USING covers its section" : "no USING covers section " + section.name;
  std::optional<std::int64_t> nearest;
  for (std::size_t number = 0; number < bases_.size(); ++number) {
    const auto& base = bases_[number];
    if (!base || base->address.terms != value.terms) continue;
    const auto distance = std::int64_t{value.number} - base->address.number;
    if (distance >= 0 && distance < reach)
      return fmt::format("register {} covered it until the DROP on line {}", number, base->dropped_on);
    if (base->dropped_on != 0 || (nearest && std::abs(distance) >= *nearest)) continue;
    nearest = std::abs(distance);
    reason = fmt::format("it is {} bytes {} the base in register {} (USING on line {})", *nearest,
                         distance < 0 ? "before" : "past", number, base->line);
    if (distance > 0)
      reason += address.literal ? ", which reaches 4095; put an LTORG nearer"
                                : ", which reaches 4095; add a base register";
  }
  return reason;
}

}  // namespace s360::assembler
