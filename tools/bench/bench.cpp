// Runs Hercules and s360 in turn on the same work, and prints the ratios of their times.
//
//   s360-bench [--rounds N] [--listing DIR] [WORD...]    the words choose rows by part of their title
#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include "s360/assembler.hpp"
#include "tools/bench/rows.hpp"

namespace s360::bench {
namespace {

double median(std::vector<double>& values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

void measure(const Row& row, int rounds) {
  std::vector<double> peer;
  std::vector<double> ours;
  std::vector<double> ratios;
  for (int round = 0; round < rounds; ++round) {
    peer.push_back(row.peer());
    ours.push_back(row.ours());
    ratios.push_back(peer.back() / ours.back());
  }
  const double ratio = median(ratios);
  fmt::print("{:<44}{:>10.1f}{:>10.1f}  {:<11}{:>7.2f}  {:.2f} to {:.2f}\n", row.title, median(peer),
             median(ours), row.unit, ratio, ratios.front(), ratios.back());
  std::fflush(stdout);
}

void run(const Words& words) {
  int rounds = 7;
  std::filesystem::path listing = test::listing_folder();
  Words chosen;
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (!word->starts_with('-')) {
      chosen.push_back(*word);
    } else if (word + 1 == words.end() || (*word != "--rounds" && *word != "--listing")) {
      throw Error("usage: s360-bench [--rounds N] [--listing DIR] [WORD...]");
    } else if (*word++ == "--rounds") {
      rounds = std::max(std::stoi(*word), 1);
    } else {
      listing = *word;
    }
  }
  fmt::print("KEPLER is {}. The peer is Hercules unless the row names another. Medians of {} rounds.\n\n",
             listing.empty() ? "the built-in module" : "the 1972 deck", rounds);
  fmt::print("{:<44}{:>10}{:>10}  {:<11}{:>7}  {}\n", "Work", "Peer", "s360", "", "Ratio", "Spread");
  const Words decks = listing.empty() ? Words{} : Words{listing / "kepler.alc", listing / "dpsc.alc"};
  std::vector<Row> rows;
  for (const auto make : {machine_rows, data_rows}) {
    for (auto& row : make(decks)) rows.push_back(std::move(row));
  }
  for (const Row& row : rows) {
    const auto in_title = [&](const std::string& word) { return test::contains(row.title, word); };
    if (chosen.empty() || std::any_of(chosen.begin(), chosen.end(), in_title))
      measure(row, row.unit == "KiB" ? std::min(rounds, 3) : rounds);
  }
}

}  // namespace
}  // namespace s360::bench

int main(int argc, char** argv) try {
  s360::bench::run({argv + 1, argv + argc});
} catch (const std::exception& error) {
  std::fprintf(stderr, "s360-bench: %s\n", error.what());
  return 2;
}
