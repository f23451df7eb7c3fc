#include <fmt/core.h>

#include <algorithm>

#include "asm/text/float_text.hpp"
#include "host/kepler/modules.hpp"
#include "host/sweep/csv.hpp"
#include "host/values/argument.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/kepler/kepler.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli::kepler {
namespace {

using namespace host::kepler;

using hfp::Long;

struct Problem {
  Long mean;
  Long eccentricity;
  std::size_t row = 0;  // of the CSV file
};

struct Answer {
  Problem problem;
  Call call;
  bool port_agrees = false;

  [[nodiscard]] bool solved() const { return status() == Status::success; }
  [[nodiscard]] Status status() const {
    if (!call.result) return Status::abnormal_end;
    return call.solution.error == 0 ? Status::success : Status::no;
  }
  [[nodiscard]] std::array<std::pair<std::string, Long>, 3> results() const {
    return {{{"E", call.solution.anomaly}, {"sin", call.solution.sine}, {"cos", call.solution.cosine}}};
  }
};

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

// All of them, so that a bad cell is refused before any output.
std::vector<Problem> read_problems(const std::string& path) {
  host::CsvReader csv(path,
                      {{{"M", "MA", "mean anomaly", "mean_anomaly"}, 1}, {{"e", "ecc", "eccentricity"}, 2}});
  const auto cell = [&](std::size_t column) {
    const std::string text = csv.number(column);
    try {
      return parse_number(text);
    } catch (const Error& error) {
      csv.fail(column, error.what());
    }
  };
  std::vector<Problem> problems;
  while (csv.next()) problems.push_back({cell(0), cell(1), csv.row()});
  if (problems.empty()) throw Error(path + " has no rows of M and e");
  return problems;
}

Answer solve(const Modules& modules, Machine& machine, const Problem& problem) {
  Answer answer{problem, call_kepler(machine, problem.mean, problem.eccentricity)};
  answer.port_agrees =
      answer.call.result && modules.port_agrees(problem.mean, problem.eccentricity, answer.call.solution);
  return answer;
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
    for (const auto& [name, value] : answer.results()) json[name] = number(value);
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
  if (answer.status() == Status::no) fmt::print("{}.\n", why_unsolved(answer));
  if (!answer.solved()) return;
  for (const auto& [name, value] : answer.results()) line(name == "E" ? name : name + " E", value);
  fmt::print("{} instructions. The {} port {}.\n", answer.call.result.steps, modules.port_name(),
             answer.port_agrees ? styled("agrees", Style::green) : styled("differs", Style::red));
}

Status solve_pair(const Modules& modules, Machine& machine, const Options& options) {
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
  return answer.status();
}

// Bits carry 0x, or a spreadsheet would read some of them as decimal numbers.
void print_csv_row(const Modules& modules, const Answer& answer) {
  std::string decimals;
  std::string bits;
  for (const auto& [name, value] : answer.results()) {
    decimals += (answer.solved() ? shortest_decimal(value) : "") + ",";
    bits += (answer.solved() ? "0x" + hex(value) : "") + ",";
  }
  std::string verdict = ",";
  if (answer.call.result)
    verdict = fmt::format("{},{}", answer.call.solution.error, answer.port_agrees ? "yes" : "no");
  fmt::print("{},{},{},{}{}{},{},{}\n", answer.problem.row, shortest_decimal(answer.problem.mean),
             shortest_decimal(answer.problem.eccentricity), decimals, bits, verdict, modules.kind(),
             answer.solved() ? "" : host::csv_text(why_unsolved(answer)));
}

Status solve_file(const Modules& modules, Machine& machine, const Options& options) {
  const auto problems = read_problems(options.input);
  if (options.json) {
    // The rows stream into the object, so that a long file needs no tree of them.
    std::string head = modules_json(modules, options).dump(-1, ' ', false, Json::error_handler_t::replace);
    head.pop_back();
    fmt::print("{},\"rows\":[", head);
  } else {
    fmt::print("row,M,e,E,sin_E,cos_E,E_hex,sin_E_hex,cos_E_hex,ierr,port_agrees,modules,error\n");
  }
  Status worst = Status::success;
  std::size_t solved = 0;
  for (const auto& problem : problems) {
    const Answer answer = solve(modules, machine, problem);
    if (options.json) {
      fmt::print("{}\n{}", &problem == problems.data() ? "" : ",",
                 answer_json(answer).dump(-1, ' ', false, Json::error_handler_t::replace));
    } else {
      print_csv_row(modules, answer);
    }
    worst = std::max(worst, answer.status());
    if (answer.solved()) ++solved;
  }
  if (options.json) fmt::print("\n]}}\n");
  std::fflush(stdout);
  fmt::print(stderr, "Ran {}: solved {} of {}\n", modules.description(), solved, problems.size());
  return worst;
}

}  // namespace

Status run_solve(const Options& options) {
  if (options.input.empty() ? options.eccentricity.empty() : !options.mean.empty()) {
    throw Error("give M and e, or else --input FILE; for example: s360 kepler solve 1 .5");
  }
  const Modules modules{options.listing, Modules::Purpose::solve};
  print_diagnostics(modules.warnings());
  Machine machine{modules.program(), {.max_steps = step_limit}};
  return (options.input.empty() ? solve_pair : solve_file)(modules, machine, options);
}

}  // namespace s360::cli::kepler
