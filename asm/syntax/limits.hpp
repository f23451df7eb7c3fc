// What keeps any input within seconds and 2 GiB.
#pragma once

#include <cstddef>
#include <cstdint>

namespace s360::assembler {

namespace limits {
inline constexpr std::uint32_t storage = 1 << 24;
inline constexpr int nesting = 255;
inline constexpr std::size_t lines = 5'000'000;  // of a file, and statements with all that it copies
inline constexpr std::size_t generated_statements = 2'000'000;
inline constexpr std::size_t generated_text = 256 << 20;
inline constexpr std::size_t statement_length = 1 << 16;
inline constexpr std::size_t string_length = 4096;  // of a SETC value
inline constexpr std::size_t name_length = 63;
inline constexpr std::size_t bases = 1000;  // registers, counted once for each USING in force
inline constexpr std::size_t diagnostics = 10'000;
inline constexpr std::size_t base_steps = 12'000'000;
inline constexpr std::size_t steps_per_line = 200;
inline constexpr std::size_t steps_per_generated_statement = 10;
}  // namespace limits

// What one file has used so far. Each function throws LimitExceeded.
class Budget {
 public:
  // Each line of the source earns some more steps.
  void allow_for(std::size_t lines);

  void read_statement();
  void generate_statement();
  void generate_text(std::size_t characters);
  // Work that can be made to repeat without generating anything. A step handles up to 32 characters.
  void step(std::size_t characters = 0);
  void occupy(std::uint64_t bytes);

 private:
  std::size_t step_limit_ = limits::base_steps;
  std::size_t steps_ = 0;
  std::size_t read_ = 0;
  std::size_t generated_ = 0;
  std::size_t generated_text_ = 0;
  std::uint64_t storage_ = 0;
};

// Throws LimitExceeded if the size is more than storage holds.
void check_storage(std::uint64_t bytes);

// Counts one level of `depth` for as long as it lives.
class Nesting {
 public:
  Nesting(int& depth, const char* what);
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --*depth_; }

 private:
  int* depth_;
};

}  // namespace s360::assembler
