#include "host/sweep/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/sweep/hash.hpp"

namespace s360::host {
namespace {

constexpr std::uint64_t usual_count = 10'000;

// A random sweep opens with the corners of its ranges. Then every fourth call tries an edge value: in all the
// variables at once, and then in each alone.
constexpr std::uint64_t most_corners = 16;
constexpr std::uint64_t edge_interval = 4;
// After that, each value has this chance in 256 of being an edge, so that edges meet.
constexpr std::uint64_t edge_chance = 2;

}  // namespace

Plan::Plan(const Sweep& sweep, bool ieee_exact, const std::shared_ptr<const Image>& image)
    : layout_(lay_out(sweep, ieee_exact, image)), seed_(sweep.seed) {
  find_result();
  if (layout_.columns.empty() != sweep.input.empty()) {
    throw Error(layout_.columns.empty() ? "--input is given, but no argument such as D:@NAME names a column"
                                        : "an argument names a column, so --input FILE is needed");
  }
  if (!layout_.columns.empty()) {
    table_ = std::make_shared<Table>(sweep.input, layout_.columns, Table::Options{ieee_exact});
    if (table_->rows() == 0) throw Error(fmt::format("{} has a header and no rows", sweep.input.string()));
  }
  count_calls(sweep);
  choose_share(sweep);
}

Plan::Plan(const Sweep& sweep, std::shared_ptr<const Table> table)
    : layout_(lay_out(sweep, false, {})), table_(std::move(table)), seed_(sweep.seed) {
  find_result();
  count_calls(sweep);
  choose_share(sweep);
}

void Plan::find_result() {
  for (std::size_t n = 0; n < parameters().size(); ++n) {
    if (parameters()[n].role == Parameter::Role::result) result_ = n;
  }
}

// Random values vary fastest, then the grids from the last to the first, and the rows of a file slowest.
void Plan::count_calls(const Sweep& sweep) {
  std::vector<Variable>& all = layout_.variables;
  random_variables_ = static_cast<std::uint64_t>(
      std::count_if(all.begin(), all.end(), [](const Variable& variable) { return variable.random(); }));
  if (sweep.count && random_variables_ == 0 && !sweep.keep_state)
    throw Error("--count is for random sweeps, and no argument is a range such as D:0..1");
  if (sweep.count == 0U) throw Error("--count must be 1 or more");
  if (random_variables_ != 0 || sweep.keep_state)
    total_ = sweep.count.value_or(random_variables_ == all.size() ? usual_count : 1);

  const auto multiply = [&](std::uint64_t factor) {
    if (__builtin_mul_overflow(total_, factor, &total_) || total_ >> 63 != 0)
      throw Error("the sweep has more than 2^63 calls");
  };
  for (std::size_t n = all.size(); n-- > 0;) {
    Variable& variable = all[n];
    if (!variable.range) continue;
    variable.low = variable.range->low();
    variable.high = variable.range->high();
    variable.period = total_;
    multiply(std::max<std::uint64_t>(variable.range->points(), 1));
    opening_calls_ = std::max(opening_calls_, most_corners + (edge_interval * (random_variables_ + 1) *
                                                              variable.range->edges().size()));
  }
  for (auto& variable : all) {
    if (variable.range) continue;
    variable.low = table_->columns()[variable.column].low;
    variable.high = table_->columns()[variable.column].high;
    variable.period = total_;
  }
  if (table_) multiply(table_->rows());
}

void Plan::choose_share(const Sweep& sweep) {
  if (sweep.shard == 0 || sweep.shard > sweep.shards) throw Error("in --shard I/N, I counts from 1 to N");
  if (sweep.shards > 1 && (sweep.keep_state || sweep.only))
    throw Error(fmt::format("--shard does not go with {}", sweep.only ? "--only" : "--keep-state"));
  first_ = static_cast<std::uint64_t>(hfp::Wide{total_} * (sweep.shard - 1) / sweep.shards);
  last_ = static_cast<std::uint64_t>(hfp::Wide{total_} * sweep.shard / sweep.shards);
  if (!sweep.only) return;
  if (*sweep.only >= total_)
    throw Error(fmt::format("--only {}: the calls are numbered from 0 to {}", *sweep.only, total_ - 1));
  first_ = sweep.keep_state ? 0 : *sweep.only;
  last_ = *sweep.only + 1;
}

Constant Plan::value_of(const Slot& slot, const std::uint8_t* record) const {
  const Element element =
      slot.record ? Element{'X', static_cast<std::uint32_t>(slot.size)} : parameters()[slot.first].element();
  return {element.type, element.length, Bytes(record + slot.offset, record + slot.offset + slot.size)};
}

std::uint64_t Plan::sample(std::uint64_t n, std::uint64_t samples) const {
  if (random_variables_ == variables().size()) return n;
  if (total_ <= samples) return n % total_;
  // An even stride could keep step with a grid, and see one point of it alone.
  const std::uint64_t stride = total_ / samples;
  return n + 1 == samples ? total_ - 1 : (n * stride) + (n == 0 ? 0 : random_bits(0, n) % stride);
}

std::uint64_t Plan::corners() const { return random_variables_ < 4 ? 1U << random_variables_ : most_corners; }

bool Plan::tries_edges(std::uint64_t call) const {
  return call < corners() || (call < opening_calls_ && (call - corners()) % edge_interval == 0);
}

inline double Plan::random_value(const Range& range, std::size_t which, std::uint64_t stream,
                                 std::uint64_t call) const {
  const std::uint64_t bits = random_bits(stream, call);
  if (call < opening_calls_) [[unlikely]] {
    const std::uint64_t corners = this->corners();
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
  for (const auto& variable : variables()) {
    if (!variable.range) continue;
    const Range& range = *variable.range;
    std::uint8_t* at = records + variable.offset;
    if (range.points() != 0) {
      for (auto call = first; call < first + count; ++call, at += size)
        range.store(range.point(call / variable.period % range.points()), at);
      continue;
    }
    const std::uint64_t stream = random_bits(random_bits(0, seed_), which);
    for (auto call = first; call < first + count; ++call, at += size)
      range.store(random_value(range, which, stream, call), at);
    ++which;
  }
  if (table_) fill_columns(first, count, records);
  for (std::size_t n = 0; n < count && !layout_.overlaps.empty(); ++n) settle(records + (n * size));
}

void Plan::settle(std::uint8_t* record) const {
  for (const auto& [from, to, size] : layout_.overlaps) std::copy_n(record + from, size, record + to);
}

void Plan::fill_columns(std::uint64_t first, std::size_t count, std::uint8_t* records) const {
  if (count == 0) return;
  Bytes rows;
  std::size_t in_row = 0;
  for (const auto& variable : variables()) {
    if (variable.range) continue;
    const std::uint64_t period = variable.period;
    if (rows.empty())
      rows = table_->read_rows(first / period, ((first + count - 1) / period) - (first / period) + 1);
    const std::uint8_t* next = &rows[in_row];
    for (std::uint64_t n = 0, used = first % period; n < count; ++n, ++used) {
      if (used == period) {
        used = 0;
        next += table_->row_size();
      }
      std::copy_n(next, variable.element.length, records + (n * record_size()) + variable.offset);
    }
    in_row += variable.element.length;
  }
}

Bytes Plan::record(std::uint64_t call) const {
  Bytes bytes = blank();
  fill(call, 1, bytes.data());
  return bytes;
}

}  // namespace s360::host
