#include "asm/generation/addressing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <tuple>

#include "asm/layout/symbol_definer.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

constexpr std::int64_t reach = 4096;
constexpr std::int64_t no_end = std::int64_t{1} << 48;
constexpr std::size_t ordinary_bases = 16;

}  // namespace

std::int32_t parse_register(Scanner& in, Evaluator& evaluator) {
  return evaluator.absolute(in, "a register", 0, 15);
}

// [label] USING (address | "(" address, end ")"), (register {,register} | supporting address)
Value BaseRegisters::use(Evaluator& evaluator) try {
  const auto& item = evaluator.item();
  Scanner in{item.statement->operands};
  const bool limited = in.peek() == '(' && find_outside(in.text(), ",)", 1) < find_outside(in.text(), ")", 1);
  if (limited) in.next();
  Base base{.address = evaluator.expression(in).value, .end = no_end, .label = label_of(item), .item = &item};
  if (!base.address.absolute() && !base.address.relocatable())
    throw Problem("a base address must lie in one section");
  base.first = base.address.number;
  in.expect(',');
  if (limited) {
    if (find_outside(in.text(), ",)", in.position()) < find_outside(in.text(), ")", 1))
      throw unsupported("a lower or upper limit in USING", in.position());
    const auto end = evaluator.expression(in);
    if (end.value.terms != base.address.terms || end.value.number <= base.first)
      throw Problem("the end of a USING's range must follow its base, in the same section", end.at);
    base.end = end.value.number;
    in.expect(')');
    in.expect(',');
  }
  Bases added;
  auto ahead = in;
  if (const auto support = evaluator.expression(ahead); support.value.absolute()) {
    use_registers(in, evaluator, base, added);
  } else {
    ahead.expect_end();
    use_dependent(support, ahead.since(support.at), evaluator, base, added);
  }
  evaluator.unit().budget->step(bases_.size());
  if (!base.label.empty()) {
    std::erase_if(bases_, [&](const Base& old) { return old.label == base.label || old.root == base.label; });
  }
  bases_.insert(bases_.end(), added.begin(), added.end());
  if (bases_.size() > limits::bases)
    throw LimitExceeded(fmt::format("more USINGs are in force than the limit of {}", limits::bases));
  return base.address;
} catch (const Problem&) {
  ++faulty_usings_;
  throw;
}

void BaseRegisters::use_registers(Scanner& in, Evaluator& evaluator, Base base, Bases& added) {
  base.root = base.label;
  for (bool more = true; more; more = in.take(',')) {
    base.number = parse_register(in, evaluator);
    // Register 0 stands for no base, whatever the USING says.
    if (base.number == 0 && added.empty()) {
      base.address.number = 0;
      base.first = base.address.number = -evaluator.unit().address(base.address);
    }
    const auto replaced = [&](const Base& old) { return old.root == base.root && old.number == base.number; };
    std::erase_if(bases_, replaced);
    std::erase_if(added, replaced);
    added.push_back(base);
    base.address.number = checked_word(base.address.number + reach, 0);
  }
  in.expect_end();
}

// The section is laid over the supporting address, in the registers of the USING that covers that.
void BaseRegisters::use_dependent(const Expression& support, std::string_view text,
                                  const Evaluator& evaluator, const Base& base, Bases& added) const {
  const auto* owner = covering(support, text, evaluator).item;
  for (const auto& supporting : bases_) {
    if (supporting.item != owner || supporting.dropped_on != 0) continue;
    const auto shift = base.first - support.value.number;
    auto& made = added.emplace_back(base);
    made.address.number = checked_word(supporting.address.number + shift, support.at);
    made.end = std::min(base.end, supporting.end + shift);
    made.number = supporting.number;
    made.root = supporting.root;
  }
}

// DROP [(register | label) {, (register | label)}]
void BaseRegisters::drop(Evaluator& evaluator) {
  const auto release = [&](const auto& chosen) {
    evaluator.unit().budget->step(bases_.size());
    std::erase_if(bases_, [&](const Base& base) { return chosen(base) && !base.label.empty(); });
    for (auto& base : bases_) {
      if (chosen(base) && base.dropped_on == 0) base.dropped_on = evaluator.item().outermost().line;
    }
  };
  Scanner in{evaluator.item().statement->operands};
  if (in.done() || in.text() == ",") return release([](const Base&) { return true; });
  for (bool more = true; more; more = in.take(',')) {
    const auto end = find_outside(in.text(), ",", in.position());
    const auto label = upper(in.text().substr(in.position(), end - in.position()));
    const auto* symbol = evaluator.unit().find(label);
    if (symbol != nullptr && symbol->item->operation.directive == Directive::using_) {
      in.seek(end);
      release([&](const Base& base) { return base.label == label || base.root == label; });
    } else {
      const auto number = parse_register(in, evaluator);
      release([&](const Base& base) { return base.root.empty() && base.number == number; });
    }
  }
  in.expect_end();
}

