#include "host/explain/instructions/staging.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <sstream>

#include "asm/syntax/assist.hpp"
#include "asm/syntax/operations.hpp"
#include "asm/text/text.hpp"
#include "host/explain/instructions/instruction_help.hpp"
#include "host/link/link.hpp"
#include "host/values/argument.hpp"

namespace s360::host {
namespace {

// Students type the operands of their own statement.
constexpr std::string_view values_meant = "what each operand holds, parted by blanks, as in AR 5 7";

// The values that an instruction takes, and its operands in the program that is made for it. A value's name
// says where it goes: see `Stage::put`.
struct Script {
  std::string_view values;
  std::string_view operands;
};

Script script_by_shape(const emu::Instruction& row) {
  using emu::First;
  const bool registers = row.format == emu::Format::RR;
  if (row.second == emu::Second::count) return {"REGISTER COUNT", "2,{COUNT}"};
  if (row.second == emu::Second::pair) return {"FIRST SECOND [PAD]", "2,4"};
  if (row.second == emu::Second::rounded_count) return {"FIRST COUNT [ROUNDING]", "FIRST,{COUNT},{ROUNDING}"};
  if (row.format == emu::Format::SS) return {"FIRST SECOND", "FIRST,SECOND"};
  if (row.format == emu::Format::SI) return {"FIRST BYTE", "FIRST,{BYTE}"};
  if (row.first == First::gpr_mask) return {"REGISTER MASK SECOND", "2,{MASK},SECOND"};
  if (row.first == First::gprs || row.first == First::pairs)
    return {"REGISTER REPLACEMENT SECOND", "2,4,SECOND"};
  return {"REGISTER SECOND", registers ? "2,4" : "2,SECOND"};
}

Script script_for(const emu::Instruction& row) {
  const bool registers = row.format == emu::Format::RR;
  const std::string_view meaning = meaning_of(row);
  const std::string_view to_target = registers ? "2,14" : "2,TARGET";
  if (row.privileged()) return {};
  if (const auto* assist = assembler::find_assist_instruction(row.mnemonic)) {
    if (assist->converts()) return {assist->stores ? "REGISTER" : "SECOND", "2,SECOND"};
    return assist->transfers() ? Script{"[SECOND]", "SECOND,L'SECOND"} : Script{"BYTE", "{BYTE}"};
  }
  if (meaning == "branch_on_condition") return {"MASK CC", registers ? "{MASK},14" : "{MASK},TARGET"};
  if (meaning == "branch_on_count") return {"REGISTER", to_target};
  if (meaning.starts_with("branch_and")) return {"", to_target};
  if (meaning.starts_with("branch_on_index")) return {"REGISTER INCREMENT LIMIT", "2,4,TARGET"};
  if (meaning == "supervisor_call") return {"BYTE", "{BYTE}"};
  if (meaning == "monitor_call") return {"BYTE", "0,{BYTE}"};
  if (meaning == "move_inverse") return {"FIRST SECOND", "FIRST,SECOND+L'SECOND-1"};
  if (meaning == "set_program_mask") return {"REGISTER", "2"};
  if (meaning == "store_clock") return {"", "SECOND"};
  if (meaning == "test_and_set") return {"SECOND", "SECOND"};
  if (meaning == "load_address") return {"BASE [INDEX] [DISPLACEMENT]", "2,{DISPLACEMENT}(5,4)"};
  if (meaning == "load_multiple") return {"SECOND", "2,{LAST},SECOND"};
  if (meaning == "store_multiple") return {"REGISTERS", "2,{LAST},SECOND"};
  if (meaning == "store" || meaning == "convert_to_decimal") return {"REGISTER [SECOND]", "2,SECOND"};
  Script script = script_by_shape(row);
  if (meaning.starts_with("load") || meaning == "convert_to_binary") script.values = "[REGISTER] SECOND";
  return script;
}

struct Mnemonic {
  const emu::Instruction* row;
  std::optional<int> mask;  // of an extended mnemonic
};

// One of ASSIST's is staged like an RX instruction of the machine's.
const emu::Instruction* stand_in(std::string_view name) {
  static const auto rows = [] {
    std::map<std::string_view, emu::Instruction> all;
    for (const auto& row : assembler::assist_instructions()) {
      all.emplace(row.mnemonic, emu::Instruction{row.opcode, row.mnemonic, emu::Format::RX, emu::First::gpr,
                                                 emu::Second::address});
    }
    return all;
  }();
  const auto found = rows.find(name);
  return found == rows.end() ? nullptr : &found->second;
}

Mnemonic find_mnemonic(std::string_view text) {
  const std::string name = upper(text);
  if (const auto* row = emu::find_instruction(name)) return {row, std::nullopt};
  if (const auto* row = stand_in(name)) return {row, std::nullopt};
  for (const auto& extended : emu::extended_mnemonics()) {
    if (name == extended.mnemonic) return {&emu::row(emu::Op::BC), extended.mask};
    if (name == fmt::format("{}R", extended.mnemonic)) return {&emu::row(emu::Op::BCR), extended.mask};
  }
  if (name.find(' ') != std::string::npos)
    throw Error(fmt::format("'{}' is a statement; give its mnemonic and then {}", text, values_meant));
  throw Error(
      fmt::format("'{}' is not an instruction{}; s360 instructions lists them", text,
                  assembler::find_operation(name) ? " of the machine's, but of the assembler's" : ""));
}

bool is_bare(std::string_view text) {
  return !text.empty() && text.find_first_not_of("+-,0123456789") == std::string_view::npos;
}

class Stage {
 public:
  explicit Stage(const emu::Instruction& row) : row_(row) {
    fields_["SECOND"].bytes.resize(row.operand_size() == 0 ? 8 : row.operand_size());
  }

