// Gives symbols their values during layout. An EQU that needs a later symbol waits for it.
#pragma once

#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "asm/operands/expression.hpp"

namespace s360::assembler {

// A symbol that the length modifier of a DC or DS needs, and that is not yet defined; or else nothing.
std::string length_waits_for(Unit& unit, const Item& item);

class SymbolDefiner {
 public:
  explicit SymbolDefiner(Unit& unit) : unit_(&unit) {}

  void begin_pass();
  // Throws Problem if this pass has defined the name already.
  void define(const std::string& name, const Item& item, Value value, const Attributes& attributes);
  void define_label(const Item& item, const Attributes& attributes);
  [[nodiscard]] bool is_defined_as(const std::string& name, const Value& value) const;

  void equate(Item& item);
  // An EQU whose missing symbol has since been defined, or null.
  Item* take_ready_equate();
  void report_waiting_equates(Reporter& reporter);

  // The last statement of this pass that changed a symbol from what it was in the pass before, or null.
  [[nodiscard]] const Item* moved() const { return moved_; }

 private:
  Unit* unit_;
  const Item* moved_ = nullptr;
  std::unordered_map<std::string, std::vector<Item*>> waiting_;  // by the symbol that they lack
  std::vector<Item*> ready_;
};

// The label as a symbol; empty if there is none, or only a sequence symbol.
std::string label_of(const Item& item);

// The attributes that a statement gives its label. A macro that looks ahead asks this before its layout.
Attributes label_attributes(Unit& unit, const Item& item);

}  // namespace s360::assembler
