// Runs other programs: compilers, and ports that are whole programs.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace s360::host {

using Words = std::vector<std::string>;

// A new folder that is removed with its contents.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

struct HostCommand {
  Words words;
  std::filesystem::path input = "/dev/null";
  std::filesystem::path folder;  // to work in, if not this one
  Words variables;               // NAME=VALUE, added to the environment
  bool with_errors = false;      // standard error is taken with the output
  // With this, it is ended with all that it started once it has printed nothing for so long.
  std::optional<std::chrono::milliseconds> patience;
  const std::atomic<bool>* stop = nullptr;
};

struct Finished {
  enum class Cut : std::uint8_t { no, silent, too_long, stopped };
  static constexpr std::size_t most_output = std::size_t{256} << 20;

  std::string output;
  int status = 0;  // as waitpid gives it
  Cut cut = Cut::no;
};

// Nothing if it cannot be started.
std::optional<Finished> run_command(HostCommand command);

// Waits for a child's end, and returns its status.
int reap(int child);
// Such as "exited with status 3".
std::string how_it_ended(int status);

// The words of an environment variable, or else of `otherwise`.
Words words_of_variable(const char* name, const std::string& otherwise = "");
Words split_words(const std::string& text);
// As exec takes them. They point into `words`.
std::vector<char*> c_strings(Words& words);

}  // namespace s360::host
