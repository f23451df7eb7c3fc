// What one instruction changed, in hex and in decimal.
#pragma once

#include <string>
#include <vector>

#include "host/explain/pending.hpp"
#include "host/link/image.hpp"

namespace s360::host {

struct Effect {
  std::string place;  // a register, a label or an address
  std::string hex;
  std::string value;  // empty if the bytes have no other reading
};

// `cpu` has run the instruction since `before`, and `stored` lists the doublewords that it stored into.
std::vector<Effect> effects_of(const Pending& instruction, const emu::Registers& before, const emu::Cpu& cpu,
                               std::span<const emu::Storage::Change> stored, const Image& image);

// Such as "R3=0000000A (10)  CC=2".
std::string to_string(const std::vector<Effect>& effects);

}  // namespace s360::host
