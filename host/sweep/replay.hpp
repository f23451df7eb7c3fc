// One call of a sweep, written out again.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/sweep/plan.hpp"

namespace s360::host {

// For a person, such as "arg1=1.5 arg2=0.25".
std::string describe_call(const Plan& plan, const std::uint8_t* record);
// The same for a call that has been shrunk: whatever is not at its simplest, results' contents included.
std::string describe_simplest(const Plan& plan, const std::uint8_t* record);

// `as_doubles` gives a short decimal where that is exact, once rounded to IEEE as a check rounds it.
enum class Floats : std::uint8_t { as_bits, as_doubles };
// The options and arguments that make just that call, bit for bit. None if they would be too long for a
// command, or the call depends on those before it.
std::optional<std::vector<std::string>> call_words(const Plan& plan, const Sweep& sweep,
                                                   const std::uint8_t* record,
                                                   Floats floats = Floats::as_bits);
// Those of the whole sweep, with --only.
std::vector<std::string> words_for_only(const Sweep& sweep, std::uint64_t call);
// The first if they serve, else the second.
std::vector<std::string> replay_words(const Plan& plan, const Sweep& sweep, std::uint64_t call,
                                      const std::uint8_t* record);

}  // namespace s360::host
