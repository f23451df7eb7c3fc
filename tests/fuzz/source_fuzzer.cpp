// Any text gives modules or diagnostics, and what assembles can be disassembled into source that does too.
#include <cstdint>
#include <cstdlib>

#include "asm/disassembly/reconstruction.hpp"
#include "asm/object/module.hpp"
#include "asm/text/text.hpp"

namespace {

using namespace s360;

void check_round_trip(const assembler::Module& module) {
  std::size_t size = 0;
  for (const auto& section : module.sections) size += section.text.size();
  if (size > 4096) return;
  std::string source;
  for (const auto& line : assembler::reconstruct(module, Architecture::s370)) source += line.card() + "\n";
  const auto again = assembler::translate(source, "again", {});
  if (again.failed() || again.modules.front().sections.size() != module.sections.size()) std::abort();
  for (std::size_t index = 0; index < module.sections.size(); ++index) {
    if (again.modules.front().sections[index].text != module.sections[index].text) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string source(data, data + size);
  // A loop that ACTR permits runs to the step limit, which takes minutes under the sanitizers.
  if (upper(source).find("ACTR") != std::string::npos) return 0;
  const auto output =
      assembler::translate(source, "fuzz", {.system = System::by_job}, assembler::Listing::yes);
  for (const auto& diagnostic : output.diagnostics) to_string(diagnostic);
  if (output.failed() || output.files.front().lines.empty()) return 0;
  for (const auto& module : output.modules) check_round_trip(module);
  return 0;
}
