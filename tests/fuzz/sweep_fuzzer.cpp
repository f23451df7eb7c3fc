// The readers of arguments, CSV files, files of records, stored check results, ports and their output: any
// bytes give a value or an Error.
#include <array>
#include <cstdlib>
#include <sstream>

#include "host/check/port/exports.hpp"
#include "host/check/port/fortran_iv.hpp"
#include "host/check/program/printed.hpp"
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

void read_printed(const std::string& text) {
  const s360::Tolerance tolerance{1, 1e-9, 1e-3};
  if (s360::host::compare_printed(text, text, {}).first_difference) std::abort();
  static_cast<void>(
      s360::host::compare_printed(text.substr(0, text.size() / 2), text.substr(text.size() / 2), tolerance));
  static_cast<void>(s360::host::obey_carriage_control(text));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const std::string text(data + 1, data + size);
  try {
    switch (data[0] >= 0x80 ? 8 : data[0] % 8) {
      case 0: read_csv(text, {{{"M"}, 1}, {{"e"}, 2}}); break;
      case 1: read_csv(text, {{{}, 2}, {{}, 1}}); break;
      case 2: read_argument(text); break;
      case 4: static_cast<void>(s360::host::exports_of(text)); break;
      case 5: static_cast<void>(s360::host::modernise_fortran_iv(text)); break;
      case 6: read_printed(text); break;
      case 8: read_records(text, data[0]); break;
      default: read_result(text);
    }
  } catch (const s360::Error&) {
    return 0;
  }
  return 0;
}
