#include "asm/generation/generator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "asm/generation/module_builder.hpp"
#include "asm/operands/fields.hpp"
#include "asm/text/spelling.hpp"
#include "asm/text/text.hpp"

namespace s360::assembler {
namespace {

using Nominal = ConstantOperand::Nominal;

bool changes_bases(Directive directive) {
  return directive == Directive::using_ || directive == Directive::drop || directive == Directive::pop;
}

class Generator {
 public:
  Generator(Unit& unit, const std::vector<SourceFile>& files, Architecture architecture, Reporter& reporter,
            ListedCode* listed)
      : unit_(&unit),
        architecture_(architecture),
        reporter_(&reporter),
        listed_(listed),
        module_(unit, files),
        bases_(reporter) {}

  Module run() {
    if (listed_ != nullptr) listed_->items.resize(unit_->items.size());
    for (const auto& item : unit_->items) {
      if (item.failed) continue;
      CodeBase base;
      reporter_->attempt(item, [&] {
        auto code = assemble(item);
        base = code.base;
        // It shows only where an ORG has come back over other text.
        if (item.padding != 0 && item.operation.directive != Directive::ds &&
            item.operation.directive != Directive::ltorg)
          module_.store(item.section, item.offset - item.padding, Bytes(item.padding, unit_->system->fill));
        module_.store(item.section, item.offset, code.bytes);
        if (listed_ != nullptr) listed_->items[static_cast<std::size_t>(item.number - 1)] = std::move(code);
      });
      module_.add_statement(item, base);
      if (changes_bases(item.operation.directive)) module_.set_dummy_bases(bases_.dummy_bases(*unit_));
    }
    for (const auto& pool : unit_->pools) assemble_pool(pool);
    return module_.finish();
  }

 private:
  // Where a run of constants goes.
  struct Target {
    int section;
    std::uint32_t offset;
    bool literal;  // then * is the address of the instruction that uses it
    Bytes bytes;
  };

  ObjectCode assemble(const Item& item) {
    using enum Directive;
    Evaluator evaluator{*unit_, item, Evaluator::Mode::final};
    switch (item.operation.directive) {
      case instruction: return encode_instruction(evaluator, bases_, architecture_, *reporter_);
      case dc: return {constants(evaluator)};
      case ccw: return {channel_command(evaluator)};
      case cnop: return {no_operations(item.length)};
      case using_: return showing(bases_.use(evaluator));
      case equ: return equated_value(evaluator);
      case ds:
        evaluator.set_location(item.offset - item.padding);
        parse_constants(item.statement->operands, evaluator);
        break;
      case cxd: module_.relocate_pseudo_register(item.section, item.offset, 4, std::nullopt); break;
      case drop: bases_.drop(evaluator); break;
      case push:
      case pop: push_or_pop(item); break;
      case print: check_print_options(item); break;
      case entry: entries(evaluator); break;
      case end: start_address(evaluator); break;
      default: break;
    }
    return {};
  }

  [[nodiscard]] ObjectCode showing(const Value& value) const {
    return {{}, {std::nullopt, static_cast<std::uint32_t>(unit_->address(value))}};
  }

  ObjectCode equated_value(Evaluator& evaluator) const {
    Scanner in{evaluator.item().statement->operands};
    return showing(evaluator.expression(in).value);
  }

  static Bytes no_operations(std::uint32_t length) {
    Bytes bytes(length);
    for (std::size_t at = 0; at < length; at += 2) bytes[at] = 0x07;
    return bytes;
  }

  void check_print_options(const Item& item) const {
    const std::vector<std::string> known{"ON",     "OFF",     "GEN",     "NOGEN",   "DATA",
                                         "NODATA", "MCALL",   "NOMCALL", "MSOURCE", "NOMSOURCE",
                                         "UHEAD",  "NOUHEAD", "NOPRINT", ""};
    for (const auto option : split_operands(item.statement->operands)) {
      if (std::find(known.begin(), known.end(), upper(option)) != known.end()) continue;
      reporter_->report(Severity::warning, item, 0,
                        fmt::format("PRINT has no option {}{}", option, did_you_mean(option, known)));
    }
  }

