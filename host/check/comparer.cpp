#include "host/check/comparer.hpp"

#include <cmath>

#include "host/check/port/native.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_separate_elements = 16;

// The last place of the coarser format, as neither side can resolve more finely: a double's beside a long
// number, and hex float's beside a float or when the port works in hex float too.
double last_place(Element element, bool port_bits, double value) {
  constexpr std::uint64_t exponent_bits = 0x7FFULL << 52;
  const auto binade = std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) & exponent_bits);
  if (binade == 0 || (element.type == 'D' && !port_bits)) return binade * 0x1p-52;
  return std::ldexp(1, (std::ilogb(binade) & ~3) + 4 - (8 * static_cast<int>(element.length - 1)));
}

std::size_t bucket(double ulps) {
  if (ulps > 0x1p62) return OutputReport::buckets - 1;
  const auto whole = static_cast<std::uint64_t>(ulps);
  return ulps == 0 ? 0
                   : 1 + static_cast<std::size_t>(
                             std::bit_width(static_cast<double>(whole) < ulps ? whole : whole - 1));
}

bool is_worse(const Difference& difference, const std::optional<Sample>& kept, double Difference::*measure) {
  return !kept || difference.*measure > kept->difference.*measure;
}

std::size_t cell_of(const Variable& variable, const std::uint8_t* record) {
  constexpr double side = DifferenceMap::side;
  const double fraction =
      (variable.element.load(record + variable.offset) - variable.low) / (variable.high - variable.low);
  return static_cast<std::size_t>(std::clamp(fraction * side, 0.0, side - 1));
}

}  // namespace

Comparer::Comparer(const Plan& plan, const CheckOptions& options) : plan_(plan), options_(options) {
  for (std::size_t index = 0; index < plan.parameters().size(); ++index) {
    const Parameter& parameter = plan.parameters()[index];
    if (parameter.role == Parameter::Role::setting) continue;
    const std::size_t count = parameter.elements() > most_separate_elements ? parameter.elements() : 1;
    for (std::size_t first = 0; first < parameter.elements(); first += count) {
      outputs_.push_back({index, first, count});
      const bool given_no_value = parameter.text.find_first_of(":'") == std::string::npos;
      blank_.outputs.push_back({count == 1 ? parameter.element_name(first) : parameter.name,
                                {parameter.value.type},
                                given_no_value});
    }
  }
  if (outputs_.empty()) throw Error("there is nothing to compare: give arguments after --, or --returns");

  for (const auto& variable : plan.variables()) {
    if (axes_.size() == 2 || variable.low == variable.high) continue;
    axes_.push_back(&variable);
    blank_.map.axes.push_back({variable.name, variable.low, variable.high});
  }
  if (!axes_.empty())
    blank_.map.rows.resize(axes_.size() == 2 ? DifferenceMap::side : 1,
                           std::string(DifferenceMap::side, DifferenceMap::untried));
}

