// An IEEE number, set beside the exact value that it stands for.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/explain/exact.hpp"

namespace s360::host {

struct IeeeValue {
  std::string_view format;  // binary32 or binary64
  std::string_view kind;    // zero, subnormal, normal, infinity or NaN
  std::string bits;
  std::string shortest;
  std::optional<Exact> value;      // if it is finite
  std::optional<Deviation> error;  // if it is finite and there is a truth
};

IeeeValue describe_ieee(float value, const std::optional<Exact>& truth);
IeeeValue describe_ieee(double value, const std::optional<Exact>& truth);

}  // namespace s360::host
