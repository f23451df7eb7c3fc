// USING and DROP, and how they turn an address into a base and a displacement.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "asm/object/module.hpp"
#include "asm/operands/expression.hpp"

namespace s360::assembler {

struct BaseDisplacement {
  std::int32_t base = 0;
  std::int32_t displacement = 0;

  [[nodiscard]] std::uint16_t halfword() const {
    return static_cast<std::uint16_t>((base << 12) | displacement);
  }
};

std::int32_t parse_register(Scanner& in, Evaluator& evaluator);

class BaseRegisters {
 public:
  explicit BaseRegisters(Reporter& reporter) : reporter_(&reporter) {}

  // Returns the base address.
  Value use(Evaluator& evaluator);
  void drop(Evaluator& evaluator);
  void push(const Unit& unit);
  void pop();
  [[nodiscard]] std::vector<DummyBase> dummy_bases(const Unit& unit) const;

  // The smallest displacement wins, and then the highest register. `text` is the address as written.
  [[nodiscard]] BaseDisplacement resolve(const Expression& address, std::string_view text,
                                         const Evaluator& evaluator) const;

 private:
  // What one register covers by one USING.
  struct Base {
    Value address;  // what the register holds
    std::int64_t first = 0;
    std::int64_t end = 0;
    std::int32_t number = 0;
    std::string label;
    std::string root;  // the label of the USING that named the register, which a dependent one ends with
    const Item* item = nullptr;
    int dropped_on = 0;  // a line; a dropped base is kept to explain why an address has none
  };
  using Bases = std::vector<Base>;

  void use_registers(Scanner& in, Evaluator& evaluator, Base base, Bases& added);
  void use_dependent(const Expression& support, std::string_view text, const Evaluator& evaluator,
                     const Base& base, Bases& added) const;
  // With no label, any labelled USING will do.
  [[nodiscard]] const Base* nearest(const Value& value, std::optional<std::string_view> label) const;
  [[nodiscard]] const Base& covering(const Expression& address, std::string_view text,
                                     const Evaluator& evaluator) const;
  [[nodiscard]] std::string why_unreachable(const Expression& address, const Unit& unit) const;

  Reporter* reporter_;
  Bases bases_;
  std::vector<Bases> pushed_;
  int faulty_usings_ = 0;                      // after one, an address with no base is no news
  mutable std::set<int> uncovered_;            // sections whose lack of a USING has been reported
  mutable std::set<const Item*> unqualified_;  // labelled USINGs that have served without their label
};

}  // namespace s360::assembler
