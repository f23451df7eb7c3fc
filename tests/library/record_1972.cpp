// Runs the 1972 decks on Hercules, and writes the record that holds the bit-exact port where the decks are
// absent.
#include <fmt/core.h>

#include <exception>

#include "asm/text/files.hpp"
#include "tests/library/kepler_cases.hpp"

int main(int argc, char** argv) try {
  using namespace s360;
  if (argc != 3) throw Error("usage: s360_record_1972 DECK-FOLDER tests/library/recorded_1972.txt");
  const auto results = test::on_hercules(test::link_decks(argv[1]), "KEPLER", test::kepler_cases());
  write_file(argv[2], test::record_of(results));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
