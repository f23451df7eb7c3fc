#include "host/abend/fault.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/disassembly/disassembler.hpp"
#include "asm/text/float_text.hpp"
#include "host/abend/confinement.hpp"
#include "host/link/unresolved.hpp"
#include "host/values/decoded.hpp"
#include "host/values/values.hpp"

namespace s360::host {
namespace {

using emu::First;
using emu::Format;
using emu::ProgramCheck;
using emu::Second;

// Why these bytes are no packed number; empty if they are one.
std::string packed_fault(const Bytes& bytes, std::uint8_t fill) {
  const auto all = [&](auto test) { return std::all_of(bytes.begin(), bytes.end(), test); };
  if (all([](auto byte) { return byte == 0; }))
    return "it is binary zeros, so it was never given a value; use DC P'0' or ZAP";
  if (fill != 0 && all([&](auto byte) { return byte == fill; }))
    return "it is the fill of unset storage, so it was never given a value; use DC P'0' or ZAP";
  if (all([](auto byte) { return byte == 0x40; })) return "it is blanks";
  if (all([](auto byte) { return byte >= 0xF0 && byte <= 0xF9; })) return "it is zoned digits; PACK it first";
  const std::string digits = to_hex(bytes);
  if (const auto bad = digits.find_first_of("ABCDEF"); bad < digits.size() - 1) {
    return fmt::format("digit {} is {}, and a digit must be 0 to 9", bad + 1, digits[bad]);
  }
  if (digits.back() > '9') return {};
  return fmt::format("its sign is {}, and a sign must be A to F{}", digits.back(),
                     digits.back() == '4' ? "; packing a blank gives this" : "");
}

class Examiner : Decoded {
 public:
  Examiner(const Image& image, const emu::Cpu& cpu, emu::Stop stop)
      : Decoded(cpu, stop.address), image_(image), cpu_(cpu), stop_(stop) {}

  [[nodiscard]] Fault fault() const {
    Fault fault{effective_address == stop_.address ? "" : "EX of ", {}, cause()};
    fault.instruction += assembler::disassemble(bytes);
    if (instruction == nullptr || effective_address % 2 != 0 || registers_are_invalid()) return fault;
    fault.operands = register_operands();
    for (const auto& operand : storage_operands()) fault.operands.push_back(describe(operand));
    return fault;
  }

 private:
  [[nodiscard]] std::string gpr(std::size_t n) const {
    return fmt::format("R{} = {:08X} ({})", n, cpu_.gpr[n], static_cast<std::int32_t>(cpu_.gpr[n]));
  }
  [[nodiscard]] std::string fpr(std::size_t n) const {
    return fmt::format("FR{} = {:016X} ({})", n, cpu_.fpr[n / 2],
                       shortest_decimal(hfp::Long{cpu_.fpr[n / 2]}));
  }

  [[nodiscard]] std::vector<std::string> register_operands() const {
    std::vector<std::string> lines;
    const First first = instruction->first;
    if (first == First::gpr || first == First::pair || first == First::gpr_mask)
      lines.push_back(gpr(fields.r1));
    if (first == First::pair) lines.push_back(gpr(fields.r1 + 1U));
    if (instruction->floating_point()) lines.push_back(fpr(fields.r1));
    if (instruction->format == Format::RR)
      lines.push_back(instruction->floating_point() ? fpr(fields.r2) : gpr(fields.r2));
    return lines;
  }

  [[nodiscard]] StorageOperands storage_operands() const { return host::storage_operands(cpu_, *this); }

  [[nodiscard]] std::string describe(const StorageOperand& operand) const {
    const std::string name = image_.name_of(operand.address);
    return fmt::format("{} at {:06X}{} = {}{}", operand.which, operand.address,
                       name.empty() ? "" : " (" + name + ")",
                       to_hex(cpu_.storage.read(operand.address, std::min(operand.length, 16U))),
                       operand.length > 16 ? "..." : "");
  }

  [[nodiscard]] std::string cause() const {
    const auto check = static_cast<ProgramCheck>(stop_.code);
    if (effective_address % 2 != 0)
      return fmt::format("An instruction must be at an even address, and {:06X} is odd.", effective_address);
    if (check == ProgramCheck::protection && image_.system->confines) return outside_the_area();
    if (instruction == nullptr) return no_instruction();
    switch (check) {
      case ProgramCheck::operation:
        return fmt::format("{} is a System/370 instruction; --arch 370 allows it.", instruction->mnemonic);
      case ProgramCheck::privileged_operation:
        if (!instruction->privileged()) return "ASSIST has no supervisor to call; --system os has.";
        return fmt::format("{} is for the operating system, and programs run in the problem state.",
                           instruction->mnemonic);
      case ProgramCheck::execute: return "The target of an EX may not be another EX.";
      case ProgramCheck::protection: return protection();
      case ProgramCheck::specification: return specification();
      case ProgramCheck::data: return data();
      case ProgramCheck::fixed_point_overflow:
        return "The result does not fit in the register; what is shown is after the instruction.";
      case ProgramCheck::fixed_point_divide:
        if (instruction->first != First::pair) return "The number does not fit in a register.";
        return "The divisor is zero, or the quotient needs more than 32 bits. The dividend is the whole "
               "even-odd pair: SRDA by 32 extends a sign into it.";
      case ProgramCheck::decimal_overflow: return "The result has more digits than the first operand holds.";
      case ProgramCheck::decimal_divide:
        return "The divisor is zero, or the quotient does not fit to the left of the remainder.";
      case ProgramCheck::exponent_overflow:
        return "The result is above 7.2E75. The register holds it with a characteristic 128 too small.";
      case ProgramCheck::exponent_underflow:
        return "The result is below 5.4E-79, and the program mask asks to be told.";
      case ProgramCheck::significance:
        return "The sum's fraction is zero, and the program mask asks to be told.";
      case ProgramCheck::floating_point_divide: return "The divisor's fraction is zero.";
      default: return {};
    }
  }

