// A deck is refused, or else gives modules that can be disassembled, punched again and linked.
#include <cstdint>
#include <cstdlib>

#include "asm/disassembly/reconstruction.hpp"
#include "asm/object/deck.hpp"
#include "host/link/link.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace s360;
  const std::string deck(data, data + size);
  const auto modules = assembler::read_object_deck(deck);
  for (const auto& module : modules) {
    for (const auto& section : module.sections) {
      if (section.text.size() > 65536) return 0;
    }
    assembler::reconstruct(module, Architecture::s370);
  }
  if (assembler::translate(assembler::write_object_deck(modules), "again", {}).modules.size() !=
      modules.size())
    std::abort();
  host::link_image({assemble(deck)});
  return 0;
} catch (const s360::Error&) {
  return 0;
}
