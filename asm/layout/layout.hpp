// The first pass: where each statement lies, and the value of each symbol.
#pragma once

#include <utility>
#include <vector>

#include "asm/layout/location_counters.hpp"
#include "asm/layout/symbol_definer.hpp"

namespace s360::assembler {

// It keeps step with macro expansion, which can therefore ask about any symbol defined so far. If a size
// depends on a later symbol, the pass is repeated with the last values until nothing moves.
class Layout {
 public:
  Layout(Unit& unit, Reporter& reporter)
      : unit_(&unit), reporter_(&reporter), counters_(unit), symbols_(unit) {}

  void add(Item& item);
  // Places the last literals and gives the sections their origins.
  void finish();

  [[nodiscard]] const UnitSection* current_section() const {
    return counters_.section() < 0 ? nullptr : &unit_->section(counters_.section());
  }
  [[nodiscard]] std::string counter_name() const { return counters_.name(); }

 private:
  void place(Item& item);
  void locate(Item& item, std::uint32_t alignment);
  void set_start_address(const Item& item);
  void begin_section(Item& item, UnitSection::Kind kind);
  void select_counter(Item& item);
  void declare_externals(const Item& item, UnitSection::Kind kind);
  void declare_dummy_external(Item& item);
  void place_fixed(Item& item, std::uint32_t alignment);
  void place_constants(Item& item);
  void place_padding(Item& item);
  void move_counter(Item& item);
  void collect_literals(const Item& item);
  void place_pool();

  Evaluator sizing(const Item& item);
  void note_missing(const Evaluator& evaluator) {
    provisional_ = provisional_ || !evaluator.missing().empty();
  }
  template <class Action> void attempt(Item& item, const Action& action);
  void end_pass();
  void repeat_pass();
  void assign_origins();

  Unit* unit_;
  Reporter* reporter_;
  LocationCounters counters_;
  SymbolDefiner symbols_;
  std::uint32_t start_address_ = 0;
  bool has_code_ = false;
  bool provisional_ = false;  // something was needed before it was known
  bool last_pass_ = false;
  std::vector<std::pair<Item*, Problem>> problems_;
};

}  // namespace s360::assembler