  [[nodiscard]] std::string outside_the_area() const {
    const Area area = area_of(image_);
    std::string text = fmt::format("ASSIST lets a program reach only its own storage, {:06X} to {:06X}.",
                                   area.begin, area.end - 1);
    for (const std::uint8_t number : {fields.b1, fields.b2, fields.x2}) {
      if (cpu_.gpr[number] == image_.system->register_fill)
        return fmt::format("{} R{} was never loaded.", text, number);
    }
    return text + " Look at the operand's base and index registers.";
  }

  [[nodiscard]] std::string no_instruction() const {
    if (assist != nullptr && assist->op == assembler::AssistInstruction::Op::xopc &&
        image_.line_at(address) != nullptr && image_.line_at(address)->statement->instruction)
      return "XOPC controls ASSIST's interpreter, so it needs --system assist.";
    if (std::string call = unresolved_call(image_, cpu_, effective_address); !call.empty()) return call;
    const Image::Line* line = image_.line_at(effective_address);
    std::string_view where = "Control ran into data: look for a missing branch or return before it.";
    if (image_.section_at(effective_address) == nullptr)
      where = "Control left the program: look at the last branch, or for a missing return.";
    if (line != nullptr && line->statement->instruction)
      where = "Something has stored over this instruction, or a branch led into its middle.";
    return fmt::format("X'{:02X}' is no operation code. {}", bytes[0], where);
  }

  // Whether it stores through R1, within a few statements of an EDMK.
  [[nodiscard]] bool follows_edit_and_mark() const {
    const Image::Line* line = image_.line_at(stop_.address);
    if (line == nullptr || (instruction->format == Format::SS ? fields.b1 : fields.b2) != 1) return false;
    return std::any_of(line - std::min<std::ptrdiff_t>(3, line - image_.lines.data()), line,
                       [&](const Image::Line& before) {
                         return before.statement->instruction &&
                                cpu_.storage[before.address] == emu::row(emu::Op::EDMK).opcode;
                       });
  }

  [[nodiscard]] std::string protection() const {
    const auto operands = storage_operands();
    if (!operands.empty() && image_.section_at(operands.front().address) != nullptr) {
      return "It stores into a module, and modules are read-only here, so the routine is not reentrant.";
    }
    if (follows_edit_and_mark()) {
      return "It stores into the first 4096 bytes, which are the system's. EDMK leaves R1 as it was unless a "
             "digit starts the significance: load R1 before the EDMK.";
    }
    return "It stores into the first 4096 bytes, which are the system's. A base register was probably never "
           "loaded, or an argument is missing.";
  }

  [[nodiscard]] std::string specification() const {
    if (registers_are_invalid()) {
      if (!instruction->floating_point()) return "A register pair is named by its even register.";
      return "The floating-point registers are 0, 2, 4 and 6; an extended operand is in 0 or 4.";
    }
    if (instruction->format == Format::SS)
      return "The second operand must be at most 8 bytes long, and shorter than the first.";
    const std::string_view demand = image_.system->aligns ? " ASSIST demands that, as System/360 did."
                                                          : " System/360 demands that; --arch 370 does not.";
    return fmt::format("The operand must be aligned to a multiple of {}, and {:06X} is not.{}",
                       instruction->operand_size(), second_address,
                       instruction->meaning == "compare_and_swap" ? "" : demand);
  }

  [[nodiscard]] std::string data() const {
    if (instruction->meaning.starts_with("edit"))
      return "The source has a sign, or another invalid digit, in the left half of a byte.";
    auto operands = storage_operands();
    if (instruction == &emu::row(emu::Op::ZAP)) operands.erase(operands.begin());
    for (const auto& operand : operands) {
      const std::string fault =
          packed_fault(cpu_.storage.read(operand.address, operand.length), image_.system->fill);
      const std::string name = image_.name_of(operand.address);
      if (!fault.empty())
        return fmt::format("{} is not packed decimal: {}.",
                           name.empty() ? "The " + std::string{operand.which} : name, fault);
    }
    if (instruction == &emu::row(emu::Op::SRP)) return "The rounding digit must be 0 to 9.";
    return "The multiplicand must begin with as many bytes of zeros as the multiplier is long.";
  }

  const Image& image_;
  const emu::Cpu& cpu_;
  emu::Stop stop_;
};

}  // namespace

Fault examine_fault(const Image& image, const emu::Cpu& cpu, emu::Stop stop) {
  return Examiner(image, cpu, stop).fault();
}

}  // namespace s360::host
