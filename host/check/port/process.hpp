// Calls a port in a process of its own, where a crash or a hang can be pinned on the call that caused it.
#pragma once

#include <sys/types.h>

#include <atomic>
#include <optional>

#include "host/check/port/library.hpp"
#include "host/sweep/block.hpp"
#include "host/sweep/schedule.hpp"

namespace s360::host {

struct PortFailure {
  CheckResult::Verdict verdict;
  std::string reason;
};

class PortProcess {
 public:
  // Throws Error if the port cannot be loaded.
  PortProcess(const PortLibrary& library, const Plan& plan, const CheckOptions& options);
  PortProcess(const PortProcess&) = delete;
  PortProcess& operator=(const PortProcess&) = delete;
  ~PortProcess();

  // Makes the block's calls. If one fails or the check is cancelled, it cuts the block short there.
  std::optional<PortFailure> run(Block& block, const Cancelled& cancelled);

  // A call's record as the port left it, with numbers in the host's formats.
  [[nodiscard]] const std::uint8_t* output(std::size_t n) const {
    return records() + (n * plan_.record_size());
  }

 private:
  struct alignas(64) Progress {
    std::atomic<std::size_t> calls_done;
  };
  enum class Wait : std::uint8_t { answered, died, hung, cancelled };

  [[nodiscard]] Progress& progress() const { return *static_cast<Progress*>(shared_); }
  [[nodiscard]] std::uint8_t* records() const {
    return static_cast<std::uint8_t*>(shared_) + sizeof(Progress);
  }

  [[noreturn]] void serve(const PortLibrary& library) const;
  void call_each(PortLibrary::Function function, std::size_t count) const;
  Wait wait(const Cancelled& cancelled, std::string& answer);
  int stop();
  void release();

  const Plan& plan_;
  const CheckOptions& options_;
  std::size_t shared_size_;
  void* shared_ = nullptr;
  int socket_ = -1;
  pid_t child_ = 0;
};

}  // namespace s360::host