  void put(const std::string& name, const std::string& text) {
    static const std::map<std::string, int> largest{{"MASK", 15},          {"CC", 3},     {"COUNT", 63},
                                                    {"ROUNDING", 15},      {"BYTE", 255}, {"PAD", 255},
                                                    {"DISPLACEMENT", 4095}};
    const bool in_register =
        name == "SECOND" && row_.format == emu::Format::RR && row_.second != emu::Second::pair;
    if (largest.contains(name)) return put_number(name, text, largest.at(name));
    if ((name == "FIRST" || name == "SECOND") && !in_register) return put_field(name, text);
    if (name == "REGISTERS") {
      const Bytes words = typed(text, "F").bytes;
      set_last_register(words);
      for (std::size_t n = 0; n < words.size() / 4; ++n)
        cpu_.gpr[2 + n] = emu::load_big_endian<std::uint32_t>(&words[4 * n]);
      return;
    }
    const bool pair =
        row_.first == emu::First::pairs || (name == "REGISTER" && row_.first == emu::First::pair);
    std::size_t number = name == "REGISTER" ? 2 : 4;
    if (name == "LIMIT" || name == "INDEX") number = 5;
    const std::int64_t value = integer(text, pair ? 8 : 4);
    if (pair) cpu_.gpr[number++] = static_cast<std::uint32_t>(value >> 32);
    cpu_.gpr[number] = static_cast<std::uint32_t>(value);
  }

  // A bare first operand of MP or DP gets the room that the second one needs.
  void widen_first() {
    Bytes& first = fields_["FIRST"].bytes;
    first.insert(first.begin(), std::min(fields_["SECOND"].bytes.size(), 16 - first.size()), 0);
  }

  Walkthrough play(std::string_view operands, std::uint8_t program_mask) {
    if (operands.find("SECOND") == std::string_view::npos && row_.second != emu::Second::pair)
      fields_.erase("SECOND");
    const auto image = link_image({assembled(operands)});
    cpu_.storage.write(image->origin, image->bytes);
    for (const auto& [name, field] : fields_) cpu_.storage.write(image->entry(name), field.bytes);
    if (row_.second == emu::Second::pair) {
      for (const auto& [name, even] : {std::pair{"FIRST", 2U}, std::pair{"SECOND", 4U}}) {
        cpu_.gpr[even] = image->entry(name);
        cpu_.gpr[even + 1] = static_cast<std::uint32_t>(fields_[name].bytes.size());
      }
      cpu_.gpr[5] |= static_cast<std::uint32_t>(numbers_["PAD"]) << 24;
    }
    cpu_.address = cpu_.gpr[15] = image->origin;
    cpu_.gpr[14] = image->entry("TARGET");
    cpu_.cc = static_cast<std::uint8_t>(numbers_["CC"]);
    cpu_.mask = program_mask;
    return walk_through(cpu_, *image);
  }

 private:
  static Constant typed(const std::string& text, std::string_view usual_type) {
    if (upper(text).starts_with("0X")) return parse_argument("X:" + text.substr(2));
    if (text.starts_with('=')) return parse_argument(text.substr(1));
    return parse_argument(is_bare(text) && !usual_type.empty() ? fmt::format("{}:{}", usual_type, text)
                                                               : text);
  }

  static std::int64_t integer(const std::string& text, std::size_t size) {
    const Constant value = typed(text, size == 8 ? "FL8" : "F");
    if (value.bytes.size() > size)
      throw Error(fmt::format("{} has {} bytes, and there is room for {}", text, value.bytes.size(), size));
    return is_integer(value.type) ? signed_value(value.bytes)
                                  : static_cast<std::int64_t>(unsigned_value(value.bytes));
  }

  void put_number(const std::string& name, const std::string& text, int largest) {
    std::int64_t value = integer(text, 4);
    // SRP shifts right by a negative count.
    if (name == "COUNT" && row_.format == emu::Format::SS && value >= -32 && value < 0) value += 64;
    if (value < 0 || value > largest)
      throw Error(fmt::format("{} is 0 to {}, not {}{}", name, largest, text,
                              name == "CC" ? "; it is the condition code that the branch meets" : ""));
    numbers_[name] = static_cast<int>(value);
  }

