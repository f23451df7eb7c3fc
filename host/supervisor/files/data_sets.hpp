// Where a DD name leads: to a file that was lent, to cards that came with the source, or to the card reader
// or the printer.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "host/link/image.hpp"
#include "host/media/devices.hpp"

namespace s360::host {

class Input {
 public:
  // With no file, it reads cards.
  Input(const Devices& devices, const File* file) : devices_(&devices), file_(file) {}

  [[nodiscard]] bool binary() const { return file_ != nullptr && file_->kind == File::Kind::binary; }
  // In EBCDIC, without its line end. A binary file holds cards, and so does text with no line ends if the
  // reader has `room` for no more than a card.
  std::optional<Bytes> line(std::size_t room);
  // Fewer at the end of the file.
  Bytes bytes(std::size_t count);

 private:
  std::optional<Bytes> next_line();

  const Devices* devices_;
  const File* file_;
  std::size_t position_ = 0;
  bool begun_ = false;
  std::deque<Bytes> read_ahead_;
};

class Output {
 public:
  // With no file, it prints.
  Output(const Devices& devices, File* file) : devices_(&devices), file_(file) {}

  [[nodiscard]] bool printer() const { return file_ == nullptr; }
  [[nodiscard]] bool discards() const { return printer() && !devices_->print; }
  [[nodiscard]] bool binary() const { return file_ != nullptr && file_->kind == File::Kind::binary; }
  void write(std::string_view text) const;

 private:
  const Devices* devices_;
  File* file_;
};

class DataSets {
 public:
  DataSets(const Image& image, const Devices& devices);

  // None if nothing has that name, unless the name is SYSIN; or if what was written there was printed.
  std::optional<Input> input(const std::string& name);
  // SYSIN or FT05F001, or else the only data that came with the source.
  Input cards();
  // The printer, if no file has that name.
  Output output(const std::string& name, Access access = Access::write);
  void warn(std::string_view message) const;

 private:
  [[nodiscard]] File* lent(const std::string& name, Access access) const;

  const Devices* devices_;
  std::map<std::string, File> in_stream_;
  std::set<std::string> printed_;  // the names that were written with no file
};

}  // namespace s360::host
