// Carries out ASSIST's instructions. The CPU does not know them, so they arrive as operation exceptions.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "host/supervisor/assist/carriage.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {

class Assist {
 public:
  explicit Assist(Task& task);

  // False if the instruction at `address` is not one of them.
  bool execute(Address address);
  void print_lines(std::string_view text);
  void limit_lines(std::uint64_t most) { most_lines_ = most; }

 private:
  struct OpenFile {
    std::unique_ptr<Drive> drive;
    bool writes = false;
  };

  void print(Address area, std::uint32_t length);
  void punch(Address area, std::uint32_t length);
  void read(Address area, std::uint32_t length);
  void dump(bool registers, Address area, std::uint32_t length);
  // XGET and XPUT. Gives the condition code.
  std::uint8_t transfer(bool writes, Address area, std::uint32_t length);
  std::unique_ptr<Drive> open(const std::string& name, bool writes, std::uint32_t length);
  [[nodiscard]] const std::string* absent_data_set(const std::string& name) const;
  Drive& writer(const std::string& usual, const std::string& other, std::uint32_t width);

  Task& task_;
  emu::Cpu& cpu_;
  const assembler::SystemRules& system_;
  Files& files_;
  AssistPrinter lines_;
  std::map<std::string, OpenFile> open_;
  std::uint64_t dumps_ = 0;
  std::uint64_t printed_ = 0;
  std::uint64_t most_lines_ = UINT64_MAX;
  bool has_read_ = false;
  bool cards_ended_ = false;
  bool warned_of_long_line_ = false;
};

}  // namespace s360::host
