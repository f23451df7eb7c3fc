#include "host/check/port/native.hpp"

#include <algorithm>
#include <cfloat>

#include "asm/text/ebcdic.hpp"

namespace s360::host {
namespace {

template <class T> void put(std::uint8_t* bytes, T value) { std::memcpy(bytes, &value, sizeof value); }

}  // namespace

long double exact_value(hfp::Long x) {
  static_assert(LDBL_MANT_DIG >= 56, "a long double must hold a long fraction");
  const double unit = hfp::to_double(hfp::Long::pack(x.negative(), x.characteristic(), 1));
  return static_cast<long double>(static_cast<std::int64_t>(x.fraction())) * unit;
}

void to_native(const Parameter& parameter, const CheckOptions& options, std::uint8_t* records,
               std::size_t count, std::size_t record_size) {
  const Element element = parameter.element();
  const bool text = element.type == 'C' && options.port_text && element.length > 0;
  if (!is_native_number(element) && !text) return;
  const bool ieee = is_float(element.type) && !options.port_bits;
  for (std::size_t n = 0; n < count; ++n) {
    std::uint8_t* first = records + (n * record_size) + parameter.offset;
    for (std::uint8_t* at = first; at + element.length <= first + parameter.value.bytes.size();
         at += element.length) {
      if (text) {
        std::transform(at, at + element.length, at,
                       [](auto code) { return static_cast<std::uint8_t>(from_ebcdic(code)); });
      } else if (!ieee) {
        std::reverse(at, at + element.length);
      } else if (element.type == 'D') {
        put(at, hfp::to_double(hfp::Long{emu::load_big_endian<std::uint64_t>(at)}));
      } else {
        put(at, hfp::to_float(hfp::Short{emu::load_big_endian<std::uint32_t>(at)}));
      }
    }
  }
}

long double native_value(Element element, bool port_bits, const std::uint8_t* bytes) {
  switch (element.type) {
    case 'D': return port_bits ? exact_value(load_native<hfp::Long>(bytes)) : load_native<double>(bytes);
    case 'E': return port_bits ? hfp::to_double(load_native<hfp::Short>(bytes)) : load_native<float>(bytes);
    case 'F': return load_native<std::int32_t>(bytes);
    default: return load_native<std::int16_t>(bytes);
  }
}

long double guest_value(Element element, const std::uint8_t* bytes) {
  return element.type == 'D' ? exact_value({emu::load_big_endian<std::uint64_t>(bytes)})
                             : element.load(bytes);
}

}  // namespace s360::host
