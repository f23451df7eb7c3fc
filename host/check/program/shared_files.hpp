// The files of a run, as a port is to find them and as the original left them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/link/image.hpp"
#include "host/media/host_files.hpp"

namespace s360::host {

struct SharedFile {
  std::string name;                   // the DD name
  std::string path;                   // of a folder or a stream, which is not copied; else empty
  std::optional<std::string> before;  // nothing, if the original began by writing it
  bool written = false;
  std::string after;
  bool text = true;
};

// The data that came after the source, or as its SYSIN.
std::string in_stream_cards(const Image& image);

std::vector<SharedFile> shared_files(const HostFiles& files, const Image& image);

}  // namespace s360::host
