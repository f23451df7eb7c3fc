// Short floats to IEEE binary32, many at a time.
#pragma once

#include <cstddef>
#include <cstdint>

#include "host/convert/conversion.hpp"

namespace s360::host::convert {

// Gives what hfp::to_float gives, in the host's byte order, and counts what was lost. `count` is below 2^31.
void to_singles(const std::uint8_t* from, std::size_t count, char* into, Tally& tally);

}  // namespace s360::host::convert
