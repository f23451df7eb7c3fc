#include "host/kepler/modules.hpp"

#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <numbers>

#include "host/link/image.hpp"
#include "s360/check.hpp"
#include "s360/hfp/arithmetic.hpp"

namespace s360::host::kepler {
namespace {

using hfp::Long;
using hfp::to_double;

constexpr double double_port_tolerance = 1e-14;

struct Deck {
  std::string file;
  std::string entry;
};

const Image::Section& section_of(const Program& program, const std::string& entry) {
  return *program.image()->section_at(program.image()->entry(entry));
}

Program link_modules(const std::filesystem::path& listing, Modules::Purpose purpose) {
  std::vector<Deck> decks{{"kepler.alc", "KEPLER"}, {"dpsc.alc", "SINCOS"}};
  std::vector<std::string> entries{"KEPLER", "SINCOS"};
  if (purpose == Modules::Purpose::report) {
    decks.push_back({"intimo.alc", "INTIMO"});
    entries.insert(entries.end(), {"INTIMO", "KEPLR1", "KTEST1", "KTEST2"});
  }
  if (listing.empty()) return link({}, entries);

  std::vector<Assembly> files;
  for (const auto& deck : decks) {
    const auto path = listing / deck.file;
    if (!std::filesystem::exists(path)) {
      throw Error(
          fmt::format("there is no {}; --listing and S360_LISTING name a folder with the 1972 "
                      "kepler.alc, dpsc.alc and intimo.alc",
                      path.string()));
    }
    files.push_back(assemble_file(path, {.architecture = Architecture::s360}));
  }
  Program program = link(files, entries);
  // The library would stand in silently, and the output would name the wrong modules.
  for (const auto& deck : decks) {
    if (section_of(program, deck.entry).from_library) {
      throw Error(fmt::format("{} does not define {}", (listing / deck.file).string(), deck.entry));
    }
  }
  return program;
}

bool equals_1972_port(Long mean, Long eccentricity, const HexSolution& solution) {
  const auto port = kepler_1972(mean, eccentricity);
  return port && port->error == solution.error && port->anomaly.bits == solution.anomaly.bits &&
         port->sine.bits == solution.sine.bits && port->cosine.bits == solution.cosine.bits;
}

bool is_near_double_port(Long mean, Long eccentricity, const HexSolution& solution) {
  const double m = to_double(mean);
  const double e = to_double(eccentricity);
  const auto port = kepler(m, e);
  if (port.error != 0 || solution.error != 0) return port.error == solution.error;
  // A double may hold up to three bits less of M, and E moves by up to 1/(1 - e) times that.
  const double lost = to_double(hfp::subtract(mean, hfp::from_double(m).value_or(mean)).value);
  const double tolerance = double_port_tolerance + (std::abs(lost) / (1 - e));
  double turn = port.anomaly - to_double(solution.anomaly);
  if (std::abs(turn) > std::numbers::pi) turn = std::remainder(turn, 2 * std::numbers::pi);
  return std::abs(turn) <= tolerance && std::abs(port.sine - to_double(solution.sine)) <= tolerance &&
         std::abs(port.cosine - to_double(solution.cosine)) <= tolerance;
}

}  // namespace

Modules::Modules(std::string listing, Purpose purpose)
    : listing_(std::move(listing)), program_(link_modules(listing_, purpose)) {}

std::string Modules::description() const {
  return decks() ? "the 1972 decks in " + listing_ : "the built-in modules";
}

std::vector<Diagnostic> Modules::warnings() const {
  std::vector<Diagnostic> all;
  for (const auto& source : program_.image()->sources)
    all.insert(all.end(), source.warnings().begin(), source.warnings().end());
  return all;
}

std::uint32_t Modules::size_of(const std::string& entry) const { return section_of(program_, entry).length; }

bool Modules::port_agrees(Long mean, Long eccentricity, const HexSolution& solution) const {
  return (decks() ? equals_1972_port : is_near_double_port)(mean, eccentricity, solution);
}

std::uint64_t Modules::port_differences() const {
  CheckOptions options{.sweep = {{"D:.001..6.27472/1000", "D:.0001...9703/100", "F", "3D"}},
                       .port_bits = decks()};
  options.sweep.machine.max_steps = step_limit;
  if (!decks()) options.tolerance.absolute = double_port_tolerance;
  const Port port = decks() ? Port{kepler_1972_by_reference} : Port{kepler_by_reference};
  return accuracy_points - check(program_, "KEPLER", port, options).calls_that_agree();
}

Call call_kepler(Machine& machine, const Long mean, const Long eccentricity) {
  std::int32_t error = 0;
  std::array<Long, 3> out{};
  CallResult result = machine.call("KEPLER", mean, eccentricity, error, out);
  return {std::move(result), {error, out[0], out[1], out[2]}};
}

}  // namespace s360::host::kepler
