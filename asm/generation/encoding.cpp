#include "asm/generation/encoding.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/syntax/assist.hpp"
#include "emu/instructions.hpp"

namespace s360::assembler {
namespace {

using emu::First;
using emu::Format;
using emu::Second;

// The one low address that OS/360 programs commonly read.
constexpr std::int32_t vector_table_pointer = 16;

// What may precede the base in a storage operand's parentheses.
enum class Inner : std::uint8_t { nothing, index, length };

struct StorageOperand {
  Expression address;
  std::string_view text;
  std::optional<Expression> inner;
  bool explicit_base = false;
  BaseDisplacement resolved;
};

// storage = address ["(" inner ")"] | displacement "(" [[inner] ,] base ")"
StorageOperand parse_storage(Scanner& in, Evaluator& evaluator, const BaseRegisters& bases, Inner inner) {
  StorageOperand operand{evaluator.expression(in)};
  operand.text = in.since(operand.address.at);
  if (in.take('(')) {
    if (inner != Inner::nothing && in.peek() != ',') operand.inner = evaluator.expression(in);
    operand.explicit_base = in.take(',') || inner == Inner::nothing;
    if (operand.explicit_base) operand.resolved.base = parse_register(in, evaluator);
    if (inner == Inner::nothing && in.peek() == ',')
      throw Problem("this operand takes a base register only, with no index or length", in.position());
    in.expect(')');
  }
  if (operand.explicit_base) {
    operand.resolved.displacement =
        evaluator.in_range(operand.address, "a displacement from a stated base", 0, 4095);
  } else {
    const bool own_code = evaluator.item().caller != nullptr && operand.text.starts_with('*');
    operand.resolved =
        bases.resolve(operand.address, own_code ? "the macro's own code" : operand.text, evaluator);
  }
  return operand;
}

class Encoder {
 public:
  Encoder(Evaluator& evaluator, const BaseRegisters& bases, Architecture architecture, Reporter& reporter)
      : evaluator_(&evaluator),
        bases_(&bases),
        architecture_(architecture),
        reporter_(&reporter),
        row_(evaluator.item().operation.instruction),
        in_(evaluator.item().statement->operands) {}

  ObjectCode encode() {
    if (const auto place = evaluator_->item().operation.control; place != 0)
      return control(control_instructions()[place - 1U]);
    if (const auto place = evaluator_->item().operation.assist; place != 0)
      return assist(assist_instructions()[place - 1U]);
    begin(row_->mnemonic, row_->opcode, row_->since);
    operands();
    in_.expect_end();
    if ((code_.bytes[1] & row_->forbidden_register_bits()) != 0)
      warn(0,
           fmt::format("{} needs {}: this is a specification exception", row_->mnemonic, registers_needed()));
    return std::move(code_);
  }

 private:
  void begin(std::string_view mnemonic, std::uint16_t opcode, Architecture since) {
    if (since > architecture_) {
      throw Problem(
          fmt::format("{} is a System/370 instruction, which --arch 360 refuses; use --arch 370", mnemonic),
          at_operation);
    }
    code_.bytes = {static_cast<std::uint8_t>(opcode > 0xFF ? opcode >> 8 : opcode),
                   static_cast<std::uint8_t>(opcode > 0xFF ? opcode : 0)};
  }

  ObjectCode control(const ControlInstruction& row) {
    begin(row.mnemonic, row.opcode, Architecture::s370);
    if (row.operands.starts_with("D1")) {
      const auto first = storage(0, row.opcode > 0xFF ? Inner::nothing : Inner::index);
      if (first.inner) left(evaluator_->in_range(*first.inner, "a register", 0, 15));
      comma();
    }
    if (row.operands.starts_with('D')) {
      storage(1, Inner::nothing);
    } else {
      code_.bytes.resize(4);
      code_.bytes[3] = static_cast<std::uint8_t>(parse_register(in_, *evaluator_) << 4);
    }
    if (row.operands.find(",R") != std::string_view::npos) {
      comma();
      code_.bytes[row.opcode > 0xFF ? 3 : 1] |= static_cast<std::uint8_t>(parse_register(in_, *evaluator_));
    }
    in_.expect_end();
    return std::move(code_);
  }