Comparer::Comparison Comparer::compare_element(Element element, const std::uint8_t* original,
                                               const std::uint8_t* port) const {
  constexpr Difference boundless{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  if (!is_native_number(element))
    return std::equal(original, original + element.length, port) ? Comparison{}
                                                                 : Comparison{boundless, false, false};

  const long double wanted = guest_value(element, original);
  const long double got = native_value(element, options_.port_bits, port);
  if (std::isnan(got)) return {boundless, false, false, true};
  if (got == wanted) {
    // Bits can differ where values do not: in a zero's sign, or by normalisation.
    const bool must_be_same_bits = options_.port_bits && options_.tolerance == Tolerance{};
    const bool same = !must_be_same_bits || std::equal(original, original + element.length,
                                                       std::make_reverse_iterator(port + element.length));
    return {{}, same, same};
  }
  const auto absolute = static_cast<double>(std::abs(got - wanted));
  const double size = std::abs(static_cast<double>(wanted));
  const bool floating = is_float(element.type);
  const auto per = [absolute](double unit) { return unit == 0 ? HUGE_VAL : absolute / unit; };
  Comparison comparison{
      {absolute, per(size), floating ? per(last_place(element, options_.port_bits, size)) : absolute},
      false,
      false};
  apply_tolerance(comparison, floating);
  return comparison;
}

void Comparer::apply_tolerance(Comparison& comparison, bool floating) const {
  Difference& difference = comparison.difference;
  std::optional<double> least;
  const auto apply = [&](const std::optional<double>& limit, double measured) {
    if (!limit) return;
    comparison.agrees |= measured <= *limit;
    if (*limit > 0) least = std::min(least.value_or(HUGE_VAL), measured / *limit);
  };
  if (floating) apply(options_.tolerance.ulps, difference.ulps);
  apply(options_.tolerance.absolute, difference.absolute);
  apply(options_.tolerance.relative, difference.relative);
  difference.severity = least.value_or(difference.ulps);
}

// Returns whether the output agrees, with its largest difference in ulps.
Comparer::Comparison Comparer::compare_output(const Call& call, std::size_t index, Report& report) const {
  const Output& output = outputs_[index];
  const Parameter& parameter = plan_.parameters()[output.parameter];
  const Element element = parameter.element();
  OutputReport& tally = report.outputs[index];
  Comparison whole;
  for (std::size_t n = output.first; n < output.first + output.count; ++n) {
    const std::size_t at = parameter.offset + (n * element.length);
    const Comparison one = compare_element(element, call.original + at, call.port + at);
    if (!tally.used)
      tally.used =
          !one.equal || !std::equal(call.input + at, call.input + at + element.length, call.original + at);
    if (one.equal) continue;

    const auto keep_if_worse = [&](std::optional<Sample>& kept, double Difference::*measure) {
      if (!is_worse(one.difference, kept, measure)) return;
      kept = {call.number,
              one.difference,
              output.parameter,
              n,
              Bytes(call.original + at, call.original + at + element.length),
              Bytes(call.port + at, call.port + at + element.length)};
    };
    keep_if_worse(tally.worst_absolute, &Difference::absolute);
    keep_if_worse(tally.worst_relative, &Difference::relative);
    keep_if_worse(tally.worst_ulps, &Difference::ulps);
    if (!one.agrees) {
      keep_if_worse(report.worst_failure, &Difference::severity);
      if (!report.first_failure) report.first_failure = report.worst_failure;
    }
    whole.difference.ulps = std::max(whole.difference.ulps, one.difference.ulps);
    whole.agrees &= one.agrees;
    whole.nan |= one.nan;
  }
  tally.agree += whole.agrees ? 1 : 0;
  tally.nans += whole.nan ? 1 : 0;
  const std::size_t size = bucket(whole.difference.ulps);
  if (tally.histogram.size() <= size) tally.histogram.resize(size + 1);
  ++tally.histogram[size];
  return whole;
}

void Comparer::mark_map(DifferenceMap& map, const Call& call, const Comparison& worst) const {
  constexpr auto& levels = DifferenceMap::levels;
  const auto level =
      std::count_if(levels.begin(), levels.end(), [&](double most) { return most < worst.difference.ulps; });
  char& cell =
      map.rows[axes_.size() == 2 ? cell_of(*axes_[1], call.input) : 0][cell_of(*axes_[0], call.input)];
  cell = std::max(cell,
                  static_cast<char>((worst.agrees ? DifferenceMap::agrees : DifferenceMap::fails) + level));
}

Report Comparer::compare(const Block& block, const std::uint8_t* port_records) const {
  Report report = blank_;
  report.calls = block.count;
  for (std::size_t n = 0; n < block.count; ++n) {
    const Call call{block.first + n, block.input(n), block.output(n),
                    port_records + (n * plan_.record_size())};
    Comparison worst;
    for (std::size_t index = 0; index < outputs_.size(); ++index) {
      const Comparison one = compare_output(call, index, report);
      worst.agrees &= one.agrees;
      worst.difference.ulps = std::max(worst.difference.ulps, one.difference.ulps);
    }
    report.agree += worst.agrees ? 1 : 0;
    if (!axes_.empty()) mark_map(report.map, call, worst);
  }
  return report;
}

}  // namespace s360::host
