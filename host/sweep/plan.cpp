#include "host/sweep/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "asm/text/text.hpp"
#include "host/sweep/hash.hpp"

namespace s360::host {
namespace {

constexpr std::uint64_t usual_count = 10'000;
constexpr std::string_view numerals = "0123456789";

// A random sweep opens with the corners of its ranges. Then every fourth call tries an edge value: in all the
// variables at once, and then in each alone.
constexpr std::uint64_t most_corners = 16;
constexpr std::uint64_t edge_interval = 4;
// After that, each value has this chance in 256 of being an edge, so that edges meet.
constexpr std::uint64_t edge_chance = 2;

std::vector<std::string_view> split(std::string_view list) {
  std::vector<std::string_view> items;
  for (std::size_t at = 0, end = 0; end != std::string_view::npos; at = end + 1) {
    end = list.find(',', at);
    items.push_back(list.substr(at, end - at));
  }
  return items;
}

bool is_variable(std::string_view item) {
  return item.starts_with('@') || item.find("..") != std::string_view::npos;
}

void round_to_ieee(Constant& value) {
  const Element element{value.type, value.element_length};
  if (!is_float(element.type) || element.length != 8) return;
  for (std::size_t at = 0; at + 8 <= value.bytes.size(); at += 8) {
    // Zeros and unnormalised numbers that a double holds keep their bits.
    const hfp::Long before = float_value({&value.bytes[at], 8});
    if (std::bit_width(before.fraction()) - std::countr_zero(before.fraction()) > 53U &&
        before.fraction() != 0) {
      element.store(hfp::to_double(before), &value.bytes[at]);
    }
  }
}

}  // namespace

bool is_sweep(std::string_view argument) {
  const auto colon = argument.find_first_of(":'");
  if (colon == std::string_view::npos || argument[colon] != ':') return false;
  const std::string type = upper(argument.substr(argument.find_first_not_of(numerals), 1));
  const std::string_view value = argument.substr(colon + 1);
  if (!Element{type[0]}.numeric()) return value.starts_with('@');
  const auto items = split(value);
  return std::any_of(items.begin(), items.end(), is_variable);
}

std::string Parameter::element_name(std::size_t index) const {
  return elements() == 1 ? name : fmt::format("{}({})", name, index + 1);
}

Plan::Plan(const Sweep& sweep, bool ieee_exact) : seed_(sweep.seed) {
  for (const auto& text : sweep.arguments)
    add({.name = fmt::format("arg{}", parameters_.size() + 1), .text = text}, ieee_exact);
  arguments_size_ = blank_.size();
  if (!sweep.returns.empty())
    add({Parameter::Role::result, "returns", std::string{parse_return_type(sweep.returns).type}}, ieee_exact);
  for (const auto& text : sweep.registers) {
    const auto [target, argument] = parse_register_setting(text);
    add({.role = Parameter::Role::setting,
         .name = target.text(),
         .text = std::string{argument},
         .target = target},
        ieee_exact);
    check_fits(target, parameters_.back().value);
  }
  if (blank_.empty()) blank_.resize(8);

  if (columns_.empty() != sweep.input.empty()) {
    throw Error(columns_.empty() ? "--input is given, but no argument such as D:@NAME names a column"
                                 : "an argument names a column, so --input FILE is needed");
  }
  if (!columns_.empty()) table_.emplace(sweep.input, columns_, ieee_exact);
  count_calls(sweep);
}

void Plan::add(Parameter parameter, bool ieee_exact) {
  parameter.offset = blank_.size();
  parameter.swept = is_sweep(parameter.text);
  try {
    parameter.value = parameter.swept ? parse_swept(parameter) : parse_argument(parameter.text);
  } catch (const Error& error) {
    if (!parameter.swept) throw;
    throw Error(fmt::format("in the sweep \"{}\": {}", parameter.text, error.what()));
  }
  if (ieee_exact) round_to_ieee(parameter.value);
  blank_.insert(blank_.end(), parameter.value.bytes.begin(), parameter.value.bytes.end());
  blank_.resize((blank_.size() + 7) / 8 * 8);
  if (blank_.size() > emu::Storage::size) throw Error("the arguments are larger than the 16 MiB of storage");
  parameters_.push_back(std::move(parameter));
}

// [copies] type [length] : item {, item}, where an item is a value, a range or a column. Every copy varies by
// itself.
Constant Plan::parse_swept(const Parameter& parameter) {
  const std::string_view text = parameter.text;
  const auto colon = text.find(':');
  const Constant shape = parse_argument(text.substr(0, colon));
  const Element element{shape.type, shape.element_length};
  const bool has_length = text.substr(0, colon).find_first_of("Ll") != std::string_view::npos;
  if (!is_float(element.type) && !is_integer(element.type) && !has_length)
    throw Error(fmt::format("give it a length, as in {}L8", element.type));
  if (is_float(element.type) && element.length != (element.type == 'D' ? 8 : 4))
    throw Error("a swept float has its usual length");

  const auto items = element.numeric() ? split(text.substr(colon + 1)) : std::vector{text.substr(colon + 1)};
  const std::size_t count = items.size() * (shape.bytes.size() / element.length);
  if (count > emu::Storage::size / element.length) throw Error("it is larger than the 16 MiB of storage");
  Constant value{element.type, element.length, Bytes(count * element.length)};
  const std::size_t first_variable = variables_.size();
  std::size_t variable_items = 0;
  for (std::size_t n = 0; n < count; ++n) {
    const std::string_view item = items[n % items.size()];
    const std::size_t at = n * element.length;
    if (!is_variable(item)) {
      const Bytes fixed = parse_argument(fmt::format("{}L{}:{}", element.type, element.length, item)).bytes;
      std::copy(fixed.begin(), fixed.end(), &value.bytes[at]);
      continue;
    }
    if (n < items.size()) ++variable_items;
    Variable variable{count == 1 ? parameter.name : fmt::format("{}({})", parameter.name, n + 1), element,
                      parameter.offset + at};
    // The copies share their range, with its table of edges.
    if (variables_.size() - first_variable >= variable_items)
      variable.range = variables_[variables_.size() - variable_items].range;
    add_variable(item, std::move(variable));
  }
  return value;
}

void Plan::add_variable(std::string_view text, Variable variable) {
  if (text.starts_with('@')) {
    const std::string name{text.substr(1)};
    const bool by_position = name.find_first_not_of(numerals) == std::string::npos && name.size() < 9;
    if (by_position && std::stoul("0" + name) == 0)
      throw Error("after @ comes a column's heading, or its number from 1");
    variable.column = columns_.size();
    columns_.push_back({by_position ? CsvColumn{{}, std::stoul(name)} : CsvColumn{{name}}, variable.element});
  } else if (!variable.range) {
    variable.range = std::make_shared<Range>(text, variable.element);
  }
  variables_.push_back(std::move(variable));
}

// Random values vary fastest, then the grids from the last to the first, and the rows of a file slowest.
void Plan::count_calls(const Sweep& sweep) {
  const auto is_random = [](const Variable& variable) {
    return variable.range && variable.range->points() == 0;
  };
  random_variables_ =
      static_cast<std::uint64_t>(std::count_if(variables_.begin(), variables_.end(), is_random));
  if (sweep.count && random_variables_ == 0)
    throw Error("--count is for random sweeps, and no argument is a range such as D:0..1");
  if (sweep.count == 0U) throw Error("--count must be 1 or more");
  if (random_variables_ != 0)
    total_ = sweep.count.value_or(random_variables_ == variables_.size() ? usual_count : 1);

  const auto multiply = [&](std::uint64_t factor) {
    if (__builtin_mul_overflow(total_, factor, &total_) || total_ >> 63 != 0)
      throw Error("the sweep has more than 2^63 calls");
  };
  for (std::size_t n = variables_.size(); n-- > 0;) {
    Variable& variable = variables_[n];
    if (!variable.range) continue;
    variable.low = variable.range->low();
    variable.high = variable.range->high();
    variable.period = total_;
    multiply(std::max<std::uint64_t>(variable.range->points(), 1));
    opening_calls_ = std::max(opening_calls_, most_corners + (edge_interval * (random_variables_ + 1) *
                                                              variable.range->edges().size()));
  }
  for (auto& variable : variables_) {
    if (variable.range) continue;
    variable.low = table_->columns()[variable.column].low;
    variable.high = table_->columns()[variable.column].high;
    variable.period = total_;
  }
  if (table_) multiply(table_->rows());

  if (sweep.shard == 0 || sweep.shard > sweep.shards) throw Error("in --shard I/N, I counts from 1 to N");
  first_ = static_cast<std::uint64_t>(hfp::Wide{total_} * (sweep.shard - 1) / sweep.shards);
  last_ = static_cast<std::uint64_t>(hfp::Wide{total_} * sweep.shard / sweep.shards);
}

const Parameter* Plan::result() const {
  const auto found = std::find_if(parameters_.begin(), parameters_.end(),
                                  [](const auto& p) { return p.role == Parameter::Role::result; });
  return found == parameters_.end() ? nullptr : &*found;
}

inline double Plan::random_value(const Range& range, std::size_t which, std::uint64_t stream,
                                 std::uint64_t call) const {
  const std::uint64_t bits = random_bits(stream, call);
  if (call < opening_calls_) [[unlikely]] {
    const std::uint64_t corners = random_variables_ < 4 ? 1U << random_variables_ : most_corners;
    // All the low ends, all the high ends, then mixtures.
    if (call < corners)
      return call == 1 || (call > 1 && (((call - 1) >> (which % 4)) & 1) != 0) ? range.high() : range.low();
    const std::uint64_t turn = (call - corners) / edge_interval;
    const std::uint64_t edge = turn / (random_variables_ + 1);
    const std::uint64_t whose = turn % (random_variables_ + 1);
    const bool its_turn = (call - corners) % edge_interval == 0 && (whose == 0 || whose == which + 1);
    if (its_turn && edge < range.edges().size()) return range.edges()[edge];
  } else if (bits % 256 < edge_chance) [[unlikely]] {
    return range.edges()[(bits >> 8) % range.edges().size()];
  }
  return range.uniform(bits);
}

void Plan::fill(std::uint64_t first, std::size_t count, std::uint8_t* records) const {
  const std::size_t size = record_size();
  std::size_t which = 0;
  for (const auto& variable : variables_) {
    if (!variable.range) continue;
    const Range& range = *variable.range;
    const Element element = variable.element;
    std::uint8_t* at = records + variable.offset;
    if (range.points() != 0) {
      for (auto call = first; call < first + count; ++call, at += size)
        element.store(range.point(call / variable.period % range.points()), at);
      continue;
    }
    const std::uint64_t stream = random_bits(random_bits(0, seed_), which);
    for (auto call = first; call < first + count; ++call, at += size)
      element.store(random_value(range, which, stream, call), at);
    ++which;
  }
  if (table_) fill_columns(first, count, records);
}

void Plan::fill_columns(std::uint64_t first, std::size_t count, std::uint8_t* records) const {
  Bytes row(table_->row_size());
  for (std::size_t n = 0; n < count; ++n) {
    const std::uint8_t* next = row.data();
    for (const auto& variable : variables_) {
      if (variable.range) continue;
      if (variable.column == 0) table_->read_row((first + n) / variable.period, row.data());
      std::copy_n(next, variable.element.length, records + (n * record_size()) + variable.offset);
      next += variable.element.length;
    }
  }
}

Bytes Plan::record(std::uint64_t call) const {
  Bytes bytes = blank_;
  fill(call, 1, bytes.data());
  return bytes;
}

}  // namespace s360::host
