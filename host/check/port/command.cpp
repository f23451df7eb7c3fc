#include "host/check/port/command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <iterator>
#include <sstream>

#include "s360/assembler.hpp"

namespace s360::host {
namespace {

// Returns 0 if it could not be started.
pid_t spawn(HostCommand& command, int output) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_addopen(&files, STDIN_FILENO, command.input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  if (command.with_errors) posix_spawn_file_actions_adddup2(&files, output, STDERR_FILENO);
  if (!command.folder.empty()) posix_spawn_file_actions_addchdir_np(&files, command.folder.c_str());
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (command.patience) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);

  const std::size_t added = command.variables.size();
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const std::string_view name{*variable, std::strcspn(*variable, "=") + 1};
    bool replaced = false;
    for (std::size_t n = 0; n < added; ++n) replaced |= command.variables[n].starts_with(name);
    if (!replaced) command.variables.emplace_back(*variable);
  }
  pid_t child = 0;
  const int error = posix_spawnp(&child, command.words[0].c_str(), &files, &attributes,
                                 c_strings(command.words).data(), c_strings(command.variables).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error == 0 ? child : 0;
}

bool has_ended(pid_t child) {
  siginfo_t ending{};
  return waitid(P_PID, child, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid != 0;
}

// Reads until the child has ended. Idle looks are counted, not timed, so that being suspended is no hang.
Finished::Cut collect(const HostCommand& command, pid_t child, int pipe, std::string& output) {
  std::array<char, 65536> buffer{};
  for (std::chrono::milliseconds idle{0}; !command.patience || idle < *command.patience;) {
    if (command.stop != nullptr && *command.stop) return Finished::Cut::stopped;
    if (output.size() > Finished::most_output) return Finished::Cut::too_long;
    const bool ended = has_ended(child);
    const std::chrono::milliseconds look{pipe < 0 ? 1 : 50};
    pollfd watched{pipe, POLLIN, 0};
    if (poll(&watched, 1, ended ? 0 : static_cast<int>(look.count())) <= 0) {
      if (ended) return Finished::Cut::no;
      idle += look;
    } else if (const ssize_t got = read(pipe, buffer.data(), buffer.size()); got > 0) {
      output.append(buffer.data(), static_cast<std::size_t>(got));
      idle = {};
    } else {
      pipe = -1;
    }
  }
  return Finished::Cut::silent;
}

}  // namespace

TemporaryFolder::TemporaryFolder() {
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error) / "s360-port-XXXXXX";
  if (error || mkdtemp(name.data()) == nullptr) throw Error("cannot make a temporary folder; see to TMPDIR");
  path_ = std::filesystem::absolute(name);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::optional<Finished> run_command(HostCommand command) {
  std::array<int, 2> pipe{};
  if (command.words.empty() || pipe2(pipe.data(), O_CLOEXEC) != 0) return std::nullopt;
  const pid_t child = spawn(command, pipe[1]);
  close(pipe[1]);
  std::optional<Finished> finished;
  if (child != 0) {
    finished.emplace();
    finished->cut = collect(command, child, pipe[0], finished->output);
    kill(command.patience ? -child : child, SIGKILL);
    finished->status = reap(child);
  }
  close(pipe[0]);
  return finished;
}

int reap(int child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

std::string how_it_ended(int status) {
  if (WIFEXITED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
  return fmt::format("was ended by signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

Words split_words(const std::string& text) {
  std::istringstream stream{text};
  return {std::istream_iterator<std::string>{stream}, {}};
}

Words words_of_variable(const char* name, const std::string& otherwise) {
  const char* value = std::getenv(name);
  const Words words = split_words(value != nullptr ? value : "");
  return words.empty() ? split_words(otherwise) : words;
}

std::vector<char*> c_strings(Words& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (auto& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace s360::host
