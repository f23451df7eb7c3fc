#include "tools/cli/source_view.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "asm/disassembly/disassembler.hpp"
#include "asm/input/cards.hpp"
#include "asm/text/text.hpp"

namespace s360::cli {
namespace {

bool was_modified(const host::Image& image, const emu::Cpu& cpu, const host::Image::Line& line) {
  const auto now = cpu.storage.read(line.address, line.statement->length);
  return !std::equal(now.begin(), now.end(), image.bytes.begin() + (line.address - image.origin));
}

}  // namespace

std::string short_position(const host::Image& image, host::Address address) {
  const auto* line = image.line_at(address);
  if (line == nullptr) return image.name_of(address);
  const std::string& path = line->file->name;
  return fmt::format("{}:{}", path.substr(path.rfind('/') + 1), line->statement->line);
}

std::string compact_statement(const host::Image& image, const emu::Cpu& cpu, host::Address address) {
  const auto* line = image.line_at(address);
  if (line == nullptr || line->address != address || !line->statement->instruction ||
      line->statement->compiled || was_modified(image, cpu, *line)) {
    return fmt::format("{:10}{}", "", assembler::disassemble(cpu.instruction_at(address)));
  }
  auto fields = assembler::split_card(utf8_to_latin1(line->statement->text));
  if (fields.label.starts_with('.')) fields.label.clear();
  // A macro's arithmetic means nothing to its user, and the numbers that it comes to do.
  if (line->statement->generated && fields.operands.find_first_of("*/") != std::string::npos)
    return fmt::format("+{:<8} {}", fields.label, assembler::disassemble(cpu.instruction_at(address)));
  return latin1_to_utf8(fmt::format("{}{:<8} {:<5} {}", line->statement->generated ? '+' : ' ', fields.label,
                                    fields.operation, fields.operands));
}

std::string_view card_of(const assembler::SourceFile& file, int line) {
  const auto index = static_cast<std::size_t>(line - 1);
  return index < file.lines.size() ? std::string_view{file.lines[index]} : std::string_view{};
}

}  // namespace s360::cli
