// What most tests need: a scratch folder, a way to run programs, and the 1972 decks if they are at hand.
#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace s360::test {

namespace fs = std::filesystem;

// A new folder that is removed with its contents.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const fs::path& folder() const { return folder_; }
  [[nodiscard]] std::string path(std::string_view name) const { return folder_ / name; }
  // Returns the file's path.
  std::string write(std::string_view name, std::string_view content) const;
  [[nodiscard]] std::string read(std::string_view name) const;

 private:
  fs::path folder_;
};

struct Ran {
  int status = 0;  // 128 plus the number of a signal that ended it
  std::string out;
  std::string err;
  std::chrono::nanoseconds elapsed{};  // from its start to its end, without the files that catch its output
};

// The words go to the program as they are, with no shell. It runs in `folder`, if one is given.
Ran run(const std::vector<std::string>& words, std::string_view input = "", const fs::path& folder = {});
// The s360 program of this build, with S360_LISTING unset.
Ran run_s360(std::vector<std::string> words, std::string_view input = "", const fs::path& folder = {});

std::string s360_program();
fs::path source_folder();

// The folder that S360_LISTING names, or an empty path.
fs::path listing_folder();
inline constexpr std::string_view no_decks =
    "needs the 1972 decks: set S360_LISTING, or put them in asm/nasa-1972/";

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace s360::test

#define SKIP_WITHOUT_DECKS() \
  if (::s360::test::listing_folder().empty()) GTEST_SKIP() << ::s360::test::no_decks

#define EXPECT_CONTAINS(text, part) EXPECT_PRED2(::s360::test::contains, text, part)
