// ASSIST's pseudo-instructions. They keep their own opcodes and lengths, which the CPU does not know, so
// they arrive here as operation exceptions.
#pragma once

#include <cstdint>
#include <string>

#include "emu/cpu.hpp"
#include "host/supervisor/files/carriage.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {

class Assist {
 public:
  explicit Assist(Task& task) : files_(task.state<Files>()), lines_(task.devices.carriage) {}

  // False if the instruction at `address` is not one of them.
  bool execute(emu::Cpu& cpu, Address address);

 private:
  void print(const emu::Cpu& cpu, Record record);
  void read(emu::Cpu& cpu, Address area, std::uint32_t length);
  void dump(const emu::Cpu& cpu, const std::string& text);
  Drive& printer();

  Files& files_;
  AssistPrinter lines_;
  std::uint64_t dumps_ = 0;
  bool warned_of_long_line_ = false;
};

}  // namespace s360::host
