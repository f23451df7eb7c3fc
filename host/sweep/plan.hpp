// The calls of a sweep. Any call's arguments can be made from its number alone, so threads and shards need no
// order.
//
// A call is held as a record: its arguments as they lie in the caller's frame, each on a doubleword; then a
// doubleword for the returned value, and one for each register that is set.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/sweep/table.hpp"
#include "host/values/argument.hpp"
#include "s360/check.hpp"

namespace s360::host {

struct Parameter {
  enum class Role : std::uint8_t { argument, result, setting };

  Role role = Role::argument;
  std::string name;  // arg1, returns, FR0
  std::string text;  // as it was written, less REG=
  Constant value;    // zeros where it is swept
  std::size_t offset = 0;
  RegisterName target;  // of a setting
  bool swept = false;

  [[nodiscard]] ByteView in(const std::uint8_t* record) const {
    return {record + offset, value.bytes.size()};
  }
  [[nodiscard]] Element element() const { return {value.type, value.element_length}; }
  [[nodiscard]] std::size_t elements() const {
    return value.bytes.size() / std::max(value.element_length, 1U);
  }
  // Such as arg4(2).
  [[nodiscard]] std::string element_name(std::size_t index) const;
};

// One element that changes from call to call.
struct Variable {
  std::string name;
  Element element;
  std::size_t offset = 0;
  std::shared_ptr<const Range> range;  // null for a column
  std::size_t column = 0;
  std::uint64_t period = 1;  // how many calls pass before a grid or a column moves on
  double low = 0;
  double high = 0;
};

bool is_sweep(std::string_view argument);

class Plan {
 public:
  // With `ieee_exact`, fixed floats and those of a file are rounded to values that IEEE holds too. Throws
  // Error.
  explicit Plan(const Sweep& sweep, bool ieee_exact = false);

  // The arguments, the result if there is one, then the settings.
  [[nodiscard]] const std::vector<Parameter>& parameters() const { return parameters_; }
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] const Parameter* result() const;
  // A record with every fixed value.
  [[nodiscard]] const Bytes& blank() const { return blank_; }
  [[nodiscard]] std::size_t record_size() const { return blank_.size(); }
  [[nodiscard]] std::size_t arguments_size() const { return arguments_size_; }

  [[nodiscard]] std::uint64_t total() const { return total_; }
  // This shard's calls are those from `first` up to `last`.
  [[nodiscard]] std::uint64_t first() const { return first_; }
  [[nodiscard]] std::uint64_t last() const { return last_; }
  [[nodiscard]] std::uint64_t input_fingerprint() const { return table_ ? table_->fingerprint() : 0; }

  // Sets the variables of `count` records that began as blanks.
  void fill(std::uint64_t first, std::size_t count, std::uint8_t* records) const;
  [[nodiscard]] Bytes record(std::uint64_t call) const;

  // For a person, such as "arg1=1.5 arg2=0.25".
  [[nodiscard]] std::string describe(std::uint64_t call) const;
  // The options and arguments that make just that call, bit for bit.
  [[nodiscard]] std::vector<std::string> replay_words(std::uint64_t call) const;

 private:
  void add(Parameter parameter, bool ieee_exact);
  Constant parse_swept(const Parameter& parameter);
  void add_variable(std::string_view text, Variable variable);
  void count_calls(const Sweep& sweep);
  void fill_columns(std::uint64_t first, std::size_t count, std::uint8_t* records) const;
  [[nodiscard]] double random_value(const Range& range, std::size_t which, std::uint64_t stream,
                                    std::uint64_t call) const;

  std::vector<Parameter> parameters_;
  std::vector<Variable> variables_;
  std::vector<Table::Column> columns_;
  std::optional<Table> table_;
  Bytes blank_;
  std::size_t arguments_size_ = 0;
  std::uint64_t seed_;
  std::uint64_t random_variables_ = 0;
  std::uint64_t opening_calls_ = 0;
  std::uint64_t total_ = 1;
  std::uint64_t first_ = 0;
  std::uint64_t last_ = 0;
};

}  // namespace s360::host
