#include "tests/library/calls.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "host/values/values.hpp"
#include "tests/oracles/hercules.hpp"

namespace s360::test {

using hfp::Long;

namespace {

std::string describe(const Arguments& values) {
  std::string text;
  for (const auto& bytes : values) text += to_hex(bytes) + " ";
  return text;
}

}  // namespace

std::vector<Returned> on_our_cpu(const Program& program, const std::string& entry,
                                 const std::vector<Arguments>& calls) {
  Machine machine{program, {.max_steps = 100'000, .read_only = true}};
  std::vector<Returned> results;
  results.reserve(calls.size());
  for (auto call : calls) {
    const auto result = machine.call_with_bytes(entry, call);
    if (!result) throw std::runtime_error(fmt::format("{} {}\n{}", entry, describe(call), result.report));
    if (!result.unrestored.empty()) throw std::runtime_error(entry + " lost the caller's registers");
    results.push_back({std::move(call), result.fpr[0].bits});
  }
  return results;
}

std::vector<Returned> on_hercules(const Program& program, const std::string& entry,
                                  const std::vector<Arguments>& calls) {
  std::vector<oracles::Call> before;
  before.reserve(calls.size());
  for (const auto& call : calls) before.push_back({.arguments = call});
  std::vector<Returned> results;
  results.reserve(calls.size());
  for (auto& after : oracles::call_on_hercules(*program.image(), entry, std::move(before))) {
    if (after.stop.reason != emu::Stop::Reason::exit) {
      throw std::runtime_error(
          fmt::format("{} {}did not return on Hercules", entry, describe(after.arguments)));
    }
    results.push_back({std::move(after.arguments), after.registers.fpr[0]});
  }
  return results;
}

std::string first_difference(const std::vector<Returned>& one, const std::vector<Returned>& other) {
  if (one.size() != other.size()) return "the numbers of calls differ";
  const auto [a, b] = std::mismatch(one.begin(), one.end(), other.begin());
  if (a == one.end()) return "";
  return fmt::format("{}FR0 {:016X}, against {}FR0 {:016X}", describe(a->arguments), a->fr0,
                     describe(b->arguments), b->fr0);
}

std::string hex(Long x) { return fmt::format("{:016X}", x.bits); }

Long to_long(double x) { return value_of<Long>(detail::to_guest(x)); }

Long decimal(std::string_view text) {
  if (const auto value = float_from_decimal(text, Long::digits)) return value->high;
  throw std::invalid_argument(std::string{text});
}

Long neighbour(Long x, int units, int digits) {
  // Normalised numbers in order of size: 15 * 16^(digits - 1) to each characteristic.
  const int unused = 4 * (Long::digits - digits);
  const std::int64_t first = std::int64_t{1} << (4 * (digits - 1));
  const std::int64_t count = 15 * first;
  const auto fraction = static_cast<std::int64_t>(x.fraction() >> unused);
  const std::int64_t rank =
      std::clamp<std::int64_t>((x.characteristic() * count) + fraction - first + units, 0, (128 * count) - 1);
  return Long::pack(x.negative(), static_cast<int>(rank / count),
                    static_cast<std::uint64_t>((rank % count) + first) << unused);
}

Long Random::between(double low, double high) {
  const double share = std::ldexp(static_cast<double>(bits() >> 11), -53);
  const Long x = to_long(low + (share * (high - low)));
  return {x.bits ^ (bits() & 0xFF)};
}

Long Random::with_characteristic(int low, int high) {
  // Small leading digits have the least precision, so each of the four bit lengths is equally likely.
  const std::uint64_t full = (bits() >> 8) | (1ULL << 55);
  const std::uint64_t fraction = full >> from(0, 3);
  return Long::pack(false, from(low, high), fraction);
}

}  // namespace s360::test
