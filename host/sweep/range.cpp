#include "host/sweep/range.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cfloat>
#include <charconv>
#include <cmath>
#include <utility>

#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "host/values/argument.hpp"

namespace s360::host {
namespace {

constexpr std::size_t longest_number = 32;

double as_stored(Element element, double value) {
  std::array<std::uint8_t, longest_number> bytes{};
  element.store(value, bytes.data());
  return element.load(bytes.data());
}

double parse_end(std::string_view text, Element element) {
  if (text.empty()) throw Error("a range needs both ends, as in 0..1");
  // DC would cut a decimal number to its length without a word.
  const bool in_digits = !is_float(element.type) && !is_integer(element.type);
  const Element read = in_digits ? Element{'P', 16} : element;
  const Constant constant = parse_argument(fmt::format("{}L{}:{}", read.type, read.length, text));
  double value = read.load(constant.bytes.data());
  if (element.length == 8 && is_float(element.type) && is_decimal(text)) {
    // Straight to the nearest double, which rounding through hex float could miss.
    std::string decimal = upper(text.substr(text.starts_with('+') ? 1 : 0));
    std::replace(decimal.begin(), decimal.end(), 'D', 'E');
    std::from_chars(decimal.data(), decimal.data() + decimal.size(), value);
  }
  if (!is_float(element.type) && std::abs(value) >= 0x1p53)
    throw Error("the ends of a range of integers must be below 2^53");
  if (element.type == 'E' && std::abs(value) > FLT_MAX)
    throw Error(fmt::format("{} is beyond the range of an IEEE float", text));
  if (as_stored(element, value) == value) return value;
  if (in_digits) throw Error(fmt::format("{} has too many digits for {} bytes", text, element.length));
  throw Error(fmt::format("{} is not within both IEEE's range and hex float's", text));
}

}  // namespace

void Element::store_other(double value, std::uint8_t* bytes) const {
  if (is_float(type)) {
    const auto rounded =
        hfp::from_double<hfp::Short>(std::abs(value) < FLT_MIN ? std::copysign(0.0, value) : value);
    return emu::store_big_endian(bytes, rounded.value_or(hfp::Short{}).bits);
  }
  std::int64_t whole = std::llround(value);
  if (is_integer(type)) {
    for (std::size_t n = length; n-- > 0; whole >>= 8) bytes[n] = static_cast<std::uint8_t>(whole);
    return;
  }
  auto digit = [rest = std::abs(whole)]() mutable {
    return static_cast<int>(std::exchange(rest, rest / 10) % 10);
  };
  const int sign = whole < 0 ? 0xD : 0xC;
  for (std::size_t n = length; n-- > 0;) {
    const bool last = n + 1 == length;
    const int right = type == 'P' && last ? sign : digit();
    const int zone = last && type != digits ? sign : 0xF;
    bytes[n] = static_cast<std::uint8_t>(((type == 'P' ? digit() : zone) << 4) | right);
  }
}

double Element::load_other(const std::uint8_t* bytes) const {
  if (!numeric() && type != digits) return 0;
  if (is_float(type)) return hfp::to_double(float_value({bytes, length}));
  if (is_integer(type)) return static_cast<double>(signed_value({bytes, length}));
  return static_cast<double>(decimal_value(type == 'P' ? 'P' : 'Z', {bytes, length}).value_or(0));
}

Range::Range(std::vector<std::vector<std::uint8_t>> choices)
    : element_{'F', 4},
      whole_(true),
      high_(static_cast<double>(choices.size() - 1)),
      scale_((high_ + 1) * 0x1p-53),
      choices_(std::move(choices)) {
  find_edges();
}

double Range::find_choice(const std::uint8_t* bytes) const {
  const auto found = std::find_if(choices_.begin(), choices_.end(), [&](const auto& choice) {
    return choice[0] == bytes[0] && std::equal(choice.begin(), choice.end(), bytes);
  });
  return found == choices_.end() ? -1 : static_cast<double>(found - choices_.begin());
}

Range::Range(std::string_view text, Element element, bool ieee_exact)
    : element_(element), whole_(!is_float(element.type)) {
  if (element.length > longest_number)
    throw Error(fmt::format("a number has at most {} digits", longest_number));
  if (const auto slash = text.find('/'); slash != std::string_view::npos) {
    const auto [end, error] = std::from_chars(text.data() + slash + 1, text.data() + text.size(), points_);
    if (error != std::errc{} || end != text.data() + text.size() || points_ == 0)
      throw Error("after the slash comes the number of points, 1 or more");
    text = text.substr(0, slash);
  }
  const auto dots = text.find("..");
  low_ = parse_end(text.substr(0, dots), element);
  high_ = parse_end(text.substr(dots + 2), element);
  if (points_ != 0) return;
  if (low_ > high_) throw Error("the low end of a random range comes first");
  if (ieee_exact && !whole_ && element.length == 4) {
    // E'0.1' is beyond a port's 0.1f.
    const auto as_float = [](std::string_view end) { return static_cast<float>(parse_end(end, {})); };
    if (low_ < high_ && low_ < as_float(text.substr(0, dots))) low_ = neighbour(low_, 1);
    if (low_ < high_ && high_ > as_float(text.substr(dots + 2))) high_ = neighbour(high_, -1);
  }
  scale_ = (high_ - low_ + (whole_ ? 1 : 0)) * 0x1p-53;
  find_edges();
}

double Range::point(std::uint64_t index) const {
  if (index == 0) return low_;
  if (index + 1 == points_) return high_;
  return low_ + ((high_ - low_) * static_cast<double>(index) / static_cast<double>(points_ - 1));
}

void Range::add_edge(double value) {
  const auto same = [&](double edge) { return edge == value && std::signbit(edge) == std::signbit(value); };
  if (value < low_ || value > high_ || as_stored(element_, value) != value ||
      std::any_of(edges_.begin(), edges_.end(), same))
    return;
  edges_.push_back(value);
}

double Range::nearest(double value) const {
  value = std::clamp(value, low_, high_);
  // Adding zero drops the sign of minus zero, which is an edge of some ranges and no part of the others.
  return (whole_ ? std::round(value) : as_stored(element_, value)) + 0.0;
}

double Range::neighbour(double value, double side) const {
  if (whole_) return value + side;
  const double next = std::nextafter(value, side * HUGE_VAL);
  if (element_.length == 8 || value == 0) return next;
  // The spacing on that side of the value, which differs at a power of 16.
  return value + (side * std::ldexp(1, (std::ilogb(next) & ~3) - 20));
}

int Range::least_exponent() const {
  const double largest = std::max(std::abs(low_), std::abs(high_));
  if (simplest() != 0) return std::ilogb(simplest());
  if (whole_ || largest == 0) return 0;
  return (std::ilogb(largest) & ~3) - (8 * static_cast<int>(element_.length - 1));
}

void Range::add_edge_and_neighbours(double value) {
  add_edge(value);
  for (const double side : {-1.0, 1.0}) add_edge(neighbour(value, side));
}

void Range::find_edges() {
  add_edge_and_neighbours(0);
  if (!whole_ && low_ < 0) add_edge(-0.0);
  add_edge_and_neighbours(low_);
  add_edge_and_neighbours(high_);
  const double largest = std::max(std::abs(low_), std::abs(high_));
  if (largest == 0) return;
  for (int exponent = std::ilogb(largest) & ~3; exponent >= (least_exponent() & ~3); exponent -= 4) {
    add_edge_and_neighbours(std::ldexp(1, exponent));
    add_edge_and_neighbours(std::ldexp(-1, exponent));
  }
}

}  // namespace s360::host
