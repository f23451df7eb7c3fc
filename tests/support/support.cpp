#include "tests/support/support.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include "asm/text/files.hpp"

namespace s360::test {

Scratch::Scratch() {
  std::string name = fs::temp_directory_path() / "s360-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  folder_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

std::string Scratch::write(std::string_view name, std::string_view content) const {
  fs::create_directories((folder_ / name).parent_path());
  write_file(folder_ / name, content);
  return path(name);
}

std::string Scratch::read(std::string_view name) const { return read_file(folder_ / name, UINT64_MAX); }

Ran run(const std::vector<std::string>& words, std::string_view input, const fs::path& folder) {
  const Scratch streams;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, streams.write("in", input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, streams.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, streams.write("err", "").c_str(), O_WRONLY, 0);
  if (!folder.empty()) posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());

  std::vector<std::string> copies = words;
  std::vector<char*> argv;
  argv.reserve(copies.size() + 1);
  for (auto& word : copies) argv.push_back(word.data());
  argv.push_back(nullptr);
  pid_t child = 0;
  const auto start = std::chrono::steady_clock::now();
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot start " + words[0]);

  int status = 0;
  waitpid(child, &status, 0);
  const auto elapsed = std::chrono::steady_clock::now() - start;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), streams.read("out"),
          streams.read("err"), elapsed};
}

Ran run_s360(std::vector<std::string> words, std::string_view input, const fs::path& folder) {
  words.insert(words.begin(), {"env", "-u", "S360_LISTING", s360_program()});
  return run(words, input, folder);
}

std::string s360_program() { return S360_PROGRAM; }
fs::path source_folder() { return S360_SOURCE_DIR; }

fs::path listing_folder() {
  const char* folder = std::getenv("S360_LISTING");
  return folder == nullptr ? "" : folder;
}

}  // namespace s360::test
