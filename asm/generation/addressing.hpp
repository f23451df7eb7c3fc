// USING and DROP, and how they turn an address into a base and a displacement.
#pragma once

#include <array>
#include <optional>
#include <set>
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
  // Returns the base address.
  Value use(Evaluator& evaluator);
  void drop(Evaluator& evaluator);
  void push();
  void pop();
  [[nodiscard]] std::vector<DummyBase> dummy_bases(const Unit& unit) const;

  // The smallest displacement wins, and then the highest register. `text` is the address as written.
  [[nodiscard]] BaseDisplacement resolve(const Expression& address, std::string_view text,
                                         const Unit& unit) const;

 private:
  struct Base {
    Value address;
    int line = 0;
    int dropped_on = 0;  // a line; a dropped base is kept to explain why an address has none
  };
  using Bases = std::array<std::optional<Base>, 16>;

  [[nodiscard]] std::string why_unreachable(const Expression& address, const Unit& unit) const;

  Bases bases_;
  std::vector<Bases> pushed_;
  int faulty_usings_ = 0;            // after one, an address with no base is no news
  mutable std::set<int> uncovered_;  // sections whose lack of a USING has been reported
};

}  // namespace s360::assembler