  [[nodiscard]] std::string_view usual_type(bool first) const {
    if (stand_in(row_.mnemonic) != nullptr) return "C";
    if (row_.mnemonic == (first ? "UNPK" : "PACK")) return "Z";
    if (row_.first == emu::First::digits || (!first && row_.meaning.starts_with("edit"))) return "P";
    if (row_.meaning.starts_with("convert")) return "PL8";
    constexpr auto by_size = std::to_array<std::string_view>({"", "AL1", "H", "", "F", "", "", "", "FL8"});
    return by_size.at(row_.operand_size());
  }

  void put_field(const std::string& name, const std::string& text) {
    Constant value = typed(text, usual_type(name == "FIRST"));
    if (value.type == 'P' && value.bytes.size() < row_.operand_size())
      value.bytes.insert(value.bytes.begin(), row_.operand_size() - value.bytes.size(), 0);
    const std::size_t length = value.bytes.size();
    const std::size_t longest = row_.first == emu::First::digits ? 16 : 256;
    if (length == 0 || length > longest)
      throw Error(fmt::format("{} has {} bytes, and {} takes 1 to {}", text, length, row_.mnemonic, longest));
    if (row_.meaning == "load_multiple") {
      set_last_register(value.bytes);
    } else if (row_.operand_size() > 1 && length != row_.operand_size()) {
      throw Error(
          fmt::format("{} has {} bytes, and {} takes {}", text, length, row_.mnemonic, row_.operand_size()));
    }
    fields_[name] = value;
  }

  void set_last_register(const Bytes& words) {
    if (words.empty() || words.size() % 4 != 0 || words.size() > 48)
      throw Error(fmt::format("{} takes 1 to 12 words here, as in F:1,2,3", row_.mnemonic));
    numbers_["LAST"] = static_cast<int>(1 + (words.size() / 4));
  }

  Assembly assembled(std::string_view pattern) {
    std::string operands{pattern};
    for (auto open = operands.find('{'); open != std::string::npos; open = operands.find('{')) {
      const auto length = operands.find('}') - open;
      operands.replace(open, length + 1, std::to_string(numbers_[operands.substr(open + 1, length - 1)]));
    }
    std::string source = " USING *,15\n";
    source += row_.privileged()
                  ? fmt::format(" DC X'{:0<{}}'\n", fmt::format("{:02X}", row_.opcode), 2 * row_.length())
                  : fmt::format(" {} {}\n", row_.mnemonic, operands);
    source += " DS 4H\nTARGET DS H\n";
    // Room is left for a table, or for a length that runs past the value.
    for (const auto& [name, field] : fields_)
      source += fmt::format(" DS 0D\n{} DS {}L{}\n DS XL256\n", name, field.type == 'C' ? 'C' : 'X',
                            field.bytes.size());
    return assemble(source + " END\n");
  }

  const emu::Instruction& row_;
  emu::Cpu cpu_;
  std::map<std::string, Constant> fields_;
  std::map<std::string, int> numbers_;
};

}  // namespace

std::string values_taken(std::string_view mnemonic) {
  const auto [row, mask] = find_mnemonic(mnemonic);
  if (row->floating_point()) return FloatOperation{*row}.binary() ? "A B" : "A";
  if (mask) return *mask % 15 == 0 ? "[CC]" : "CC";
  return std::string{script_for(*row).values};
}

Walkthrough walk_through(std::string_view mnemonic, std::span<const std::string> values,
                         std::uint8_t program_mask) {
  const auto [row, mask] = find_mnemonic(mnemonic);
  if (row->floating_point())
    throw Error(fmt::format("{} is worked out as a floating-point operation", row->mnemonic));
  const std::string usage = values_taken(mnemonic);
  std::vector<std::string> names;
  std::istringstream words{usage};
  for (std::string name; words >> name;) names.push_back(name);
  for (std::size_t n = names.size(); n-- > 0 && names.size() > values.size();) {
    if (names[n].starts_with('[')) names.erase(names.begin() + static_cast<std::ptrdiff_t>(n));
  }
  if (names.size() != values.size())
    throw Error(fmt::format("{} takes {}", upper(mnemonic),
                            usage.empty() ? "no values" : fmt::format("{}: {}", usage, values_meant)));

  Stage stage{*row};
  if (mask) stage.put("MASK", std::to_string(*mask));
  for (std::size_t n = 0; n < names.size(); ++n) {
    std::erase_if(names[n], [](char c) { return c == '[' || c == ']'; });
    stage.put(names[n], values[n]);
  }
  if ((row->mnemonic == "MP" || row->mnemonic == "DP") && is_bare(values[0])) stage.widen_first();
  return stage.play(script_for(*row).operands, program_mask);
}

}  // namespace s360::host
