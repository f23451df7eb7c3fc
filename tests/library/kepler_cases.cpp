#include "tests/library/kepler_cases.hpp"

#include <fmt/core.h>

#include <numbers>
#include <stdexcept>

#include "asm/text/text.hpp"
#include "host/kepler/grids.hpp"
#include "host/kepler/ports.hpp"
#include "host/values/values.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using hfp::Long;

Long unnormalised(Long x) { return Long::pack(x.negative(), x.characteristic() + 1, x.fraction() >> 4); }

Long random_mean(Random& random) {
  switch (random.from(0, 9)) {
    case 0: return random.with_characteristic(0, 0x40);
    case 1:
    case 2: return random.with_characteristic(0x41, 0x4C);
    case 3: return unnormalised(random.between(0, 100));
    case 4: {
      const Long multiple = to_long(random.from(1, 64) * std::numbers::pi / 4);
      return neighbour(multiple, random.from(-20, 20));
    }
    default: return random.between(0, 13);
  }
}

Long random_eccentricity(Random& random) {
  switch (random.from(0, 9)) {
    case 0: return random.between(0.9899999, 0.9900001);
    case 1: return random.between(0.9, 0.99);
    case 2: return random.either_sign(random.with_characteristic(0, 0x7F));
    case 3: return unnormalised(random.between(0, 1));
    default: return random.between(-0.05, 1.05);
  }
}

}  // namespace

Arguments kepler_arguments(Long mean, Long eccentricity) {
  return arguments(mean, eccentricity, std::int32_t{}, std::array<Long, 3>{});
}

std::vector<Arguments> kepler_cases() {
  std::vector<Arguments> calls;
  for (const auto& [mean, e] : host::kepler::accuracy_grid()) calls.push_back(kepler_arguments(mean, e));
  Random random{1972};
  for (int n = 0; n < 100'000; ++n) {
    const Long mean = random.either_sign(random_mean(random));
    calls.push_back(kepler_arguments(mean, random_eccentricity(random)));
  }
  return calls;
}

Program link_decks(const std::filesystem::path& folder) {
  return link({assemble_file(folder / "kepler.alc"), assemble_file(folder / "dpsc.alc"),
               assemble_file(folder / "intimo.alc")},
              {"KTEST1", "KTEST2"});
}

std::vector<Returned> on_1972_port(const std::vector<Arguments>& calls) {
  std::vector<Returned> results;
  results.reserve(calls.size());
  for (const auto& call : calls) {
    const auto mean = value_of<Long>(call[0]);
    const auto e = value_of<Long>(call[1]);
    const auto port = host::kepler::kepler_1972(mean, e);
    if (!port) throw std::runtime_error(fmt::format("the port has no result for {} {}", hex(mean), hex(e)));
    results.push_back({arguments(mean, e, port->error, std::array{port->anomaly, port->sine, port->cosine})});
  }
  return results;
}

std::string sha256(std::string_view bytes) { return run({"sha256sum"}, bytes).out.substr(0, 64); }

std::string record_of(const std::vector<Returned>& results) {
  std::string all;
  std::string sample;
  for (std::size_t n = 0; n < results.size(); ++n) {
    for (const auto& bytes : results[n].arguments) {
      all.append(bytes.begin(), bytes.end());
      if (n % 997 == 0) sample += to_hex(bytes) + (&bytes == &results[n].arguments.back() ? "\n" : " ");
    }
  }
  return fmt::format(
      "# Format 1. The 1972 KEPLER and DPSC on Hercules, recorded by s360_record_1972.\n"
      "# The SHA-256 of M, e, IERR and OUT after each of {} calls:\n{}\n# Every 997th call:\n{}",
      results.size(), sha256(all), sample);
}

}  // namespace s360::test
