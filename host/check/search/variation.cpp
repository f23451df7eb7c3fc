#include "host/check/search/variation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace s360::host {
namespace {

constexpr std::size_t most_finds = 1024;
constexpr std::size_t most_bytes_of_finds = 16 << 20;
constexpr std::size_t most_landmarks = 256;

// Each binary order of magnitude from 2^least up to `largest` is as likely as any other.
double any_magnitude(int least, double largest, Dice& dice) {
  const int top = largest > 0 ? std::max(std::ilogb(largest), least) : least;
  const auto orders = static_cast<std::size_t>(top - least) + 1;
  const double fraction = dice.fraction();
  return std::ldexp(1 + fraction, least + static_cast<int>(dice.below(orders)));
}

double with_a_sign_in(const Range& range, double size, Dice& dice) {
  if (size > range.high()) return -size;
  return -size < range.low() ? size : size * dice.sign();
}

// Decimal fractions are left out: hex float and IEEE rightly part ways on them.
double round_number(const Range& range, double size, Dice& dice) {
  double unit = std::ldexp(1, std::ilogb(size) - (dice.one_in(2) ? 0 : 2));
  if (size >= 10 && size < 1e15 && dice.one_in(2)) {
    for (unit = 1; unit * 10 <= size;) unit *= 10;
    if (dice.one_in(2)) size = unit;
  }
  const double round = std::floor(size / unit) * unit;
  return range.whole() ? round + static_cast<double>(dice.below(3)) - 1 : round;
}

void copy_variable(const Variable& variable, const std::uint8_t* from, std::uint8_t* to) {
  std::copy_n(from + variable.offset, variable.element.length, to + variable.offset);
}

// A float moves by a millionth of itself at least, so that it does not creep up to a rounding error.
double nudged(const Range& range, double value, Dice& dice) {
  const double sign = dice.sign();
  if (range.whole()) return value + (sign * (dice.one_in(2) ? 1 : any_magnitude(0, 64, dice)));
  return value * (1 + (sign * any_magnitude(-20, 0.25, dice)));
}

}  // namespace

Variation::Variation(const Plan& plan) : plan_(plan) {
  for (const auto& variable : plan.variables()) {
    if (!variable.random()) continue;
    if (variables_.empty() || variables_.back()->parameter != variable.parameter) group_ends_.emplace_back();
    variables_.push_back(&variable);
    group_ends_.back() = variables_.size();
  }
}

void Variation::add(Find find) {
  const auto same = [&](const Find& other) { return other.record == find.record; };
  if (finds_.size() < std::min(most_finds, most_bytes_of_finds / plan_.record_size()) &&
      std::none_of(finds_.begin(), finds_.end(), same))
    finds_.push_back(std::move(find));
}

void Variation::add_landmark(const Variable& variable, double value) {
  auto& values = landmarks_[variable.range.get()];
  if (values.size() < most_landmarks && std::find(values.begin(), values.end(), value) == values.end())
    values.push_back(value);
}

void Variation::copy(const Find& find, std::uint8_t* record) const {
  for (const Variable* variable : variables_) copy_variable(*variable, find.record.data(), record);
}

double Variation::draw(const Variable& variable, const std::uint8_t* record, Dice& dice) const {
  const Range& range = *variable.range;
  const double largest = std::max(-range.low(), range.high());
  const double width = range.high() - range.low();
  double value = 0;
  switch (const std::size_t way = dice.below(16); way) {
    case 0: return dice.among(range.edges());
    case 1:
    case 2:
    case 3: {
      const auto found = landmarks_.find(&range);
      if (found != landmarks_.end()) return dice.among(found->second);
      return range.uniform(dice.bits());
    }
    case 4: value = with_a_sign_in(range, static_cast<double>(dice.below(17)), dice); break;
    case 5:
    case 6: {
      const Variable& other = *dice.among(variables_);
      value = other.in(record) * (dice.one_in(4) ? -1 : 1);
      if (range.whole() && dice.one_in(3)) value += dice.sign();
      break;
    }
    case 7: {
      const double offset =
          any_magnitude(range.whole() || width == 0 ? 0 : std::ilogb(width) - 20, width / 2, dice);
      value = dice.one_in(2) ? range.low() + offset : range.high() - offset;
      break;
    }
    default: {
      // However wide the range, the magnitudes near 1 get a share of their own.
      const bool homely = way % 4 == 0 && range.least_exponent() < 16 && largest > 0x1p-8;
      const double size =
          homely ? any_magnitude(std::max(range.least_exponent(), -8), std::min(largest, 0x1p16), dice)
                 : any_magnitude(range.least_exponent(), largest, dice);
      value = with_a_sign_in(range, way < 11 ? round_number(range, size, dice) : size, dice);
    }
  }
  if (range.has_choices() || value < range.low() || value > range.high()) return range.uniform(dice.bits());
  return range.nearest(value);
}

