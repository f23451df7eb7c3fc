// A formula's numbers and operators in four formats at once, each by its own machine's rules.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/explain/formula.hpp"
#include "s360/hfp/types.hpp"

namespace s360::host {

class Process;

// Hex float has no value where a program would have been interrupted.
struct InFormats {
  std::optional<hfp::Short> short_float;
  std::optional<hfp::Long> long_float;
  float binary32 = 0;
  double binary64 = 0;
};

// Hex float's functions are the library's routines, run on the CPU. IEEE's are the host's.
class Formats {
 public:
  using Value = InFormats;

  Formats();
  Formats(const Formats&) = delete;
  Formats& operator=(const Formats&) = delete;
  ~Formats();

  // The text is one that `parse_formula` has accepted.
  InFormats number(const std::string& text);
  InFormats pi() { return number("3.14159265358979323846264338327950288"); }
  static InFormats integer(std::int32_t value);
  InFormats apply(Operator op, const InFormats& a, const InFormats& b);

 private:
  template <class Float>
  std::optional<Float> in_hex(Operator op, std::optional<Float> a, std::optional<Float> b);
  template <class Float> std::optional<Float> raised(Float base, Float exponent);
  std::optional<hfp::Long> call(std::string_view entry, hfp::Long a, hfp::Long b);

  std::map<std::string, InFormats> numbers_;
  std::map<std::string_view, std::unique_ptr<Process>> routines_;
};

}  // namespace s360::host
