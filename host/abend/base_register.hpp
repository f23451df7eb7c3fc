// Whether a program failed because a base register no longer held what its USING promised, and since when.
// Nothing is recorded while it runs: the path is retraced from the last branches.
#pragma once

#include <optional>

#include "emu/cpu.hpp"
#include "host/link/image.hpp"

namespace s360::host {

struct LostBase {
  int number = 0;
  Address expected = 0;
  Address found = 0;
  const Image::Line* user = nullptr;    // which trusted it
  const Image::Line* writer = nullptr;  // null if none was found
  bool certain = true;                  // not if the writer is older than the branches that are kept
};

std::optional<LostBase> find_lost_base(const Image& image, const emu::Cpu& cpu, Address failed_at);

}  // namespace s360::host
