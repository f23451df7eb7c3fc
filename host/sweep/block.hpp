#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "host/sweep/plan.hpp"

namespace s360::host {

struct FailedCall {
  std::string code;
  std::string report;
};

// A call that ended abnormally, and was taken out of its block.
struct Skipped {
  std::size_t place;  // how many of the calls before it returned
  std::string code;
};

// Calls of a sweep in their order, as records before and after.
struct Block {
  explicit Block(const Plan& of) : plan(of) {}

  // Makes the inputs, and outputs that are so far the same.
  void prepare(std::uint64_t first_call, std::size_t calls) {
    prepare(first_call, calls, [](std::uint64_t, std::uint8_t*) {});
  }
  // `amend(call, record)` may change each input.
  template <class Amend> void prepare(std::uint64_t first_call, std::size_t calls, Amend amend) {
    first = first_call;
    count = calls;
    abend.reset();
    skipped.clear();
    while (inputs.size() < count * plan.record_size())
      inputs.insert(inputs.end(), plan.blank().begin(), plan.blank().end());
    plan.fill(first, count, inputs.data());
    for (std::size_t n = 0; n < count; ++n) amend(first + n, input(n));
    outputs.assign(input(0), input(count));
    steps.resize(count);
  }

  // The same for one call, with any input.
  void prepare(ByteView record) {
    first = 0;
    count = 1;
    abend.reset();
    skipped.clear();
    inputs.assign(record.begin(), record.end());
    outputs = inputs;
    steps.resize(1);
  }

  // The number of the n-th call that returned, or of the call after them all.
  [[nodiscard]] std::uint64_t number(std::size_t n) const { return first + n + skipped_before(n); }
  [[nodiscard]] std::size_t skipped_before(std::size_t n) const {
    const auto after = std::partition_point(skipped.begin(), skipped.end(),
                                            [n](const Skipped& call) { return call.place <= n; });
    return static_cast<std::size_t>(after - skipped.begin());
  }

  std::uint8_t* input(std::size_t n) { return inputs.data() + (n * plan.record_size()); }
  [[nodiscard]] const std::uint8_t* input(std::size_t n) const {
    return inputs.data() + (n * plan.record_size());
  }
  [[nodiscard]] const std::uint8_t* output(std::size_t n) const {
    return outputs.data() + (n * plan.record_size());
  }
  std::uint8_t* output(std::size_t n) { return outputs.data() + (n * plan.record_size()); }

  const Plan& plan;
  std::uint64_t first = 0;
  std::size_t count = 0;  // after running, the calls that returned
  Bytes inputs;
  Bytes outputs;
  std::vector<std::uint64_t> steps;
  std::optional<FailedCall> abend;  // of the call after those
  std::vector<Skipped> skipped;
};

}  // namespace s360::host
