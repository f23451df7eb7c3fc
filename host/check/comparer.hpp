// Compares what the original and the port left in each output.
#pragma once

#include "host/check/report/report.hpp"
#include "host/sweep/block.hpp"

namespace s360::host {

class Comparer {
 public:
  // A slight difference is one that rounding alone might make.
  enum class Gap : std::uint8_t { none, slight, gross };

  Comparer(const Plan& plan, const CheckOptions& options, const emu::Registers& at_entry);

  // A report of no calls, with its outputs and its map.
  [[nodiscard]] const Report& blank() const { return blank_; }
  // `port_records` are laid out as the block's are.
  [[nodiscard]] Report compare(const Block& block, const std::uint8_t* port_records) const;
  // How one call's outputs differ beyond the tolerance. Nothing is recorded.
  [[nodiscard]] Gap gap(const std::uint8_t* input, const std::uint8_t* original,
                        const std::uint8_t* port) const;
  // Puts into words the values of a sample that `compare` has made.
  void describe_values(Sample& sample) const;

 private:
  struct Elements {
    std::size_t parameter;
    std::size_t first;
    std::size_t count;
  };
  // One element, all of a long array, or one field in all the copies of a record.
  using Output = std::vector<Elements>;
  struct Comparison {
    Difference difference;
    bool equal = true;
    bool agrees = true;
    bool nan = false;
  };
  struct Call {
    std::uint64_t number;
    const std::uint8_t* input;
    const std::uint8_t* original;
    const std::uint8_t* port;
  };

  void add_outputs(std::size_t first, std::size_t count, const std::string& name);
  [[nodiscard]] Comparison compare_bytes(Element element, const std::uint8_t* original,
                                         const std::uint8_t* port) const;
  [[nodiscard]] bool neither_touched(const Parameter& parameter, const Call& call) const;
  Comparison compare_and_record(const Call& call, std::size_t parameter, std::size_t element,
                                OutputReport& tally, Report& report) const;
  [[nodiscard]] Comparison compare_element(Element element, const std::uint8_t* original,
                                           const std::uint8_t* port) const;
  void apply_tolerance(Comparison& comparison, bool floating) const;
  Comparison compare_output(const Call& call, std::size_t index, Report& report) const;
  void mark_map(DifferenceMap& map, const Call& call, const Comparison& worst) const;

  const Plan& plan_;
  const CheckOptions& options_;
  emu::Registers at_entry_;
  std::vector<Output> outputs_;
  std::vector<const Variable*> axes_;
  Report blank_;
};

}  // namespace s360::host
