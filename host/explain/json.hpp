// The JSON that `hex`, `explain` and `calc` print, which is also what the web page draws from.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/explain/anatomy.hpp"
#include "host/explain/calculation.hpp"
#include "host/explain/explanation.hpp"
#include "host/explain/instructions/walkthrough.hpp"

namespace s360::host {

nlohmann::ordered_json as_json(const Number& number);
nlohmann::ordered_json as_json(const Anatomy& anatomy);
nlohmann::ordered_json as_json(const Explanation& explanation);
nlohmann::ordered_json as_json(const Walkthrough& walk);
nlohmann::ordered_json as_json(const Calculation& calculation);

}  // namespace s360::host
