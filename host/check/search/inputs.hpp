// The inputs of a check. Like the plan's, they can be made from a call's number alone.
//
// Half of the calls are the plan's own. The others are what the search found, and then variations. In all of
// them, a result that the original does not read before it stores there starts as litter.
#pragma once

#include <string>
#include <vector>

#include "host/check/search/tracer.hpp"
#include "host/check/search/variation.hpp"
#include "host/sweep/block.hpp"

namespace s360::host {

class Inputs {
 public:
  // Studies the original, and tells the plan which results will vary.
  Inputs(Tracer& tracer, Plan& plan, const CheckOptions& options);

  void prepare(Block& block, std::uint64_t first, std::size_t count) const;
  [[nodiscard]] Bytes record(std::uint64_t call) const;
  [[nodiscard]] const Variation& variation() const { return variation_; }
  // The results whose contents the original may count on, and that so get no litter.
  [[nodiscard]] const std::vector<std::string>& unvaried() const { return unvaried_; }

 private:
  struct Litter {
    std::size_t offset;
    std::size_t count;
    std::size_t length;  // of each element
    std::size_t pool;
  };

  void choose_litter(const Tracer& tracer, const Parameter& parameter);
  void add_litter(const Parameter& parameter, std::size_t first, std::size_t count);
  void amend(std::uint64_t call, std::uint8_t* record) const;

  const Plan& plan_;
  std::uint64_t seed_;
  Variation variation_;
  bool searched_ = false;
  std::vector<Litter> litter_;
  std::vector<std::pair<Element, Bytes>> pools_;  // valid values of each type
  std::vector<std::string> unvaried_;
};

}  // namespace s360::host