  ObjectCode assist(const AssistInstruction& row) {
    begin(row.mnemonic, row.opcode, Architecture::s360);
    left(row.kind);
    if (row.op == AssistInstruction::Op::xdump && (in_.done() || in_.peek() == ','))
      return {{0xE1, code_.bytes[1], 0, 0, 0, 0}};
    if (row.transfers() && (in_.done() || in_.peek() == ','))
      throw Problem("the address of an area is missing", in_.position());
    if (row.converts()) {
      left(parse_register(in_, *evaluator_));
      comma();
    }
    if (row.op == AssistInstruction::Op::xopc) {
      immediate();
    } else if (const auto area = storage(row.converts() ? 1 : 0, Inner::index); area.inner) {
      right(evaluator_->in_range(*area.inner, "an index register", 0, 15));
    }
    if (row.transfers()) {
      const auto length = transfer_length(row);
      code_.bytes.push_back(static_cast<std::uint8_t>(length >> 8));
      code_.bytes.push_back(static_cast<std::uint8_t>(length));
    }
    // Where these are macros, as in z390, further operands do no harm.
    if (in_.peek() != ',') in_.expect_end();
    return std::move(code_);
  }

  // length = [number | "(" register ")"]
  std::uint16_t transfer_length(const AssistInstruction& row) {
    if (!in_.take(',') || in_.done() || in_.peek() == ',') return row.length;
    if (Scanner ahead{in_}; ahead.take('(')) {
      evaluator_->expression(ahead);
      if (ahead.take(')') && (ahead.done() || ahead.peek() == ',')) {
        in_.expect('(');
        const auto number = parse_register(in_, *evaluator_);
        in_.expect(')');
        return BaseDisplacement{number}.halfword();
      }
    }
    return encode_address(in_, *evaluator_, *bases_).halfword();
  }

  void operands() {
    switch (row_->format) {
      case Format::R: return left(parse_register(in_, *evaluator_));
      case Format::I: return immediate();
      case Format::RR: first_register(); return right(parse_register(in_, *evaluator_));
      case Format::RX: first_register(); return indexed_storage();
      case Format::RS:
        first_register();
        if (row_->second != Second::count) {
          right(evaluator_->absolute(in_, row_->first == First::gpr_mask ? "a mask" : "a register", 0, 15));
          comma();
        }
        return check_reference(storage(1, Inner::nothing));
      case Format::SI:
        check_destination(storage(0, Inner::nothing));
        comma();
        return immediate();
      case Format::S:
        if (row_->second != Second::none) return check_reference(storage(0, Inner::nothing));
        // What follows an instruction with no operands is its remarks.
        in_.seek(in_.text().size());
        return code_.bytes.resize(4);
      case Format::SS: return storage_to_storage();
    }
  }

  void left(std::int32_t digit) { right(digit << 4); }
  void right(std::int32_t bits) { code_.bytes[1] |= static_cast<std::uint8_t>(bits); }
  void immediate() { right(evaluator_->absolute(in_, "an immediate byte", -128, 255)); }

  void comma() {
    if (in_.done()) throw Problem(fmt::format("{} needs another operand", name()), in_.position());
    in_.expect(',');
  }

  void first_register() {
    if (const auto mask = evaluator_->item().operation.mask) return left(*mask);
    left(evaluator_->absolute(in_, row_->first == First::mask ? "a mask" : "a register", 0, 15));
    comma();
  }

  StorageOperand storage(std::size_t which, Inner inner) {
    auto operand = parse_storage(in_, *evaluator_, *bases_, inner);
    const auto halfword = operand.resolved.halfword();
    code_.bytes.push_back(static_cast<std::uint8_t>(halfword >> 8));
    code_.bytes.push_back(static_cast<std::uint8_t>(halfword));
    code_.addresses[which] = static_cast<std::uint32_t>(evaluator_->unit().address(operand.address.value));
    note_base(operand);
    return operand;
  }

  // A USING for data that lies ahead may be meant to move along a table, unless it is a further base.
  void note_base(const StorageOperand& operand) {
    const Item& item = evaluator_->item();
    const Value& value = operand.address.value;
    if (operand.explicit_base || !value.relocatable() || value.section() != item.section) return;
    const std::int32_t base = value.number - operand.resolved.displacement;
    const std::int32_t distance = base - static_cast<std::int32_t>(item.offset);
    if (distance <= 0 || base >= 4095)
      code_.base = {static_cast<std::uint8_t>(operand.resolved.base), distance};
  }

  void indexed_storage() {
    // NOP is often written with no operand.
    if (in_.done() && evaluator_->item().operation.mask == 0) return code_.bytes.resize(4);
    const auto operand = storage(1, Inner::index);
    if (operand.inner) right(evaluator_->in_range(*operand.inner, "an index register", 0, 15));
    check_literal(operand);
    if (!operand.inner) check_reference(operand);
  }

  // The instruction holds a length less one, and a length of 0 counts as 1.
  std::int32_t length_code(const StorageOperand& operand, std::int32_t longest) const {
    if (operand.inner) return std::max(evaluator_->in_range(*operand.inner, "the length", 0, longest), 1) - 1;
    const auto length = static_cast<std::int32_t>(operand.address.length);
    if (length > longest) {
      throw Problem(
          fmt::format("{} is {} bytes long, and {} takes at most {}", operand.text, length, name(), longest),
          operand.address.at);
    }
    return std::max(length, 1) - 1;
  }