  void push_or_pop(const Item& item) {
    for (const auto operand : split_operands(item.statement->operands)) {
      if (upper(operand) != "USING") continue;
      item.operation.directive == Directive::push ? bases_.push(*unit_) : bases_.pop();
    }
  }

  Bytes constants(Evaluator& evaluator) {
    const auto& item = evaluator.item();
    Target target{item.section, item.offset, false, Bytes(item.length)};
    unit_->budget->step(item.length);
    evaluator.set_location(item.offset - item.padding);
    auto bit = std::uint64_t{8} * item.offset;
    for (const auto& constant : parse_constants(item.statement->operands, evaluator)) {
      if (!constant.has_values && constant.duplication != 0)
        throw Problem("DC needs a value; DS reserves storage without one", constant.nominals.front().at);
      if (constant.at == 0 ? item.padding != 0 : constant.start_after(bit) >= bit + 8)
        check_duplication(item, constant);
      const auto gap = static_cast<std::ptrdiff_t>(((bit + 7) / 8) - item.offset);
      const auto gap_length = (constant.start_after(bit) - bit) / 8;
      if (gap_length != 0) std::fill_n(target.bytes.begin() + gap, gap_length, unit_->system->fill);
      bit = constant.start_after(bit);
      fill(target, bit - (std::uint64_t{8} * item.offset), constant, evaluator);
      bit += constant.bits();
    }
    return std::move(target.bytes);
  }

  void check_duplication(const Item& item, const ConstantOperand& aligned) const {
    const auto text = std::string_view{item.statement->operands}.substr(aligned.at);
    if (!text.starts_with('(') || !mentions_location(text.substr(0, find_outside(text, ")", 1)))) return;
    reporter_->report(
        Severity::warning, item, aligned.at,
        "* is taken before this constant is aligned, and Assembler XF may differ; align it first");
  }

  void assemble_pool(const LiteralPool& pool) {
    for (const auto& literal : pool.literals) {
      const auto& user = *literal.user;
      if (user.failed) continue;
      reporter_->attempt(user, [&] {
        Evaluator evaluator{*unit_, user, Evaluator::Mode::final};
        Scanner in{user.statement->operands, literal.at + 1};
        Target target{pool.section, literal.offset, true, Bytes(literal.length)};
        const auto constant = parse_constant(in, evaluator);
        evaluator.enter_literal();
        fill(target, 0, constant, evaluator);
        module_.store(pool.section, literal.offset, target.bytes);
        if (listed_ != nullptr) listed_->literals[&literal] = std::move(target.bytes);
      });
      module_.add_literal(pool.section, literal);
    }
  }

  void fill(Target& target, std::uint64_t bit, const ConstantOperand& constant, Evaluator& evaluator) {
    std::vector<std::optional<Value>> values(constant.nominals.size());
    bool warned = false;
    fill_constant(target.bytes, bit, constant, [&](const Nominal& nominal, std::uint32_t offset) {
      if (!target.literal) evaluator.set_location(target.offset + offset);
      auto& known = values[static_cast<std::size_t>(&nominal - constant.nominals.data())];
      const auto value =
          known ? *known : address_constant(constant, nominal, evaluator, module_.has_text(target.section));
      // Only * makes one copy differ from the next.
      if (!known && !mentions_location(nominal.text)) known = value;
      if (constant.type == 'Q') {
        module_.relocate_pseudo_register(target.section, target.offset + offset, nominal.bits / 8,
                                         value.section());
        return Bytes(nominal.bits / 8);
      }
      module_.relocate(target.section, target.offset + offset, nominal.bits / 8, value, constant.type == 'V');
      const std::int64_t number = unit_->address(value);
      if (!value.absolute() || fits_address_field(number, nominal.bits))
        return address_field(number, nominal.bits, nominal.at);
      if (!std::exchange(warned, true)) {
        reporter_->report(Severity::warning, evaluator.item(), nominal.at,
                          fmt::format("the value {} does not fit in {} bits, and is cut on the left", number,
                                      nominal.bits));
      }
      return big_endian(static_cast<std::uint64_t>(number), (nominal.bits + 7) / 8);
    });
  }

