// The JSON that `hex` and `explain` print, which is also what the web page draws from.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/explain/anatomy.hpp"
#include "host/explain/explanation.hpp"

namespace s360::host {

nlohmann::ordered_json as_json(const Number& number);
nlohmann::ordered_json as_json(const Anatomy& anatomy);
nlohmann::ordered_json as_json(const Explanation& explanation);

}  // namespace s360::host
