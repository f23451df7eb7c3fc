#include "host/supervisor/assist/carriage.hpp"

#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

bool starts_with_control(Record record) {
  return printable_text(record.first(1)).find_first_not_of("01-+") == std::string::npos;
}

// A rule of dashes, or a number such as 10, 0.5 or -3.
bool starts_with_data(Record record) {
  const std::string start = printable_text(record.first(std::min<std::size_t>(record.size(), 2)));
  return start == "--" || start.find_last_of("0123456789.") == 1;
}

// A line such as 04711 could be either, so after the first it has no vote.
int vote_for_control(Record record) {
  if (record.empty() || record[0] <= ebcdic_blank) return 1;
  if (!starts_with_control(record)) return -1;
  return starts_with_data(record) ? 0 : 1;
}

Carriage guess_carriage(Record first, const AssistPrinter::LinesAhead& lines_ahead) {
  int lead = vote_for_control(first);
  if (lead <= 0) return Carriage::never;
  for (const auto& line : lines_ahead()) lead += vote_for_control(line);
  return lead >= 0 ? Carriage::always : Carriage::never;
}

}  // namespace

std::string AssistPrinter::line(Record record, const LinesAhead& lines_ahead) {
  if (record.empty()) return "\n";
  if (certain_) return asa_line(record);
  if (carriage_ == Carriage::automatic && record[0] > ebcdic_blank)
    carriage_ = guess_carriage(record, lines_ahead);
  return starts_with_control(record) && carriage_ != Carriage::never ? asa_line(record) : plain_line(record);
}

}  // namespace s360::host
