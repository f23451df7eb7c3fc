#include "asm/layout/symbol_definer.hpp"

#include <fmt/core.h>

#include <set>

#include "asm/operands/constants.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

// [,[length][,type]]
void take_stated_attributes(Scanner& in, Evaluator& evaluator, Attributes& attributes) {
  if (in.take(',') && !in.done() && in.peek() != ',')
    attributes.length = static_cast<std::uint32_t>(evaluator.absolute(in, "the length", 0, 65535));
  if (in.take(',') && !in.done() && in.peek() != ',')
    attributes.type =
        static_cast<char>(from_ebcdic(static_cast<std::uint8_t>(evaluator.absolute(in, "the type", 0, 255))));
  // The later language's program type and assembler type only serve its own checks.
  if (in.peek() != ',') in.expect_end();
}

// EQU value[,[length][,type]]
std::pair<Value, Attributes> equated(Evaluator& evaluator) {
  Scanner in{evaluator.item().statement->operands};
  auto expression = evaluator.expression(in);
  Attributes attributes{.length = expression.length};
  take_stated_attributes(in, evaluator, attributes);
  return {std::move(expression.value), attributes};
}

// What an EQU states is known even while its value is not.
Attributes equate_attributes(Evaluator& evaluator) {
  const std::string_view operands = evaluator.item().statement->operands;
  const auto value = operands.empty() ? operands : split_operands(operands).front();
  Attributes attributes;
  if (!mentions_location(value)) {
    Scanner in{value};
    attributes.length = Evaluator{evaluator}.expression(in).length;
  }
  Scanner in{operands, value.size()};
  take_stated_attributes(in, evaluator, attributes);
  return evaluator.missing().empty() ? attributes : Attributes{};
}

}  // namespace

std::string label_of(const Item& item) {
  const auto& label = item.statement->label;
  if (label.empty() || label.starts_with('.')) return {};
  if (!is_name(label) || label.size() > limits::name_length) {
    throw Problem(fmt::format("{} is not a name: that is a letter, then up to {} letters and digits", label,
                              limits::name_length - 1),
                  at_label);
  }
  return upper(label);
}

Attributes label_attributes(Unit& unit, const Item& item) try {
  using enum Directive;
  Evaluator evaluator{unit, item, Evaluator::Mode::sizing};
  switch (item.operation.directive) {
    case instruction:
      return {.type = 'I', .constant_type = 'I', .length = item.operation.instruction_length()};
    case cnop: return {.type = 'I'};
    case ccw: return {.type = 'W', .length = 8};
    case cxd: return {.type = 'A', .constant_type = 'A', .length = 4};
    case dc:
    case ds: return parse_constants(item.statement->operands, evaluator).front().attributes();
    case start:
    case csect:
    case dsect:
    case dxd:
    case com:
    case loctr: return {.type = 'J'};
    case extrn: return {.type = 'T'};
    case wxtrn: return {.type = '$'};
    case equ: return equate_attributes(evaluator);
    case macro_call: return {.type = 'M'};
    default: return {};
  }
} catch (const Problem&) {
  // The fault is reported when the statement is laid out.
  return {};
}

std::string length_waits_for(Unit& unit, const Item& item) try {
  const auto& operands = item.statement->operands;
  if (item.operation.directive != Directive::dc && item.operation.directive != Directive::ds) return {};
  if (upper(operands.substr(0, operands.find_first_of("',"))).find("L(") == std::string::npos) return {};
  Evaluator evaluator{unit, item, Evaluator::Mode::sizing};
  Scanner in{operands};
  parse_constant(in, evaluator);
  return evaluator.missing();
} catch (const Problem&) {
  return {};
}

void SymbolDefiner::begin_pass() {
  moved_ = nullptr;
  waiting_.clear();
}

void SymbolDefiner::define(const std::string& name, const Item& item, Value value,
                           const Attributes& attributes) {
  const auto [entry, is_new] = unit_->symbols.try_emplace(name);
  auto& definition = entry->second;
  if (definition.pass == unit_->pass) {
    // Two sets of register equates do no harm while they agree.
    if (item.operation.directive == Directive::equ && value.absolute() && value == definition.value) return;
    throw Problem(fmt::format("{} is already defined, on line {}", name, definition.item->outermost().line),
                  item.statement->label.empty() ? 0 : at_label);
  }
  if (is_new || definition.faulty || definition.value != value || definition.attributes != attributes)
    moved_ = &item;
  for (const auto& term : value.terms) unit_->section(term.section).labelled = true;
  definition = {std::move(value), attributes, &item, unit_->pass};
  if (waiting_.empty()) return;
  if (const auto waiters = waiting_.extract(name))
    ready_.insert(ready_.end(), waiters.mapped().begin(), waiters.mapped().end());
}

void SymbolDefiner::define_label(const Item& item, const Attributes& attributes) {
  const auto name = label_of(item);
  if (!name.empty()) define(name, item, Value::at(item.section, item.offset), attributes);
}

bool SymbolDefiner::is_defined_as(const std::string& name, const Value& value) const {
  const auto* definition = unit_->find(name);
  return definition != nullptr && definition->pass == unit_->pass && definition->value == value;
}

void SymbolDefiner::equate(Item& item) {
  const auto name = label_of(item);
  if (name.empty()) throw Problem("EQU needs a name", at_label);
  Evaluator evaluator{*unit_, item, Evaluator::Mode::defining};
  auto [value, attributes] = equated(evaluator);
  if (evaluator.missing().empty()) return define(name, item, std::move(value), attributes);
  unit_->budget->step(item.statement->operands.size());
  waiting_[evaluator.missing()].push_back(&item);
}

Item* SymbolDefiner::take_ready_equate() {
  if (ready_.empty()) return nullptr;
  auto* item = ready_.back();
  ready_.pop_back();
  return item;
}

// An equate that waits for a faulty symbol is faulty too, but that is no news.
void SymbolDefiner::report_waiting_equates(Reporter& reporter) {
  std::set<std::string> waiters;
  for (const auto& entry : waiting_) {
    for (const auto* item : entry.second) waiters.insert(upper(item->statement->label));
  }
  std::vector<std::string> causes;
  for (const auto& entry : waiting_) {
    if (!waiters.contains(entry.first)) causes.push_back(entry.first);
  }
  const auto report = [&](const Item& item, const std::string& missing, const std::string& message) {
    reporter.error(item, Problem(message, upper(item.statement->operands).find(missing)));
  };
  const auto fail = [&](Item& item) {
    item.failed = true;
    unit_->mark_faulty(item);
  };
  while (!causes.empty()) {
    const auto waiting = waiting_.extract(causes.back());
    causes.pop_back();
    if (!waiting) continue;
    for (auto* item : waiting.mapped()) {
      if (unit_->find(waiting.key()) == nullptr)
        report(*item, waiting.key(), unit_->undefined_symbol_message(waiting.key()));
      fail(*item);
      causes.push_back(upper(item->statement->label));
    }
  }
  for (const auto& [missing, items] : waiting_) {
    for (auto* item : items) {
      report(*item, missing, missing + " has no value: its definition is circular");
      fail(*item);
    }
  }
}

}  // namespace s360::assembler
