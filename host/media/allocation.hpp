// What a step's DD names stand for. All of it is in memory, and whoever lends it decides what to keep.
//
//     auto deck = share(File::of(DataSet{}));
//     auto dd = std::make_shared<Allocations>();
//     (*dd)["SYSIN"] = {{{share({File::Kind::text, source})}}};
//     (*dd)["SYSPRINT"] = {{{share({File::Kind::standard})}}};
//     (*dd)["SYSLIN"] = {{{deck}}, parse_layout("FB,80,800")};
//     (*dd)["SYSPUNCH"] = {};  // DUMMY
//     devices.allocations = dd;
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "host/media/data_set.hpp"

namespace s360::host {

// To `inspect` is to read what is there, if anything is.
enum class Access : std::uint8_t { read, write, extend, update, inspect };

// A data set that steps and DD names can share. Text and bytes have no layout until a DCB gives them one, so
// they stay in `content` until something needs their blocks.
struct File {
  static constexpr std::size_t size_limit = 512 << 20;
  enum class Kind : std::uint8_t {
    text,      // a line of UTF-8 for each record
    binary,    // the records' bytes
    standard,  // the card reader or the printer: SYSOUT
    blocks     // nothing but `data`: a temporary data set, or one from a tape
  };

  static File of(DataSet data_set) { return {.kind = Kind::blocks, .data = std::move(data_set)}; }
  [[nodiscard]] bool in_blocks() const { return kind == Kind::blocks || cut; }

  Kind kind = Kind::text;
  std::string content;
  bool written = false;
  DataSet data;      // its name and layout are the label, whatever the kind
  bool cut = false;  // `data.blocks` have taken the place of `content`
  // At each OPEN, so that a file is read only if it is needed. It may throw Error.
  std::function<void(File&, Access)> before_open;
  // Members that are not yet in `data`, each with the way to read it as text or bytes.
  std::map<std::string, std::function<File()>> unread_members;
  std::set<std::string> changed_members;  // added, replaced or deleted
};

inline std::shared_ptr<File> share(File file) { return std::make_shared<File>(std::move(file)); }

// A DD statement, with those that are concatenated to it.
struct Allocation {
  struct Part {
    std::shared_ptr<File> file;
    std::string member;
  };

  std::vector<Part> parts;  // none for DUMMY
  RecordLayout dcb;         // DCB=
  bool extend = false;      // DISP=MOD
  std::uint8_t keylen = 0;  // DCB=KEYLEN=
  std::uint8_t bufno = 0;   // DCB=BUFNO=
  std::uint16_t dsorg = 0;  // DCB=DSORG=, as in a DCB
  bool input_only = false;  // what is written by its name is printed
};

using Allocations = std::map<std::string, Allocation>;  // by DD name

}  // namespace s360::host
