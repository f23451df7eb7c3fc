// A row of the benchmark is the same work, done by a peer and by s360.
#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <vector>

#include "tests/support/support.hpp"

namespace s360::bench {

using Words = std::vector<std::string>;
// Does some work once, and returns its cost.
using Measure = std::function<double()>;

struct Row {
  std::string title;
  std::string unit;
  Measure peer;
  Measure ours;
};

template <class Work> double nanoseconds(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count();
}

// Throws Error if the command fails.
test::Ran must_run(const Words& words);
double nanoseconds_to_run(const Words& words);
// In KiB.
double peak_memory(Words words);

// On its first use, finds the fastest of several ways to do the same work. From then on it is that one.
Measure fastest_of(std::vector<Measure> ways);

// `decks` are KEPLER's files, or none for the built-in one.
std::vector<Row> machine_rows(const Words& decks);
std::vector<Row> data_rows(const Words& decks);

}  // namespace s360::bench
