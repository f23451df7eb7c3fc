// The readers of arguments, CSV files and stored check results: any bytes give a value or an Error.
#include <sstream>

#include "host/sweep/replay.hpp"

namespace {

void read_csv(const std::string& text, const std::vector<s360::host::CsvColumn>& columns) {
  std::istringstream stream(text);
  for (s360::host::CsvReader csv(stream, "fuzz.csv", columns); csv.next();)
    static_cast<void>(csv.number(0) + csv.text(1));
}

void read_argument(const std::string& text) {
  const s360::Sweep sweep{.arguments = {text.substr(0, 40)}};
  const s360::host::Plan plan(sweep, true);
  const auto record = plan.record(plan.total() / 2);
  static_cast<void>(replay_words(plan, sweep, plan.total() / 2, record.data()));
  static_cast<void>(describe_call(plan, record.data()));
}

void read_result(const std::string& text) {
  const auto result = s360::CheckResult::merge({s360::CheckResult::from_json(text)});
  static_cast<void>(result.text() + result.html());
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const std::string text(data + 1, data + size);
  try {
    switch (data[0] % 4) {
      case 0: read_csv(text, {{{"M"}, 1}, {{"e"}, 2}}); break;
      case 1: read_csv(text, {{{}, 2}, {{}, 1}}); break;
      case 2: read_argument(text); break;
      default: read_result(text);
    }
  } catch (const s360::Error&) {
    return 0;
  }
  return 0;
}
