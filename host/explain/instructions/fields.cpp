// What the instructions on bytes of storage do with the bytes at hand.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/explain/instructions/rehearsal.hpp"
#include "host/values/values.hpp"

namespace s360::host {
namespace {

constexpr std::size_t most_rows = 32;

// An SI instruction is told as an SS instruction of one byte.
struct Operands {
  explicit Operands(const Rehearsal& r)
      : immediate(r.instruction->format == emu::Format::SI),
        address(immediate ? r.second_address : r.first_address),
        first(immediate ? r.before.storage.read(address, 1) : r.first_field()),
        second(immediate ? Bytes{r.fields.immediate} : r.second_field()),
        result(r.after.storage.read(address, static_cast<std::uint32_t>(first.size()))),
        first_name(r.place(address)),
        second_name(immediate ? "the immediate byte" : r.place(r.second_address)) {}

  [[nodiscard]] std::string count() const {
    return first.size() == 1 ? "1 byte" : fmt::format("{} bytes", first.size());
  }
  template <class Show> [[nodiscard]] std::vector<std::vector<std::string>> rows(Show show) const {
    return {{first_name, show(first)}, {second_name, show(second)}, {"result", show(result)}};
  }

  bool immediate;
  Address address;
  Bytes first, second, result;
  std::string first_name, second_name;
};

std::string bits_if_few(const Bytes& bytes) {
  return bytes.size() > 4 ? shown(bytes)
                          : binary_digits(unsigned_value(bytes), static_cast<int>(8 * bytes.size()));
}

std::string overlap_of(const Rehearsal& r, const Operands& operands) {
  const Address distance = (r.first_address - r.second_address) & emu::address_mask;
  if (operands.immediate || distance == 0 || distance >= operands.first.size()) return {};
  return fmt::format(
      " The fields overlap, and bytes go one at a time from the left, so each is fetched again {} later.",
      distance == 1 ? "one byte" : fmt::format("{} bytes", distance));
}

Passage move_bytes(const Rehearsal& r) {
  const Operands operands{r};
  const std::string_view meaning = r.instruction->meaning;
  std::string_view part;
  if (meaning != "move_characters")
    part = meaning == "move_zones" ? "the left digit of " : "the right digit of ";
  return {"move",
          fmt::format("{} gets {}{} from {}.{}", operands.first_name, part, operands.count(),
                      operands.second_name, overlap_of(r, operands)),
          operands.rows(shown)};
}

Passage move_backwards(const Rehearsal& r) {
  Operands operands{r};
  const auto length = static_cast<std::uint32_t>(operands.first.size());
  const Address leftmost = r.second_address + 1 - length;
  operands.second = r.before.storage.read(leftmost, length);
  const std::string last = std::exchange(operands.second_name, r.place(leftmost));
  return {"move",
          fmt::format("{} gets {}, taken leftwards from {}.", operands.first_name, operands.count(), last),
          operands.rows(shown)};
}

Passage connect_bytes(const Rehearsal& r) {
  const Operands operands{r};
  return {"bits",
          fmt::format("In {} at {}, a bit becomes one where {}.{}", operands.count(), operands.first_name,
                      connective_rule(r), overlap_of(r, operands)),
          operands.rows(bits_if_few)};
}

Passage compare_bytes(const Rehearsal& r) {
  const Operands operands{r};
  const auto [a, b] = std::mismatch(operands.first.begin(), operands.first.end(), operands.second.begin());
  Passage passage{"compare", fmt::format("Over {}, the first operand equals the second.", operands.count()),
                  operands.rows(shown)};
  passage.table.pop_back();
  if (a != operands.first.end()) {
    passage.text = fmt::format("The first difference is in byte {} of {}, where {} {} {}.",
                               a - operands.first.begin() + 1, operands.first.size(), shown({*a}),
                               relation(*a, *b), shown({*b}));
  }
  return passage;
}

Passage test_bits(const Rehearsal& r) {
  const Operands operands{r};
  const unsigned mask = r.fields.immediate;
  const unsigned ones = operands.first[0] & mask;
  std::string selected = binary_digits(ones, 8);
  const std::string chosen = binary_digits(mask, 8);
  for (std::size_t n = 0; n < chosen.size(); ++n) {
    if (chosen[n] == '0') selected[n] = '.';
  }
  std::string_view found = ones == mask ? "all ones" : "mixed";
  if (ones == 0) found = "all zeros";
  return {"test",
          mask == 0 ? "The mask selects no bit, which counts as all zeros."
                    : fmt::format("The bits that the mask selects are {}.", found),
          {{operands.first_name, bits_if_few(operands.first)}, {"mask", chosen}, {"selected", selected}}};
}

Passage translate_bytes(const Rehearsal& r) {
  const Operands operands{r};
  Passage passage{
      "translate",
      fmt::format("Each of {} at {} is an offset into the table at {}, and is replaced by the byte there.",
                  operands.count(), operands.first_name, operands.second_name),
      {{"byte", "entry", "result"}}};
  for (std::size_t n = 0; n < std::min(operands.first.size(), most_rows); ++n)
    passage.table.push_back({shown({operands.first[n]}), r.place(r.second_address + operands.first[n]),
                             shown({operands.result[n]})});
  if (operands.first.size() > most_rows) passage.table.push_back({"..."});
  return passage;
}

Passage scan_bytes(const Rehearsal& r) {
  const Bytes text = r.first_field();
  const auto entry = [&](std::uint8_t byte) { return r.before.storage[r.second_address + byte]; };
  const auto found = std::find_if(text.begin(), text.end(), entry);
  Passage passage{
      "scan",
      fmt::format("Every byte has a zero entry in the table at {}, so registers 1 and 2 stay as they are.",
                  r.place(r.second_address)),
      {{r.place(r.first_address), shown(text)}}};
  if (found == text.end()) return passage;
  const auto n = static_cast<Address>(found - text.begin());
  passage.text = fmt::format(
      "Byte {} of {}, {}, is the first whose entry in the table is not zero. R1 gets its address, {:06X}, "
      "and "
      "the low byte of R2 gets the entry, {:02X}.",
      n + 1, text.size(), shown({*found}), (r.first_address + n) & emu::address_mask, entry(*found));
  return passage;
}

}  // namespace

std::span<const Narrator> field_narrators() {
  static constexpr auto narrators = std::to_array<Narrator>({
      {"move_characters", move_bytes},
      {"move_numerics", move_bytes},
      {"move_zones", move_bytes},
      {"move_inverse", move_backwards},
      {"bitwise_and", connect_bytes},
      {"bitwise_or", connect_bytes},
      {"exclusive_or", connect_bytes},
      {"compare_logical", compare_bytes},
      {"test_under_mask", test_bits},
      {"translate", translate_bytes},
      {"translate_and_test", scan_bytes},
  });
  return narrators;
}

}  // namespace s360::host
