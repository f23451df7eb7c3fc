// The readers of arguments, CSV files, files of records and stored check results: any bytes give a value or
// an Error.
#include <array>
#include <sstream>

#include "host/convert/source.hpp"
#include "host/sweep/csv_fields.hpp"
#include "host/sweep/replay.hpp"

namespace {

void read_csv(const std::string& text, const std::vector<s360::host::CsvColumn>& columns) {
  std::istringstream stream(text);
  for (s360::host::CsvReader csv(stream, "fuzz.csv", columns); csv.next();) {
    std::array<std::uint8_t, 6> field{};
    read_field(csv, 1, "CXBPZFADL"[text.size() % 9], field, 1);
    static_cast<void>(csv.number(0) + csv.text(1));
  }
}

// A line of fields, or an empty one for a SAS file, and then the records. `choices` are bits for the options.
void read_records(const std::string& text, unsigned choices) {
  namespace convert = s360::host::convert;
  std::istringstream stream(text);
  std::string list;
  std::getline(stream, list);
  convert::Options options{.sas = list.empty() || (choices & 4) != 0, .ragged = (choices & 8) != 0};
  if (!list.empty()) options.fields = convert::parse_fields(list.substr(0, 40));
  if (options.fields.size > 4096) return;
  options.blocking = s360::host::parse_layout(std::array{"F", "V", "VB", "VBS"}[choices % 4]);
  convert::RecordSource source{stream, "fuzz.bin", options};
  const auto drop = [](std::string_view) {};
  if ((choices & 16) != 0) {
    to_npy(source, options, drop, drop);
  } else {
    to_text(source, options, (choices & 32) != 0 ? convert::Notation::json : convert::Notation::csv, drop);
  }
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
    switch (data[0] >= 0x80 ? 4 : data[0] % 4) {
      case 0: read_csv(text, {{{"M"}, 1}, {{"e"}, 2}}); break;
      case 1: read_csv(text, {{{}, 2}, {{}, 1}}); break;
      case 2: read_argument(text); break;
      case 4: read_records(text, data[0]); break;
      default: read_result(text);
    }
  } catch (const s360::Error&) {
    return 0;
  }
  return 0;
}
