#include "host/check/comparer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <map>

#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "host/check/port/native.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_separate_elements = 16;
constexpr Difference boundless{HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};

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
  const double fraction = (variable.in(record)-variable.low) / (variable.high - variable.low);
  return static_cast<std::size_t>(std::clamp(fraction * side, 0.0, side - 1));
}

}  // namespace

Comparer::Comparer(const Plan& plan, const CheckOptions& options, const emu::Registers& at_entry)
    : plan_(plan), options_(options), at_entry_(at_entry) {
  for (const auto& name : options.ignored) {
    const auto named = [&](const auto& part) {
      return part.role == Parameter::Role::argument && part.name == lower(name);
    };
    if (std::none_of(plan.slots().begin(), plan.slots().end(), named) &&
        std::none_of(plan.parameters().begin(), plan.parameters().end(), named))
      throw Error(
          fmt::format("--ignore {}: name an argument, as in arg3, or a field of one, as in arg3.2", name));
  }
  const auto add_slots = [&](Parameter::Role role) {
    for (const auto& slot : plan.slots()) {
      if (slot.role == role) add_outputs(slot.first, slot.count, slot.name);
    }
  };
  add_slots(Parameter::Role::argument);
  if (const Parameter* result = plan.result())
    add_outputs(static_cast<std::size_t>(result - plan.parameters().data()), 1, result->name);
  add_slots(Parameter::Role::compared);
  blank_.compared_anything = plan.result() != nullptr || !options.sweep.compared.empty();
  if (outputs_.empty())
    throw Error("there is nothing to compare: give arguments after --, --returns or --compare");

  for (const auto& variable : plan.variables()) {
    if (axes_.size() == 2 || variable.low == variable.high) continue;
    axes_.push_back(&variable);
    blank_.map.axes.push_back({variable.name, variable.low, variable.high});
  }
  if (!axes_.empty())
    blank_.map.rows.resize(axes_.size() == 2 ? DifferenceMap::side : 1,
                           std::string(DifferenceMap::side, DifferenceMap::untried));
}

// The parameters are one, or the fields of a record.
void Comparer::add_outputs(std::size_t first, std::size_t count, const std::string& name) {
  const auto& parameters = plan_.parameters();
  const bool by_field = count > most_separate_elements && parameters[first + count - 1].field + 1 < count;
  std::map<std::size_t, std::size_t> output_of_field;
  for (std::size_t index = first; index < first + count; ++index) {
    const Parameter& parameter = parameters[index];
    const std::size_t elements = parameter.elements();
    // The port's addresses are not the guest's.
    const auto ignores = [&](const std::string& text) {
      return lower(text) == name || lower(text) == parameter.name;
    };
    if (parameter.holds_address || elements == 0 ||
        std::any_of(options_.ignored.begin(), options_.ignored.end(), ignores))
      continue;
    if (by_field && !output_of_field.emplace(parameter.field, outputs_.size()).second) {
      outputs_[output_of_field[parameter.field]].push_back({index, 0, elements});
      continue;
    }
    const std::size_t together = by_field || elements > most_separate_elements ? elements : 1;
    for (std::size_t element = 0; element < elements; element += together) {
      outputs_.push_back({{index, element, together}});
      blank_.outputs.push_back({together == 1 ? parameter.element_name(element) : parameter.name,
                                {parameter.value.type},
                                parameter.valueless || parameter.role == Parameter::Role::compared});
      if (by_field) blank_.outputs.back().name = fmt::format("{}.{}", name, parameter.field + 1);
    }
  }
}

Comparer::Comparison Comparer::compare_bytes(Element element, const std::uint8_t* original,
                                             const std::uint8_t* port) const {
  const bool translated = element.type == 'C' && options_.port_text;
  const auto same = [translated](std::uint8_t a, std::uint8_t b) {
    return translated ? from_ebcdic(a) == b : a == b;
  };
  if (std::equal(original, original + element.length, port, same)) return {};
  if (element.type != 'P' && element.type != 'Z') return {boundless, false, false};

  const auto wanted = decimal_value(element.type, {original, element.length});
  const auto got = decimal_value(element.type, {port, element.length});
  if (!wanted || !got) return {boundless, false, false};
  // Equal numbers with other signs or zones agree only within a tolerance.
  const double absolute = std::abs(static_cast<double>(*got - *wanted));
  const double relative = absolute == 0 ? 0 : absolute / std::abs(static_cast<double>(*wanted));
  Comparison comparison{{absolute, relative, absolute}, false, false};
  apply_tolerance(comparison, false);
  return comparison;
}