  void storage_to_storage() {
    const auto first = storage(0, Inner::length);
    check_destination(first);
    comma();
    const auto second = storage(1, row_->second == Second::digits ? Inner::length : Inner::nothing);
    if (row_->first == First::field) {
      right(length_code(first, 256));
    } else {
      left(length_code(first, 16));
    }
    if (row_->second == Second::digits) right(length_code(second, 16));
    // A stated length of 0 is to be filled in by an EX.
    const auto is_open = [](const StorageOperand& operand) {
      return operand.inner && operand.inner->value.number == 0;
    };
    if (!row_->is_well_specified(code_.bytes[1]) && !is_open(first) && !is_open(second)) {
      warn(second.address.at,
           fmt::format("{} needs a second operand of at most 8 bytes that is shorter than the "
                       "first: this is a specification exception",
                       name()));
    }
    if (row_->second != Second::rounded_count) return check_reference(second);
    comma();
    right(evaluator_->absolute(in_, "the rounding digit", 0, 15));
  }

  void check_literal(const StorageOperand& operand) const {
    if (operand.address.literal && row_->meaning == "store")
      warn(operand.address.at, fmt::format("{} changes a literal", name()));
  }

  void check_destination(const StorageOperand& operand) const {
    const bool only_reads =
        row_->meaning.starts_with("compare") || row_->meaning.find("test") != std::string_view::npos;
    if (operand.address.literal && !only_reads)
      warn(operand.address.at, fmt::format("{} changes its first operand, which is a literal", name()));
  }

  // A number where storage is meant, or an address off its boundary.
  void check_reference(const StorageOperand& operand) const {
    const auto& value = operand.address.value;
    const auto size = row_->operand_size();
    if (operand.explicit_base || row_->privileged()) return;
    if (value.absolute()) {
      if (operand.resolved.base != 0 || !uses_storage() || value.number == vector_table_pointer) return;
      warn(operand.address.at, fmt::format("{} uses {} as the storage address {}{}", name(), operand.text,
                                           value.number, alternative(operand)));
    } else if (architecture_ == Architecture::s360 && size > 1 &&
               value.number % static_cast<std::int32_t>(size) != 0) {
      warn(operand.address.at,
           fmt::format("{} is not on a {}-byte boundary, as System/360 requires; --arch 370 allows it",
                       operand.text, size));
    }
  }

  // As opposed to LA, the shifts and a branch that is never taken, whose address is only a number.
  [[nodiscard]] bool uses_storage() const {
    if (row_->first == First::mask) return code_.bytes[1] != 0;
    return row_->operand_size() != 0 || row_->second == Second::field || row_->second == Second::digits ||
           row_->second == Second::target;
  }

  [[nodiscard]] std::string alternative(const StorageOperand& operand) const {
    const bool named_register = operand.address.value.number < 16 && is_name(operand.text);
    if (name() == "L")
      return named_register ? "; did you mean LR, or LA?" : "; did you mean LA, to load the number?";
    if (name() == "MVC" || name() == "CLC") return fmt::format("; did you mean {}I?", name().substr(0, 2));
    if (operand.address.value.number < 16 && find_operation(name() + "R"))
      return fmt::format("; did you mean {}R, or a literal?", name());
    return row_->second == Second::word || row_->second == Second::half ? "; did you mean a literal?" : "";
  }

  [[nodiscard]] std::string_view registers_needed() const {
    if (!row_->floating_point()) return "the even register of a pair";
    const bool extended = row_->first == First::fpr_pair || row_->second == Second::extended_float;
    return extended ? "floating-point register 0 or 4 for an extended operand"
                    : "floating-point register 0, 2, 4 or 6";
  }

  [[nodiscard]] const std::string& name() const { return evaluator_->item().statement->operation; }
  void warn(std::size_t at, const std::string& message) const {
    reporter_->report(Severity::warning, evaluator_->item(), at, message);
  }

  Evaluator* evaluator_;
  const BaseRegisters* bases_;
  Architecture architecture_;
  Reporter* reporter_;
  const emu::Instruction* row_;
  Scanner in_;
  ObjectCode code_;
};

}  // namespace

ObjectCode encode_instruction(Evaluator& evaluator, const BaseRegisters& bases, Architecture architecture,
                              Reporter& reporter) {
  return Encoder{evaluator, bases, architecture, reporter}.encode();
}

BaseDisplacement encode_address(Scanner& in, Evaluator& evaluator, const BaseRegisters& bases) {
  return parse_storage(in, evaluator, bases, Inner::nothing).resolved;
}

}  // namespace s360::assembler
