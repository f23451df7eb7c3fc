// A container is refused, or else every program in it is refused or can be placed.
#include <cstdint>
#include <cstdlib>
#include <string>

#include "host/link/link.hpp"
#include "host/link/overlay.hpp"
#include "host/media/containers/container.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  using namespace s360::host;
  Libraries libraries;
  for (auto& file : open_container("input", std::string(data, data + size))) {
    for (const auto& member : file.data.members) {
      if (member.first_block > member.end_block || member.end_block > file.data.blocks.size()) std::abort();
    }
    libraries.add(std::make_shared<const DataSet>(std::move(file.data)));
  }
  for (const auto& name : libraries.names()) {
    const auto image = load_member(libraries, name, [](std::uint32_t) { return Image::load_origin; });
    if (image->segments.empty()) continue;
    s360::emu::Storage storage;
    storage.write(image->origin, image->bytes);
    for (const auto& section : image->sections) enter_overlay(*image, storage, section.address);
  }
  return 0;
} catch (const s360::Error&) {
  return 0;
}
