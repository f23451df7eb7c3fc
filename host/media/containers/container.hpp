// Old media as they come: AWS and HET tapes, XMI transmission files, unloads and IEBUPDTE streams.
//
// A path may go on into its file: `:NAME` or `:3` chooses a data set, `(NAME)` a member, and `()` all the
// members of a stream. Each step opens what the one before chose, as in `tape.aws:SOURCE(INNER)(MEMBER)`.
// Everything here throws Error, with the path, the block and the cause.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/media/data_set.hpp"

namespace s360::host {

struct Contained {
  DataSet data;            // its name is empty if it came with none
  std::size_t number = 1;  // its place in the container
  std::string form;        // what it was unpacked from, such as "IEBCOPY"; empty if from nothing
};

// The host file that a path leads into, or the path itself.
std::string container_file(const std::string& path);

// The one data set or member that a path names. None for a folder or an ordinary file, which a stream is too.
std::optional<DataSet> read_contained(const std::string& path);

// All that a path holds, with streams opened as libraries.
std::vector<Contained> open_container(const std::string& path);
// The same for a file that is in memory. `name` is for messages.
std::vector<Contained> open_container(const std::string& name, std::string content);
bool is_container(std::string_view content);

}  // namespace s360::host
