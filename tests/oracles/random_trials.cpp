#include "tests/oracles/random_trials.hpp"

#include <algorithm>
#include <bitset>

namespace s360::oracles {
namespace {

using emu::Address;
using emu::address_mask;
using emu::First;
using emu::Format;
using emu::Instruction;
using emu::InstructionBytes;
using emu::Op;
using emu::Second;

constexpr std::uint32_t landing_at = 8;
constexpr std::uint32_t data_at = 24;
constexpr std::uint32_t window_size = data_at + 512;

class Builder {
 public:
  explicit Builder(EdgeValues& random) : random_(random) {
    const Address across_pages = 0x1000 + (0x800 * random.below(60)) - (2 * random.below(window_size / 2));
    trial_.window =
        random.among({Address{0x700}, across_pages, emu::Storage::size + driver_start - window_size});
    trial_.bytes.resize(window_size);
    for (std::size_t at = 0; at < window_size; at += 8) {
      emu::store_big_endian(&trial_.bytes[at], at < data_at ? 0x0AFF'0AFF'0AFF'0AFF : random.bits());
    }
    for (std::size_t r = 0; r < 16; ++r) gpr_[r] = random.word();
    for (auto& fpr : trial_.registers.fpr) fpr = random.hex_float();
    trial_.registers.address = trial_.window;
    trial_.registers.cc = static_cast<std::uint8_t>(random.below(4));
    trial_.registers.mask = static_cast<std::uint8_t>(random.below(16));
  }

  Trial build(const Instruction& instruction) {
    const auto code = op_of(instruction) == Op::EX ? execute() : encode(instruction);
    put(0, std::span{code}.first(instruction.length()));
    return trial_;
  }

 private:
  InstructionBytes encode(const Instruction& instruction) {
    InstructionBytes code{static_cast<std::uint8_t>(instruction.opcode), random_.byte()};
    if (instruction.opcode > 0xFF) emu::store_big_endian(code.data(), instruction.opcode);
    if (!random_.one_in(30)) code[1] &= static_cast<std::uint8_t>(~instruction.forbidden_register_bits());

    if (instruction.format == Format::RR) set_registers(instruction, code[1] >> 4, code[1] & 15);
    if (instruction.length() == 4) {
      const bool indexed = instruction.format == Format::RX;
      const auto index = aim(&code[2], second_operand(instruction, code[1]), indexed);
      if (indexed) code[1] = static_cast<std::uint8_t>((code[1] & 0xF0) | index);
    }
    if (instruction.first == First::field) character_fields(op_of(instruction), code);
    if (instruction.first == First::digits) decimal_fields(op_of(instruction), code);
    return code;
  }

  // The target's second byte is split between storage and the register.
  InstructionBytes execute() {
    auto target = encode(emu::instructions[random_.below(emu::instructions.size())]);
    const auto r1 = random_.below(16);
    if (r1 != 0 && !pinned_[r1]) {
      const auto stored = static_cast<std::uint8_t>(target[1] & random_.byte());
      gpr_[r1] = (gpr_[r1] << 8) | (target[1] & (~stored | random_.byte()));
      target[1] = stored;
    }
    put(execute_target_at, target);
    InstructionBytes code{static_cast<std::uint8_t>(row(Op::EX).opcode)};
    code[1] = static_cast<std::uint8_t>(pinned_[r1] ? 0 : r1 << 4);
    pinned_[r1] = true;
    code[1] |= aim(&code[2], address(execute_target_at + (random_.one_in(50) ? 1 : 0)), true);
    return code;
  }

  void set_registers(const Instruction& instruction, unsigned r1, unsigned r2) {
    auto& fpr = trial_.registers.fpr;
    if (instruction.floating_point()) {
      if (random_.one_in(2)) fpr[(r2 / 2 + 1) % 4] = random_.hex_float_near(fpr[(r1 / 2 + 1) % 4]);
      fpr[r2 / 2 % 4] = random_.hex_float_near(fpr[r1 / 2 % 4]);
    } else if (instruction.second == Second::target) {
      pin(r2, with_junk(landing()));
    } else if (instruction.second == Second::pair) {
      long_fields(r1 & 14, r2 & 14);
    } else {
      gpr_[r2] = word_operand(instruction, r1);
    }
  }

  std::uint32_t word_operand(const Instruction& instruction, unsigned r1) {
    if (instruction.first == First::pair && random_.one_in(2)) gpr_[r1] = (gpr_[r1 | 1] >> 31) != 0 ? ~0U : 0;
    return random_.word_near(gpr_[r1]);
  }

  // Stores a fitting operand, and returns its address.
  Address second_operand(const Instruction& instruction, std::uint8_t second_byte) {
    const unsigned r1 = second_byte >> 4;
    const unsigned r3 = second_byte & 15;
    const auto op = op_of(instruction);
    if (op == Op::BXH || op == Op::BXLE) gpr_[r3 | 1] = random_.word_near(gpr_[r1] + gpr_[r3]);
    if (instruction.second == Second::target) return landing();
    if (instruction.second == Second::count || op == Op::LA) return anywhere();

    const auto at = place(op == Op::LM || op == Op::STM ? 64 : 8, random_.one_in(4) ? 1 : 8);
    auto value = (std::uint64_t{word_operand(instruction, r1)} << 32) | gpr_[r1 | 1];
    if (instruction.operand_size() == 2) value <<= 16;
    if (instruction.floating_point()) value = random_.hex_float_near(trial_.registers.fpr[r1 / 2 % 4]);
    emu::store_big_endian(&trial_.bytes[at], value);
    if (instruction.format == Format::SI) trial_.bytes[at] = random_.among({second_byte, random_.byte()});
    if (op == Op::CVB) put(at, random_.packed(8, random_.among({9U, 10U, 15U})));
    return address(at);
  }

  void character_fields(Op op, InstructionBytes& code) {
    if (!random_.one_in(4)) code[1] %= 24;
    const std::uint32_t length = code[1] + 1U;
    const bool table = op == Op::TR || op == Op::TRT;
    const bool edits = op == Op::ED || op == Op::EDMK;
    auto first = place(length);
    auto second = place_near(first, table ? 256 : length);
    // The manual leaves an edit of overlapping fields unpredictable.
    while (edits && first < second + length && second < first + length) {
      first = random_.one_in(4) ? data_at : place(length);
      second = place(length);
    }
    if (op == Op::TRT) std::fill_n(&trial_.bytes[second], 256 - random_.among({0, 1, 8, 100}), 0);
    if (edits) edit_fields(first, second, length);
    if (row(op).second == Second::field && random_.one_in(2)) repeat(first, second, length);
    aim(&code[2], address(first));
    aim(&code[4], address(op == Op::MVCIN ? second + length - 1 : second));
  }

  void edit_fields(std::uint32_t pattern, std::uint32_t source, std::uint32_t length) {
    for (std::uint32_t n = 0; n < length; n += 4) {
      const auto number = random_.packed(1 + random_.below(6), 11);
      put(source + n, std::span{number}.first(std::min<std::size_t>(number.size(), length - n)));
      for (auto at = n + static_cast<std::uint32_t>(number.size()); at < std::min(n + 4, length); ++at) {
        trial_.bytes[source + at] = 0;
      }
    }
    for (std::uint32_t n = 0; n < length; ++n) {
      trial_.bytes[pattern + n] =
          random_.among<std::uint8_t>({0x20, 0x20, 0x20, 0x20, 0x21, 0x22, 0x4B, random_.byte()});
    }
  }

  void decimal_fields(Op op, InstructionBytes& code) {
    const bool product = op == Op::MP || op == Op::DP;
    std::uint32_t length1 = 1 + random_.below(16);
    std::uint32_t length2 = 1 + random_.below(op == Op::SRP && !random_.one_in(10) ? 10 : 16);
    if (product && !random_.one_in(10)) {
      length2 = 1 + random_.below(8);
      length1 = length2 + 1 + random_.below(16 - length2);
    }
    code[1] = static_cast<std::uint8_t>(((length1 - 1) << 4) | (length2 - 1));
    const auto first = place(length1);
    auto second = place_near(first, length2);
    if (random_.one_in(8) && first + length1 >= data_at + length2) second = first + length1 - length2;

    auto operand = random_.packed(length1, product && random_.one_in(2) ? 2 * (length1 - length2) - 1 : 31);
    put(first, operand);
    if (length1 != length2 || random_.one_in(2)) operand = random_.packed(length2, 31);
    if (op != Op::SRP) put(second, operand);
    aim(&code[2], address(first));
    aim(&code[4], op == Op::SRP ? anywhere() : address(second));
  }

  void long_fields(unsigned r1, unsigned r2) {
    const auto length1 = random_.below(random_.among({1U, 8U, 256U}));
    const auto length2 = random_.one_in(4) ? length1 : random_.below(random_.among({1U, 8U, 256U}));
    const auto first = place(length1);
    const auto second = place_near(first, length2);
    const auto pad = random_.byte();
    if (random_.one_in(2)) {
      std::fill_n(trial_.bytes.begin() + first, length1, pad);
      std::fill_n(trial_.bytes.begin() + second, length2, pad);
    }
    if (random_.one_in(2)) repeat(first, second, std::min(length1, length2));
    pin(r1, with_junk(address(first)));
    pin(r1 + 1, with_junk(length1));
    pin(r2, with_junk(address(second)));
    pin(r2 + 1, (std::uint32_t{pad} << 24) | length2);
  }

  // Makes two fields equal, or equal but for their end.
  void repeat(std::uint32_t from, std::uint32_t to, std::uint32_t length) {
    const auto same = random_.one_in(2) ? length : random_.below(length + 1);
    for (std::uint32_t n = 0; n < same; ++n) trial_.bytes[to + n] = trial_.bytes[from + n];
  }

  // Writes a base and displacement that reach `target`, setting a free register to suit. Returns the index.
  std::uint8_t aim(std::uint8_t* field, Address target, bool indexed = false) {
    const auto value = [&](unsigned r) { return r == 0 ? 0 : gpr_[r]; };
    while (true) {
      auto base = random_.below(16);
      auto index = indexed && random_.one_in(2) ? random_.below(16) : 0;
      if (base != 0 && !pinned_[base]) {
        const Address rest = (target - random_.among({0U, 4095U, random_.below(4096)})) & address_mask;
        gpr_[base] = with_junk(base == index ? rest / 2 : rest - value(index));
      }
      const Address displacement = (target - value(base) - value(index)) & address_mask;
      if (displacement > 4095) continue;
      pinned_[base] = pinned_[index] = true;
      if (indexed && random_.one_in(4)) std::swap(base, index);
      emu::store_big_endian(field, static_cast<std::uint16_t>((base << 12) | displacement));
      return static_cast<std::uint8_t>(index);
    }
  }

  // The offset of a field, often where the window wraps.
  std::uint32_t place(std::uint32_t length, std::uint32_t alignment = 1) {
    const auto room = window_size - data_at - length + 1;
    const auto at = window_size - length - random_.below(random_.one_in(3) ? driver_start + 8 : room);
    return std::max(data_at, at - (address(at) % alignment));
  }
  std::uint32_t place_near(std::uint32_t other, std::uint32_t length) {
    if (!random_.one_in(4)) return place(length);
    const auto reach = random_.among({1U, 8U, 20U});
    return std::clamp(other + random_.below((2 * reach) + 1) - reach, data_at, window_size - length);
  }

  Address landing() { return address(landing_at + (random_.one_in(40) ? 1 : 2 * random_.below(4))); }
  Address anywhere() {
    return random_.among({random_.below(64), random_.below(4096), random_.word()}) & address_mask;
  }
  [[nodiscard]] Address address(std::uint32_t offset) const {
    return (trial_.window + offset) & address_mask;
  }
  std::uint32_t with_junk(std::uint32_t value) {
    return (std::uint32_t{random_.byte()} << 24) | (value & address_mask);
  }
  void pin(unsigned r, std::uint32_t value) {
    gpr_[r] = value;
    pinned_[r] = true;
  }
  void put(std::uint32_t offset, std::span<const std::uint8_t> bytes) {
    std::copy(bytes.begin(), bytes.end(), trial_.bytes.begin() + offset);
  }

  EdgeValues& random_;
  Trial trial_;
  decltype(emu::Registers::gpr)& gpr_ = trial_.registers.gpr;
  std::bitset<16> pinned_;  // registers that an address depends on
};

}  // namespace

const Instruction& subject_of(const Trial& trial) {
  const bool executed = trial.bytes[0] == row(Op::EX).opcode;
  const auto* code = &trial.bytes[executed ? execute_target_at : 0];
  const std::size_t r1 = executed ? trial.bytes[1] >> 4 : 0;
  return *emu::find_instruction(code[0],
                                static_cast<std::uint8_t>(code[1] | (r1 != 0 ? trial.registers.gpr[r1] : 0)));
}

Trial random_trial(const Instruction& instruction, EdgeValues& random) {
  while (true) {
    Trial trial = Builder{random}.build(instruction);
    const Op op = op_of(subject_of(trial));
    const bool wraps = emu::Storage::wraps(trial.window, window_size);
    // Hercules 3.13 itself crashes when an operand of one of these wraps.
    if (!wraps || (op != Op::PACK && op != Op::UNPK && op != Op::MVO)) return trial;
  }
}

}  // namespace s360::oracles