void BaseRegisters::push(const Unit& unit) {
  if (pushed_.size() >= limits::nesting)
    throw Problem(fmt::format("PUSH USING is nested deeper than the limit of {}", limits::nesting));
  unit.budget->step(8 * bases_.size());
  pushed_.push_back(bases_);
}

void BaseRegisters::pop() {
  if (pushed_.empty()) throw Problem("POP USING has no PUSH USING before it");
  bases_ = std::move(pushed_.back());
  pushed_.pop_back();
}

std::vector<DummyBase> BaseRegisters::dummy_bases(const Unit& unit) const {
  std::vector<DummyBase> found;
  for (const auto& base : bases_) {
    if (base.number != 0 && base.dropped_on == 0 && unit.in_dummy_section(base.address))
      found.push_back({base.address.section(), static_cast<std::uint32_t>(base.number), base.address.number});
  }
  if (found.size() > ordinary_bases) unit.budget->step(32 * found.size());
  std::stable_sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.base < b.base; });
  return found;
}

const BaseRegisters::Base* BaseRegisters::nearest(const Value& value,
                                                  std::optional<std::string_view> label) const {
  const Base* best = nullptr;
  for (const auto& base : bases_) {
    const auto distance = std::int64_t{value.number} - base.address.number;
    if (distance < 0 || distance >= reach || value.number < base.first || value.number >= base.end) continue;
    if (base.dropped_on != 0 || base.address.terms != value.terms || (label && base.label != *label))
      continue;
    if (best == nullptr ||
        std::tie(base.address.number, base.number) > std::tie(best->address.number, best->number))
      best = &base;
  }
  return best;
}

const BaseRegisters::Base& BaseRegisters::covering(const Expression& address, std::string_view text,
                                                   const Evaluator& evaluator) const {
  static const Base none;
  const auto& value = address.value;
  if (bases_.size() > ordinary_bases) evaluator.unit().budget->step(bases_.size());
  if (address.qualified_terms != 0) {
    if (const auto* base = nearest(value, upper(address.qualifier))) return *base;
    throw Problem(
        fmt::format("no base register for {}: no USING labelled {} covers it", text, address.qualifier),
        address.at);
  }
  const auto* base = nearest(value, "");
  if (base != nullptr) return *base;
  if (value.absolute() && value.number >= 0 && value.number < reach) return none;
  // Before USINGs had labels, some assemblers let one stand there as on any statement.
  if (base = nearest(value, std::nullopt); base != nullptr) {
    if (unqualified_.insert(base->item).second) {
      reporter_->report(Severity::warning, evaluator.item(), address.at,
                        fmt::format("only the USING labelled {0} covers {1}; IBM's assembler needs {0}.{1}",
                                    base->label, text));
    }
    return *base;
  }
  const bool covered = std::any_of(bases_.begin(), bases_.end(),
                                   [&](const auto& other) { return other.address.terms == value.terms; });
  const bool echo = !covered && value.relocatable() && !uncovered_.insert(value.section()).second;
  if (faulty_usings_ > 0 || echo) throw Problem("");
  throw Problem(fmt::format("no base register for {}: {}", text, why_unreachable(address, evaluator.unit())),
                address.at);
}

BaseDisplacement BaseRegisters::resolve(const Expression& address, std::string_view text,
                                        const Evaluator& evaluator) const {
  const auto& base = covering(address, text, evaluator);
  return {base.number, address.value.number - base.address.number};
}

std::string BaseRegisters::why_unreachable(const Expression& address, const Unit& unit) const {
  const auto& value = address.value;
  if (value.absolute()) return fmt::format("a displacement is from 0 to 4095, and this is {}", value.number);
  if (!value.relocatable()) return "it is not an address in one section";
  const auto& section = unit.section(value.section());
  if (section.is_external()) return fmt::format("it is external; load its address from =V({})", section.name);

  std::string reason =
      section.name.empty() ? "no USING covers its section" : "no USING covers section " + section.name;
  std::optional<std::int64_t> least;
  for (const auto& base : bases_) {
    if (base.address.terms != value.terms) continue;
    const auto distance = std::int64_t{value.number} - base.address.number;
    const int line = base.item->outermost().line;
    if (distance >= 0 && distance < reach) {
      if (base.dropped_on == 0) return fmt::format("it is outside the range of the USING on line {}", line);
      return fmt::format("register {} covered it until the DROP on line {}", base.number, base.dropped_on);
    }
    if (base.dropped_on != 0 || (least && std::abs(distance) >= *least)) continue;
    least = std::abs(distance);
    reason = fmt::format("it is {} bytes {} the base in register {} (USING on line {})", *least,
                         distance < 0 ? "before" : "past", base.number, line);
    if (distance > 0)
      reason += address.literal ? ", which reaches 4095; put an LTORG nearer"
                                : ", which reaches 4095; add a base register";
  }
  return reason;
}

}  // namespace s360::assembler
