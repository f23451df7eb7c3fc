#include "asm/syntax/limits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/syntax/diagnostics.hpp"

namespace s360::assembler {

void Budget::allow_for(std::size_t lines) {
  step_limit_ += limits::steps_per_line * std::min<std::size_t>(lines, 200'000) +
                 (limits::steps_per_generated_statement * lines);
}

void Budget::read_statement() {
  if (++read_ > limits::lines)
    throw LimitExceeded("the source and its COPY members pass the limit of 5,000,000 statements");
}

void Budget::generate_statement() {
  step_limit_ += limits::steps_per_generated_statement;
  if (++generated_ > limits::generated_statements) {
    throw LimitExceeded("macros generate more than the limit of 2,000,000 statements");
  }
}

void Budget::generate_text(std::size_t characters) {
  generated_text_ += characters;
  if (generated_text_ > limits::generated_text)
    throw LimitExceeded("macros and COPY generate more than the limit of 256 MiB of text");
}

void Budget::step(std::size_t characters) {
  steps_ += 1 + (characters / 32);
  if (steps_ > step_limit_) {
    throw LimitExceeded(
        fmt::format("the assembly passes its limit of {} steps; is there an endless loop?", step_limit_));
  }
}

void Budget::occupy(std::uint64_t bytes) {
  storage_ += bytes;
  check_storage(storage_);
}

void check_storage(std::uint64_t bytes) {
  if (bytes > limits::storage) throw LimitExceeded("the program passes the storage limit of 16 MiB");
}

Nesting::Nesting(int& depth, const char* what) : depth_(&depth) {
  if (depth >= limits::nesting) {
    throw LimitExceeded(fmt::format("{} are nested deeper than the limit of {}", what, limits::nesting));
  }
  ++depth;
}

}  // namespace s360::assembler
