// A tie is a decision of the original's that rounding made: a comparison of floats, or a cut to a whole
// number, that is closer than the error in its operands. A right port may decide it the other way.
#pragma once

#include <functional>
#include <optional>

#include "host/sweep/linkage.hpp"

namespace s360::host {

class Ties {
 public:
  // Longer calls would cost too much to watch.
  static constexpr std::uint64_t longest_call = 5'000;

  Ties(const std::shared_ptr<const Image>& image, Address entry, const Plan& plan,
       const MachineOptions& options);

  // Makes the call again with each of its ties decided otherwise, until `wanted` takes the outputs. Returns
  // the place of that tie.
  std::optional<std::string> reconsider(const std::uint8_t* input,
                                        const std::function<bool(const Bytes& output)>& wanted);

 private:
  // Another outcome for a tie, and for the later ones of the same instruction.
  struct Choice {
    Address site = 0;
    std::uint64_t step = UINT64_MAX;
    std::size_t outcome = 0;
  };

  // Returns whether the call returned. `open` gets the choices that it had.
  bool run(const std::uint8_t* input, Choice choice, std::vector<Choice>& open);

  Process process_;
  Linkage linkage_;
  Address entry_;
  const Plan& plan_;
};

}  // namespace s360::host
