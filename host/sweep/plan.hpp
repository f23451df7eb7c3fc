// The calls of a sweep. Any call's arguments can be made from its number alone, so threads and shards need no
// order.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/sweep/layout.hpp"

namespace s360::host {

class Plan {
 public:
  // With `ieee_exact`, fixed floats and those of a file are rounded to values that IEEE holds too. Labels and
  // addresses need the image. Throws Error.
  explicit Plan(const Sweep& sweep, bool ieee_exact = false, const std::shared_ptr<const Image>& image = {});
  // For a caller that has read the file itself. The table has a column for each @ of the sweep.
  Plan(const Sweep& sweep, std::shared_ptr<const Table> table);

  // The arguments, the result if there is one, the settings, then what is compared.
  [[nodiscard]] const std::vector<Parameter>& parameters() const { return layout_.parameters; }
  // The same as a port receives them, and so without the result.
  [[nodiscard]] const std::vector<Slot>& slots() const { return layout_.slots; }
  [[nodiscard]] std::span<const Parameter> parameters(const Slot& slot) const {
    return std::span{layout_.parameters}.subspan(slot.first, slot.count);
  }
  // What the slot holds in a call. A record of several fields is bytes.
  [[nodiscard]] Constant value_of(const Slot& slot, const std::uint8_t* record) const;
  [[nodiscard]] const std::vector<Variable>& variables() const { return layout_.variables; }
  [[nodiscard]] const Parameter* result() const { return result_ ? &layout_.parameters[*result_] : nullptr; }
  // A record with every fixed value.
  [[nodiscard]] const Bytes& blank() const { return layout_.blank; }
  [[nodiscard]] std::size_t record_size() const { return layout_.blank.size(); }
  [[nodiscard]] std::size_t arguments_size() const { return layout_.arguments_size; }

  [[nodiscard]] std::uint64_t total() const { return total_; }
  // This shard's calls are those from `first` up to `last`.
  [[nodiscard]] std::uint64_t first() const { return first_; }
  [[nodiscard]] std::uint64_t last() const { return last_; }
  // The n-th of `samples` calls that stand for the whole sweep, or of all the calls if they are fewer.
  [[nodiscard]] std::uint64_t sample(std::uint64_t n, std::uint64_t samples) const;
  [[nodiscard]] std::uint64_t corners() const;
  // Whether the call is one of the corners or edges with which a random sweep opens.
  [[nodiscard]] bool tries_edges(std::uint64_t call) const;
  [[nodiscard]] std::uint64_t input_fingerprint() const { return table_ ? table_->fingerprint() : 0; }

  // Sets the variables of `count` records that began as blanks.
  void fill(std::uint64_t first, std::size_t count, std::uint8_t* records) const;
  [[nodiscard]] Bytes record(std::uint64_t call) const;
  // Follows any change to a record's variables, as `fill` does.
  void settle(std::uint8_t* record) const;
  // From now on, each call takes this parameter from its record.
  void let_vary(std::size_t parameter) { layout_.parameters[parameter].swept = true; }

 private:
  void find_result();
  void count_calls(const Sweep& sweep);
  void choose_share(const Sweep& sweep);
  void fill_columns(std::uint64_t first, std::size_t count, std::uint8_t* records) const;
  [[nodiscard]] double random_value(const Range& range, std::size_t which, std::uint64_t stream,
                                    std::uint64_t call) const;

  Layout layout_;
  std::optional<std::size_t> result_;
  std::shared_ptr<const Table> table_;
  std::uint64_t seed_;
  std::uint64_t random_variables_ = 0;
  std::uint64_t opening_calls_ = 0;
  std::uint64_t total_ = 1;
  std::uint64_t first_ = 0;
  std::uint64_t last_ = 0;
};

}  // namespace s360::host