  Value address_constant(const ConstantOperand& constant, const Nominal& nominal, Evaluator& evaluator,
                         bool has_text) {
    unit_->budget->step(nominal.text.size());
    const auto& item = evaluator.item();
    Scanner in{std::string_view{item.statement->operands}.substr(0, nominal.at + nominal.text.size()),
               nominal.at};
    Value value;
    switch (constant.type) {
      case 'V':
        // What is only a layout needs no external.
        if (const auto name = in.name(); has_text) value = module_.external(name, item);
        break;
      case 'S': value.number = encode_address(in, evaluator, bases_).halfword(); break;
      case 'Q': value = dummy_section(evaluator.expression(in)); break;
      default: value = evaluator.expression(in).value;
    }
    in.expect_end();
    if (!value.absolute() && (constant.bit_length || nominal.bits > 32)) {
      throw Problem("an address that is to be relocated needs 1 to 4 whole bytes", nominal.at);
    }

    return value;
  }

  // Q(NAME) is the offset of a dummy section in a work area that the linker lays out; CXD is its length.
  Value dummy_section(const Expression& name) const {
    if (!unit_->in_dummy_section(name.value) || name.value.number != 0 ||
        unit_->section(name.value.section()).name.empty())
      throw Problem("a Q-type constant needs the name of a DXD or a DSECT", name.at);
    return name.value;
  }

  // CCW command,address,flags,count
  Bytes channel_command(Evaluator& evaluator) {
    const auto& item = evaluator.item();
    Scanner in{item.statement->operands};
    const auto field = [&](std::string_view what, std::int32_t most) {
      const auto value = evaluator.expression(in);
      const bool is_complement = value.value.absolute() && value.value.number < 0;
      return static_cast<std::uint64_t>(is_complement ? value.value.number & most
                                                      : evaluator.in_range(value, what, 0, most));
    };
    auto word = field("the command code", 255) << 56;
    in.expect(',');
    const auto address = evaluator.expression(in);
    in.expect(',');
    word |= field("the flag byte", 255) << 24;
    in.expect(',');
    word |= field("the count", 65535);
    in.expect_end();
    auto bytes = big_endian(word, 8);
    std::copy_n(address_field(unit_->address(address.value), 24, address.at).begin(), 3, bytes.begin() + 1);
    module_.relocate(item.section, item.offset + 1, 3, address.value, false);
    return bytes;
  }

  void entries(Evaluator& evaluator) {
    Scanner in{evaluator.item().statement->operands};
    for (bool more = true; more; more = in.take(',')) {
      Scanner operand{in};
      const auto name = in.name();
      module_.add_entry(name, evaluator.expression(operand));
    }
    in.expect_end();
  }

  // END [address]. A second operand names the translator.
  void start_address(Evaluator& evaluator) {
    Scanner in{evaluator.item().statement->operands};
    if (in.done() || in.peek() == ',') return;
    const auto address = evaluator.expression(in);
    if (address.value.relocatable() && unit_->section(address.value.section()).is_external()) {
      if (address.value.number != 0)
        throw Problem("a start address in another module must be a name alone", address.at);
      return module_.set_start(unit_->section(address.value.section()).name);
    }
    module_.set_start(address);
  }

  Unit* unit_;
  Architecture architecture_;
  Reporter* reporter_;
  ListedCode* listed_;
  ModuleBuilder module_;
  BaseRegisters bases_;
};

}  // namespace

Module generate(Unit& unit, const std::vector<SourceFile>& files, Architecture architecture,
                Reporter& reporter, ListedCode* listed) {
  return Generator{unit, files, architecture, reporter, listed}.run();
}

}  // namespace s360::assembler
