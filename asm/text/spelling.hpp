// Guessing which name was meant.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace s360 {

// The known name that is fewest slips away, if any is near. Listings come from scans, so look-alikes count
// least: O for 0 and I for 1, then such as S for 5. Case is ignored.
std::optional<std::string> nearest_name(std::string_view unknown, const std::vector<std::string>& known);

// "; did you mean NAME?", or nothing.
std::string did_you_mean(std::string_view unknown, const std::vector<std::string>& known);

}  // namespace s360
