// What the kepler commands run: the built-in modules, or the 1972 decks in a folder.
#pragma once

#include <string>

#include "host/kepler/ports.hpp"
#include "s360/machine.hpp"

namespace s360::host::kepler {

using HexSolution = Solution<hfp::Long>;

// A call of KEPLER takes a few hundred instructions, unless it loops for ever.
inline constexpr std::uint64_t step_limit = 1'000'000;
inline constexpr std::uint64_t accuracy_points = 100'000;

class Modules {
 public:
  enum class Purpose : std::uint8_t { solve, report };

  // An empty `listing` means the built-in modules. Throws Error.
  Modules(std::string listing, Purpose purpose);

  [[nodiscard]] bool decks() const { return !listing_.empty(); }
  [[nodiscard]] std::string kind() const { return decks() ? "listing" : "built-in"; }
  [[nodiscard]] std::string description() const;
  [[nodiscard]] std::string port_name() const { return decks() ? "bit-exact" : "double"; }
  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] std::vector<Diagnostic> warnings() const;
  [[nodiscard]] std::uint32_t size_of(const std::string& entry) const;

  // The decks must equal the bit-exact port. The built-in modules must be as near to the double port as that
  // port's own rounding allows.
  [[nodiscard]] bool port_agrees(hfp::Long mean, hfp::Long eccentricity, const HexSolution& solution) const;
  // On how many of 100,000 calls, evenly spaced over Test 2's ranges, `check` finds that they do not.
  [[nodiscard]] std::uint64_t port_differences() const;

 private:
  std::string listing_;
  Program program_;
};

struct Call {
  CallResult result;
  HexSolution solution;
};
Call call_kepler(Machine& machine, hfp::Long mean, hfp::Long eccentricity);

}  // namespace s360::host::kepler
