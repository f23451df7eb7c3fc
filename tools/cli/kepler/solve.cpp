#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "asm/text/float_text.hpp"
#include "emu/storage.hpp"
#include "host/kepler/problems.hpp"
#include "host/values/argument.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/kepler/kepler.hpp"
#include "tools/cli/terminal.hpp"
#include "tools/cli/watch.hpp"

namespace s360::cli::kepler {
namespace {

using namespace host::kepler;

using hfp::Long;

Status status_of(const Answer& answer) {
  if (!answer.call.result) return Status::abnormal_end;
  return answer.solved() ? Status::success : Status::no;
}

std::array<std::pair<const char*, Long>, 3> results_of(const Answer& answer) {
  const HexSolution& solution = answer.call.solution;
  return {{{"E", solution.anomaly}, {"sin", solution.sine}, {"cos", solution.cosine}}};
}

std::string hex(Long x) { return fmt::format("{:016X}", x.bits); }

// Throws an Error that says what is wrong with the text.
Long parse_number(const std::string& text) {
  if (text.starts_with("0x") || text.starts_with("0X")) {
    const auto bytes = host::parse_argument("D:" + text).bytes;
    if (bytes.size() == sizeof(Long)) return host::float_value(bytes);
  }
  if (!is_decimal(text)) throw Error(fmt::format("\"{}\" is not a number", text));
  if (const auto value = float_from_decimal(text, Long::digits)) return value->high;
  throw Error(fmt::format("{} is outside the range of hex float, about 5.4e-79 to 7.2e75", text));
}

std::string why_unsolved(const Answer& answer) {
  const CallResult& result = answer.call.result;
  const std::string mean = shortest_decimal(answer.problem.mean);
  if (result.completion_code == "S322") {
    return fmt::format(
        "KEPLER did not return within {} instructions for M = {}; a huge M defeats the 1972 "
        "range reduction",
        step_limit, mean);
  }
  if (!result) {
    return fmt::format("KEPLER ended abnormally with {} at {}:{} for M = {}", result.completion_code,
                       result.file, result.line, mean);
  }
  const std::int32_t error = answer.call.solution.error;
  if (error == host::kepler::bad_eccentricity) {
    return fmt::format("The eccentricity {} is out of range: KEPLER takes 0 to 0.99 (IERR = 1)",
                       shortest_decimal(answer.problem.eccentricity));
  }
  if (error == host::kepler::mean_anomaly_too_large) {
    return fmt::format("The mean anomaly {} is too large to reduce: KEPLER takes |M| below 2^52 (IERR = 2)",
                       mean);
  }
  return fmt::format("KEPLER set IERR = {}", error);
}

Json answer_json(const Answer& answer) {
  const auto number = [](Long x) { return Json{{"value", hfp::to_double(x)}, {"hex", hex(x)}}; };
  Json json;
  if (answer.problem.row != 0) json["row"] = answer.problem.row;
  json["M"] = number(answer.problem.mean);
  json["e"] = number(answer.problem.eccentricity);
  if (answer.call.result) {
    json["ierr"] = answer.call.solution.error;
    json["port_agrees"] = answer.port_agrees;
  }
  if (answer.solved()) {
    for (const auto& [name, value] : results_of(answer)) json[name] = number(value);
  } else {
    json["error"] = why_unsolved(answer);
  }
  json["steps"] = answer.call.result.steps;
  return json;
}

Json modules_json(const Modules& modules, const Options& options) {
  Json json{{"modules", modules.kind()}, {"port", modules.port_name()}};
  if (modules.decks()) json["listing"] = options.listing;
  return json;
}

void print_answer(const Modules& modules, const Answer& answer) {
  const auto line = [](std::string_view name, Long x) {
    fmt::print("{:<6} {}  {}\n", name, hex(x), shortest_decimal(x));
  };
  fmt::print("Ran {}\n", modules.description());
  line("M", answer.problem.mean);
  line("e", answer.problem.eccentricity);
  if (status_of(answer) == Status::no) fmt::print("{}.\n", why_unsolved(answer));
  if (!answer.solved()) return;
  for (const auto& [name, value] : results_of(answer))
    line(*name == 'E' ? name : fmt::format("{} E", name), value);
  fmt::print("{} instructions. The {} port {}.\n", answer.call.result.steps, modules.port_name(),
             answer.port_agrees ? styled("agrees", Style::green) : styled("differs", Style::red));
}

Status solve_pair(const Modules& modules, const Options& options) {
  Machine machine{modules.program(), {.max_steps = step_limit}};
  const Answer answer =
      solve(modules, machine, {parse_number(options.mean), parse_number(options.eccentricity)});
  if (options.json) {
    Json json = modules_json(modules, options);
    json.update(answer_json(answer));
    print_json(json);
  } else {
    print_answer(modules, answer);
  }
  std::fflush(stdout);
  if (!answer.call.result) print_error(why_unsolved(answer));
  return status_of(answer);
}

// Bits carry 0x, or a spreadsheet would read some of them as decimal numbers.
void append_bits(std::string& text, Long x) {
  std::array<char, 19> cell{',', '0', 'x'};
  for (const std::size_t half : {0U, 1U}) {
    // A digit to each byte, and then all eight to ASCII at once.
    std::uint64_t digits = half == 0 ? x.bits >> 32 : x.bits & 0xFFFFFFFF;
    digits = (digits | (digits << 16)) & 0x0000FFFF0000FFFF;
    digits = (digits | (digits << 8)) & 0x00FF00FF00FF00FF;
    digits = (digits | (digits << 4)) & 0x0F0F0F0F0F0F0F0F;
    const std::uint64_t letters = ((digits + 0x0606060606060606) >> 4) & 0x0101010101010101;
    emu::store_big_endian(reinterpret_cast<std::uint8_t*>(&cell[3 + (8 * half)]),
                          digits + 0x3030303030303030 + (7 * letters));
  }
  text.append(cell.data(), cell.size());
}

void append_csv_row(std::string& text, std::string_view modules, const Answer& answer) {
  const auto decimal = [&](Long x) { append_shortest_decimal(text += ',', x); };
  text += std::to_string(answer.problem.row);
  decimal(answer.problem.mean);
  decimal(answer.problem.eccentricity);
  if (answer.solved()) {
    for (const auto& result : results_of(answer)) decimal(result.second);
    for (const auto& result : results_of(answer)) append_bits(text, result.second);
    text += ",0,";
  } else {
    text += answer.call.result ? fmt::format(",,,,,,,{},", answer.call.solution.error) : ",,,,,,,,";
  }
  if (answer.call.result) text += answer.port_agrees ? "yes" : "no";
  ((text += ',') += modules) += ',';
  if (!answer.solved()) host::append_csv_text(text, why_unsolved(answer));
  text += '\n';
}

std::string one_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

Status solve_file(const Modules& modules, const Options& options) {
  Problems problems{modules, options.input};
  problems.sweep.threads = options.threads;
  // The rows stream into the object, so that a long file needs no tree of them.
  std::string head = one_line(modules_json(modules, options));
  head.replace(head.size() - 1, 1, R"(,"rows":[)");
  if (!options.json)
    head = "row,M,e,E,sin_E,cos_E,E_hex,sin_E_hex,cos_E_hex,ierr,port_agrees,modules,error\n";

  Status worst = Status::success;
  std::uint64_t solved = 0;
  std::atomic<std::size_t> longest = 0;  // of the blocks' texts, so that the next need not grow
  const auto format = [&, kind = modules.kind()](std::uint64_t first,
                                                 const Answers& answers) -> std::function<void()> {
    std::string text = first == 0 ? head : "";
    text.reserve(longest);
    Status status = Status::success;
    std::uint64_t successes = 0;
    answers([&](const Answer& answer) {
      if (options.json) {
        text += (first++ == 0 ? "\n" : ",\n") + one_line(answer_json(answer));
      } else {
        append_csv_row(text, kind, answer);
      }
      status = std::max(status, status_of(answer));
      if (answer.solved()) ++successes;
    });
    longest = std::max<std::size_t>(longest, text.size() + (text.size() / 16));
    return [&, text = std::move(text), status, successes] {
      print_whole(text);
      worst = std::max(worst, status);
      solved += successes;
    };
  };
  std::uint64_t done = 0;
  {
    // A bar would be mixed up with rows on the same terminal.
    const Watch watch(problems.sweep, !is_terminal(stdout));
    done = problems.solve(format);
  }
  if (options.json) print_whole("\n]}\n");
  std::fflush(stdout);
  fmt::print(stderr, "Ran {}: solved {} of {}\n", modules.description(), solved, problems.size());
  if (done == problems.size()) return worst;
  print_warning(fmt::format("interrupted after {} rows", done));
  return Status::interrupted;
}

}  // namespace

Status run_solve(const Options& options) {
  if (options.input.empty() ? options.eccentricity.empty() : !options.mean.empty()) {
    throw Error("give M and e, or else --input FILE; for example: s360 kepler solve 1 .5");
  }
  const Modules modules{options.listing, Modules::Purpose::solve};
  print_diagnostics(modules.warnings());
  return (options.input.empty() ? solve_pair : solve_file)(modules, options);
}

}  // namespace s360::cli::kepler