// Arrays and text are seldom white noise: they have runs, repeats and order.
void Variation::give_texture(Group group, std::uint8_t* record, Dice& dice) const {
  const Variable& first = *group.front();
  const auto put = [&](Group part, auto value) {
    for (const Variable* variable : part) {
      variable->set(record, variable->range == first.range ? value() : draw(*variable, record, dice));
    }
  };
  // A float that is repeated has few bits, or else its rounding errors would all add up in one direction.
  const auto repeatable = [&] {
    const double value = draw(first, record, dice);
    const double unit = value == 0 || first.range->whole() ? 1 : std::ldexp(1, std::ilogb(value) - 8);
    return first.range->nearest(std::round(value / unit) * unit);
  };
  const auto common = [&] { return dice.one_in(2) ? first.range->simplest() : repeatable(); };
  const std::size_t cut = dice.below(group.size() + 1);
  switch (dice.below(8)) {
    case 0: put(group, [&] { return draw(first, record, dice); }); break;
    case 1: put(group.first(cut), [value = common()] { return value; }); break;
    case 2: put(group.subspan(cut), [value = common()] { return value; }); break;
    case 3: {
      const std::array palette{common(), repeatable(), repeatable()};
      put(group, [&] { return dice.among(palette); });
      break;
    }
    case 4: {
      const double scale = any_magnitude(first.range->whole() ? -30 : -16, 0.5, dice);
      for (const Variable* variable : group)
        variable->set(record, variable->range->nearest(variable->in(record)*scale));
      break;
    }
    case 5: {
      std::vector<double> values(group.size());
      for (auto& value : values) value = first.range->uniform(dice.bits());
      std::sort(values.begin(), values.end());
      if (dice.one_in(4)) std::reverse(values.begin(), values.end());
      put(group, [&, next = values.begin()]() mutable { return *next++; });
      break;
    }
    default:
      for (std::size_t n = dice.below(4); n < 4; ++n) {
        const Variable& variable = *dice.among(group);
        variable.set(record, draw(variable, record, dice));
      }
  }
}

void Variation::vary(std::uint8_t* record, Dice& dice) const {
  if (!finds_.empty() && dice.below(8) < 3) return vary_find(dice.among(finds_), record, dice);
  const bool all = group_ends_.size() == 1 || dice.one_in(2);
  std::size_t first = 0;
  for (const std::size_t end : group_ends_) {
    const Group group{&variables_[first], end - first};
    first = end;
    if (!all && dice.one_in(2)) continue;
    if (group.size() == 1) {
      group[0]->set(record, draw(*group[0], record, dice));
      continue;
    }
    do {
      give_texture(group, record, dice);
    } while (dice.one_in(2));
  }
}

void Variation::vary_find(const Find& find, std::uint8_t* record, Dice& dice) const {
  // The even values stay in none of the variables, in some, or in all but the one at the boundary.
  const std::size_t kept_even = dice.below(4);
  for (const Variable* variable : variables_) {
    const bool even = kept_even == 3 ? find.at_boundary != nullptr : kept_even == 2 && dice.one_in(2);
    if (!even || variable == find.at_boundary) copy_variable(*variable, find.record.data(), record);
  }
  if (kept_even >= 2 && dice.one_in(2)) return;
  do {
    const bool at_boundary = find.at_boundary != nullptr && dice.one_in(4);
    const Variable& variable = at_boundary ? *find.at_boundary : *dice.among(variables_);
    const Range& range = *variable.range;
    variable.set(record, at_boundary || dice.one_in(4)
                             ? range.nearest(nudged(range, variable.in(record), dice))
                             : draw(variable, record, dice));
  } while (dice.one_in(2));
}

}  // namespace s360::host