Comparer::Comparison Comparer::compare_element(Element element, const std::uint8_t* original,
                                               const std::uint8_t* port) const {
  if (!is_native_number(element)) return compare_bytes(element, original, port);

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

// From R2 on, a register starts with an address or a filler, which a port cannot know.
bool Comparer::neither_touched(const Parameter& parameter, const Call& call) const {
  const RegisterName name = parameter.place.name;
  if (name.floating || name.number < 2 || !parameter.valueless || parameter.value.bytes.size() != 4)
    return false;
  const ByteView port = parameter.in(call.port);
  const ByteView before = parameter.in(call.input);
  return unsigned_value(parameter.in(call.original)) == at_entry_.gpr[name.number] &&
         (is_native_number(parameter.element()) ? std::equal(port.rbegin(), port.rend(), before.begin())
                                                : std::equal(port.begin(), port.end(), before.begin()));
}

inline Comparer::Comparison Comparer::compare_and_record(const Call& call, std::size_t parameter,
                                                         std::size_t element, OutputReport& tally,
                                                         Report& report) const {
  const Element type = plan_.parameters()[parameter].element();
  const std::size_t at = plan_.parameters()[parameter].offset + (element * type.length);
  const Comparison one = compare_element(type, call.original + at, call.port + at);
  const auto left_alone = [&] {
    return std::equal(call.input + at, call.input + at + type.length, call.original + at);
  };
  if (!tally.used) tally.used = !one.equal || !left_alone();
  if (!report.compared_anything) report.compared_anything = !left_alone();
  if (one.equal || (!one.agrees && neither_touched(plan_.parameters()[parameter], call))) return {};

  const auto sample = [&] {
    return Sample{call.number,
                  one.difference,
                  parameter,
                  element,
                  Bytes(call.original + at, call.original + at + type.length),
                  Bytes(call.port + at, call.port + at + type.length),
                  left_alone()};
  };
  const auto keep_if_worse = [&](std::optional<Sample>& kept, double Difference::*measure) {
    if (is_worse(one.difference, kept, measure)) kept = sample();
  };
  keep_if_worse(tally.worst_absolute, &Difference::absolute);
  keep_if_worse(tally.worst_relative, &Difference::relative);
  keep_if_worse(tally.worst_ulps, &Difference::ulps);
  if (!one.agrees) {
    keep_if_worse(report.worst_failure, &Difference::severity);
    if (!report.first_failure) report.first_failure = report.worst_failure;
  }
  return one;
}

// Returns whether the output agrees, with its largest difference in ulps.
Comparer::Comparison Comparer::compare_output(const Call& call, std::size_t index, Report& report) const {
  OutputReport& tally = report.outputs[index];
  Comparison whole;
  for (const auto& [parameter, first, count] : outputs_[index]) {
    for (std::size_t n = first; n < first + count; ++n) {
      const Comparison one = compare_and_record(call, parameter, n, tally, report);
      whole.difference.ulps = std::max(whole.difference.ulps, one.difference.ulps);
      whole.agrees &= one.agrees;
      whole.nan |= one.nan;
    }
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
    const Call call{block.number(n), block.input(n), block.output(n),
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
  for (const auto& call : block.skipped) ++report.skipped[call.code];
  return report;
}

Comparer::Gap Comparer::gap(const std::uint8_t* input, const std::uint8_t* original,
                            const std::uint8_t* port) const {
  Gap widest = Gap::none;
  for (const auto& output : outputs_) {
    for (const auto& [index, first, count] : output) {
      const Parameter& parameter = plan_.parameters()[index];
      const Element element = parameter.element();
      for (std::size_t n = first; n < first + count; ++n) {
        const std::size_t at = parameter.offset + (n * element.length);
        const Comparison one = compare_element(element, original + at, port + at);
        if (one.agrees || neither_touched(parameter, {0, input, original, port})) continue;
        if (!is_float(element.type) || one.difference.relative > 0x1p-12) return Gap::gross;
        widest = Gap::slight;
      }
    }
  }
  return widest;
}

void Comparer::describe_values(Sample& sample) const {
  const Parameter& parameter = plan_.parameters()[sample.parameter];
  const Element element = parameter.element();
  const auto as_guest = [&](const Bytes& bytes) {
    const auto is_control = [](std::uint8_t code) { return code < 0x40 || code == 0xFF; };
    if (element.type == 'C' && std::any_of(bytes.begin(), bytes.end(), is_control))
      return "X'" + to_hex(bytes) + "'";
    return fmt::format("{} (X'{}')", format_value(element.type, bytes), to_hex(bytes));
  };
  sample.output = parameter.element_name(sample.element);
  sample.original = as_guest(sample.original_bytes);
  const bool zeros =
      std::all_of(sample.original_bytes.begin(), sample.original_bytes.end(), std::logical_not{});
  if (sample.left_alone && parameter.valueless && parameter.swept && !zeros)
    sample.original += ", as before the call";
  Bytes port = sample.port_bytes;
  if (is_native_number(element) && is_float(element.type) && !options_.port_bits) {
    sample.port = fmt::format("{:.{}g}", static_cast<double>(native_value(element, false, port.data())),
                              element.type == 'D' ? 17 : 9);
    return;
  }
  if (is_native_number(element)) std::reverse(port.begin(), port.end());
  if (element.type == 'C' && options_.port_text) {
    for (auto& byte : port) byte = latin1_to_ebcdic(static_cast<char>(byte));
  }
  sample.port = as_guest(port);
}

}  // namespace s360::host
