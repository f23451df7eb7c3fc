// s360 unload: lists what a container holds, or writes it out.
#include <fmt/core.h>

#include <string>
#include <vector>

#include "asm/text/text.hpp"
#include "host/link/extraction.hpp"
#include "host/media/forms.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"

namespace s360::cli {
namespace {

struct UnloadOptions {
  std::string file;
  std::string folder;
  bool json = false;
};

std::size_t size_of(const host::DataSet& data, const host::Member* member = nullptr) {
  std::size_t size = 0;
  for (const auto& block : host::blocks_of(data, member)) size += block.size();
  return size;
}

void list_contents(const std::vector<host::Contained>& contents) {
  for (const auto& [data, number, form] : contents) {
    fmt::print("{:<3} {:18} {},{},{}  {} blocks, {} bytes", number,
               data.name.empty() ? "(unnamed)" : data.name, host::recfm_letters(data.layout.recfm),
               data.layout.lrecl, data.layout.blksize, data.blocks.size(), size_of(data));
    if (data.partitioned) fmt::print(", {} members", data.members.size());
    fmt::print("{}\n", form.empty() ? "" : " (" + form + ")");
    for (const auto& member : data.members)
      fmt::print("      {:8} {:9}{}\n", member.name, size_of(data, &member), member.alias ? "  alias" : "");
  }
}

Json contents_json(const std::vector<host::Contained>& contents) {
  Json list = Json::array();
  for (const auto& [data, number, form] : contents) {
    Json members = Json::array();
    for (const auto& member : data.members)
      members.push_back({{"name", member.name}, {"bytes", size_of(data, &member)}, {"alias", member.alias}});
    list.push_back({{"number", number},
                    {"name", data.name},
                    {"form", form},
                    {"recfm", host::recfm_letters(data.layout.recfm)},
                    {"lrecl", data.layout.lrecl},
                    {"blksize", data.layout.blksize},
                    {"blocks", data.blocks.size()},
                    {"bytes", size_of(data)},
                    {"members", data.partitioned ? members : Json()}});
  }
  return list;
}

Status run_unload(const UnloadOptions& options) {
  const auto contents = host::open_container(options.file);
  std::vector<std::string> written;
  if (!options.folder.empty()) {
    for (const auto& path : host::extract(contents, options.folder)) written.push_back(path.string());
  }
  if (options.json) {
    print_json({{"data_sets", contents_json(contents)}, {"written", written}});
  } else if (options.folder.empty()) {
    list_contents(contents);
  } else {
    fmt::print("{} written below {}\n", quantity(written.size(), "file"), options.folder);
  }
  return Status::success;
}

}  // namespace

void add_unload(Command& s360) {
  Command& command =
      s360.subcommand("unload", "List or write out a tape, a transmission file or an unloaded library");
  auto& options = command.keep<UnloadOptions>();
  command.positional("FILE", options.file, "The container, or FILE:DATASET or FILE(MEMBER) within it");
  command.option({"--into", "DIR", "Write the data sets and members as files below this folder"},
                 options.folder);
  command.json_flag(options.json);
  command.example("s360 unload compilers.aws");
  command.example("s360 unload xplxpl.het:XPL.SOURCE --into xpl");
  command.action([&] { return run_unload(options); });
}

}  // namespace s360::cli
