// One call of the built-in KEPLER, watched as it iterates, beside the native ports.
#include "host/kepler/ports.hpp"

#include <cmath>
#include <numbers>
#include <optional>

#include "host/call/process.hpp"
#include "host/explain/json.hpp"
#include "host/link/link.hpp"
#include "s360/hfp/ieee.hpp"
#include "tools/web/engine/project.hpp"

namespace s360::web {
namespace {

using hfp::Long;
using host::kepler::Solution;

constexpr double turn = 2 * std::numbers::pi;

Long read_long(const Json& text) {
  return host::Literal{text.get<std::string>()}.in(host::Width::long_float).as<Long>();
}

host::Bytes bytes_of(Long x) {
  host::Bytes bytes(sizeof x.bits);
  emu::store_big_endian(bytes.data(), x.bits);
  return bytes;
}

Json result_json(const Solution<Long>& solution) {
  Json values = Json::array();
  for (const Long x : {solution.anomaly, solution.sine, solution.cosine})
    values.push_back(as_json(host::Number{x}));
  return {{"error", solution.error}, {"values", values}};
}

struct Call {
  Solution<Long> solution;
  std::vector<std::pair<double, double>> iterations;  // E, and its correction
  std::uint64_t steps = 0;
};

std::optional<host::Process>& users_decks() {
  static std::optional<host::Process> process;
  return process;
}

// At `correct`, FR6 holds E and FR4 its correction.
Call call_kepler(host::Process& process, Long mean, Long eccentricity, std::optional<host::Address> correct) {
  process.rewind();
  const std::array arguments{bytes_of(mean), bytes_of(eccentricity), host::Bytes(4), host::Bytes(24)};
  const host::Frame frame = process.begin_call(process.image().entry("KEPLER"), arguments);
  const emu::Cpu& cpu = process.cpu();

  Call call;
  const host::Outcome outcome = process.run_observed([&](host::Address /*ran*/) {
    if (cpu.address == correct)
      call.iterations.emplace_back(to_double(Long{cpu.fpr[3]}), to_double(Long{cpu.fpr[2]}));
  });
  if (outcome.abnormal()) throw Error("KEPLER ended abnormally: " + outcome.meaning);
  const auto out = [&](host::Address n) {
    return Long{cpu.storage.load<std::uint64_t>(frame.arguments[3] + (8 * n))};
  };
  call.solution = {static_cast<std::int32_t>(cpu.storage.load<std::uint32_t>(frame.arguments[2])), out(0),
                   out(1), out(2)};
  call.steps = process.steps();
  return call;
}

Json decks_json(Long mean, Long eccentricity) {
  if (!users_decks()) return {};
  try {
    const Call call = call_kepler(*users_decks(), mean, eccentricity, std::nullopt);
    Json result = result_json(call.solution);
    result["steps"] = call.steps;
    return result;
  } catch (const Error& error) {
    return error.what();
  }
}

}  // namespace

Json load_decks(const Json& request) {
  users_decks().reset();
  if (request.at("files").empty()) return {};
  const Project project{request};
  if (!project.image()) throw project.failure();
  // A call takes a few hundred instructions, unless it loops for ever.
  users_decks().emplace(project.image(), MachineOptions{.max_steps = 100'000});
  return {};
}

Json solve_kepler(const Json& request) {
  const Long mean = read_long(request.at("m"));
  const Long eccentricity = read_long(request.at("e"));
  static host::Process built_in{host::link_image({}, {"KEPLER"})};
  const Call call = call_kepler(built_in, mean, eccentricity, built_in.image().entry("CORRECT"));
  const auto& [error, anomaly, sine, cosine] = call.solution;

  // KEPLER solves the second half of the orbit as the mirror image of the first.
  const bool mirrored = to_double(anomaly) > std::numbers::pi;
  Json iterations = Json::array();
  for (const auto& [estimate, correction] : call.iterations) {
    iterations.push_back({{"estimate", mirrored ? turn - estimate : estimate},
                          {"correction", mirrored ? -correction : correction}});
  }
  const auto port = host::kepler::kepler(to_double(mean), to_double(eccentricity));
  const auto port_1972 = host::kepler::kepler_1972(mean, eccentricity);
  const auto excess = [](Long x, double other) {
    return (host::Number{x}.value() - host::Exact{other}).nearest_double();
  };
  return {
      {"mean", to_double(anomaly) - (to_double(eccentricity) * to_double(sine))},
      {"eccentricity", to_double(eccentricity)},
      {"emulated", result_json(call.solution)},
      {"port1972", port_1972 ? result_json(*port_1972) : Json{}},
      {"decks", decks_json(mean, eccentricity)},
      {"double", {port.anomaly, port.sine, port.cosine}},
      {"differences", {excess(anomaly, port.anomaly), excess(sine, port.sine), excess(cosine, port.cosine)}},
      {"steps", call.steps},
      {"iterations", iterations}};
}

}  // namespace s360::web
