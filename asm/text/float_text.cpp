#include "asm/text/float_text.hpp"

#include "s360/hfp/decimal.hpp"

namespace s360 {

bool is_decimal(std::string_view text) { return hfp::is_decimal(text); }

std::optional<hfp::Extended> float_from_decimal(std::string_view text, int digits) {
  return hfp::from_decimal<hfp::Extended>(text, digits);
}

std::string exact_decimal(hfp::Short x) { return hfp::to_decimal(x); }
std::string exact_decimal(hfp::Long x) { return hfp::to_decimal(x); }
std::string exact_decimal(hfp::Extended x) { return hfp::to_decimal(x); }

std::string shortest_decimal(hfp::Short x) { return hfp::to_shortest(x); }
std::string shortest_decimal(hfp::Long x) { return hfp::to_shortest(x); }
std::string shortest_decimal(hfp::Extended x) { return hfp::to_shortest(x); }

}  // namespace s360
