#include "asm/symbol_definer.hpp"

#include <fmt/core.h>

#include <set>

#include "asm/constants.hpp"
#include "asm/ebcdic.hpp"
#include "asm/text.hpp"
#include "emu/instructions.hpp"

namespace s360::assembler {
namespace {

// EQU value[,[length][,type]]
std::pair<Value, Attributes> equated(Evaluator& evaluator) {
  Scanner in{evaluator.item().statement->operands};
  auto expression = evaluator.expression(in);
  Attributes attributes{.length = expression.length};
  if (in.take(',') && !in.done() && in.peek() != ',')
    attributes.length = static_cast<std::uint32_t>(evaluator.absolute(in, "the length", 0, 65535));
  if (in.take(','))
    attributes.type =
        static_cast<char>(from_ebcdic(static_cast<std::uint8_t>(evaluator.absolute(in, "the type", 0, 255))));
  in.expect_end();
  return {std::move(expression.value), attributes};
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
      return {.type = 'I', .constant_type = 'I', .length = item.operation.instruction->length()};
    case cnop: return {.type = 'I'};
    case ccw: return {.type = 'W', .length = 8};
    case cxd: return {.type = 'A', .constant_type = 'A', .length = 4};
    case dc:
    case ds: return parse_constants(item.statement->operands, evaluator).front().attributes();
    case start:
    case csect:
    case dsect:
    case com:
    case loctr: return {.type = 'J'};
    case extrn: return {.type = 'T'};
    case wxtrn: return {.type = '$'};
    case equ: return equated(evaluator).second;
    case macro_call: return {.type = 'M'};
    default: return {};
  }
} catch (const Problem&) {
  // The fault is reported when the statement is laid out.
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
