// A port's view of an argument: D and E are IEEE or hex-float bits, F and H are integers, and the rest are
// bytes.
#pragma once

#include <cstring>

#include "host/sweep/plan.hpp"

namespace s360::host {

// F, H, E and D at their usual lengths are numbers to a port.
inline bool is_native_number(Element element) {
  switch (element.type) {
    case 'D': return element.length == 8;
    case 'E':
    case 'F': return element.length == 4;
    case 'H': return element.length == 2;
    default: return false;
  }
}

template <class T> T load_native(const std::uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

// Converts the parameter in each of `count` records, in place.
void to_native(const Parameter& parameter, const CheckOptions& options, std::uint8_t* records,
               std::size_t count, std::size_t record_size);

long double exact_value(hfp::Long x);
// The value that a port left in an element that is a number.
long double native_value(Element element, bool port_bits, const std::uint8_t* bytes);
// The value of the guest's, exactly.
long double guest_value(Element element, const std::uint8_t* bytes);

}  // namespace s360::host
