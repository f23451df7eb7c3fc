#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <deque>
#include <tuple>

#include "host/check/port/guard.hpp"
#include "host/check/port/servers.hpp"

namespace s360::host {
namespace {

using Kind = PortArgument::Kind;
// Pointers and then lengths, which Linux's calling conventions pass alike.
using CallWords = std::array<std::uintptr_t, 2 * Signature::most_arguments>;

// The caller removes the arguments, so a function ignores those beyond its own.
template <class Result, class... Word>
__attribute__((no_sanitize("undefined"))) Result invoke(PortLibrary::Function function, Word... words) {
  return reinterpret_cast<Result (*)(Word...)>(function)(words...);
}

template <class Result>
void call(PortLibrary::Function function, const CallWords& words, std::uint8_t* result) {
  const auto with = [&](auto... each) { return invoke<Result>(function, each...); };
  if constexpr (std::is_void_v<Result>) {
    std::apply(with, words);
  } else {
    const Result value = std::apply(with, words);
    std::memcpy(result, &value, sizeof value);
  }
}

auto caller_for(const std::optional<PortField>& result) {
  switch (result ? result->code : ' ') {
    case 'd': return call<double>;
    case 'f': return call<float>;
    case 'Q': return call<std::uint64_t>;
    case 'I':
    case 'i': return call<std::int32_t>;
    case 'h': return call<std::int16_t>;
    default: return call<void>;
  }
}

class NativeServer {
 public:
  NativeServer(const Signature& signature, const Exchange& exchange)
      : signature_(signature), exchange_(exchange) {}

  void load(const PortLibrary& library, const std::vector<std::size_t>& lengths);
  void serve() const;
  [[noreturn]] void give_up(std::string_view reason) const {
    tell(reason);
    _exit(0);
  }

 private:
  struct Held {
    explicit Held(const PortArgument& of)
        : argument(of), size(of.kind == Kind::data ? of.size : sizeof(void*)), storage(size) {}
    const PortArgument& argument;
    std::size_t size;
    GuardedStorage storage;
    std::uintptr_t address = 0;  // what an address argument holds
  };

  void tell(std::string_view text) const { send(exchange_.socket, text.data(), text.size(), MSG_NOSIGNAL); }
  void call_once(std::uint8_t* record, bool thorough) const;
  [[noreturn]] void report_store(const Held& held, std::ptrdiff_t distance) const;
  static void on_fault(int signal, siginfo_t* fault, void* context);
  static void missing_callback() { serving->give_up(serving->lacks_); }

  static inline const NativeServer* serving = nullptr;  // for the two above

  const Signature& signature_;
  const Exchange& exchange_;
  PortLibrary::Function function_ = nullptr;
  std::deque<Held> held_;
  CallWords words_{};
  std::string lacks_;
};

void NativeServer::load(const PortLibrary& library, const std::vector<std::size_t>& lengths) {
  serving = this;
  struct sigaction action {};
  action.sa_sigaction = on_fault;
  action.sa_flags = static_cast<int>(SA_SIGINFO | SA_RESETHAND);
  sigaction(SIGSEGV, &action, nullptr);

  const auto& arguments = signature_.arguments;
  Words routines;
  for (const auto& argument : arguments) {
    if (argument.kind == Kind::callback) routines.push_back(argument.routine);
  }
  const PortLibrary::Loaded loaded = library.load(routines);
  function_ = loaded.function;
  auto callback = loaded.callbacks.begin();
  for (std::size_t n = 0; n < arguments.size(); ++n) {
    if (arguments[n].kind == Kind::same_storage) {
      words_[n] = words_[*arguments[n].target];
    } else if (arguments[n].kind != Kind::callback) {
      words_[n] = reinterpret_cast<std::uintptr_t>(held_.emplace_back(arguments[n]).storage.data());
    } else if (const PortLibrary::Function found = *callback++) {
      words_[n] = reinterpret_cast<std::uintptr_t>(found);
    } else {
      words_[n] = reinterpret_cast<std::uintptr_t>(&missing_callback);
      lacks_ += fmt::format("The port calls {}, and has no function {} to stand for it.\n", arguments[n].name,
                            arguments[n].routine);
    }
  }
  for (auto& held : held_) {
    if (held.argument.target) held.address = words_[*held.argument.target] + held.argument.displacement;
  }
  std::copy(lengths.begin(), lengths.end(), words_.begin() + static_cast<std::ptrdiff_t>(arguments.size()));

  std::string answer{Exchange::done};
  for (const auto& note : loaded.notes) answer += note + '\n';
  tell(answer);
}

void NativeServer::serve() const {
  for (Exchange::Request request{}; recv(exchange_.socket, &request, sizeof request, 0) > 0;) {
    for (std::size_t n = 0; n < request.calls; ++n) {
      call_once(exchange_.records() + (n * signature_.record_size), request.thorough != 0);
      exchange_.progress().calls_done.store(n + 1, std::memory_order_release);
    }
    std::fflush(nullptr);
    const bool spoiled = std::any_of(held_.begin(), held_.end(), [](const Held& held) {
      return held.storage.stray_store(true).has_value();
    });
    tell(spoiled ? Exchange::again : Exchange::done);
  }
}

void NativeServer::call_once(std::uint8_t* record, bool thorough) const {
  for (const auto& held : held_) {
    const void* from = &held.address;
    if (held.argument.kind == Kind::data) from = record + held.argument.offset;
    std::memcpy(held.storage.data(), from, held.size);
  }
  caller_for(signature_.result)(function_, words_,
                                signature_.result ? record + signature_.result->offset : nullptr);
  for (const auto& held : held_) {
    if (const auto distance = held.storage.stray_store(thorough)) report_store(held, *distance);
    if (held.argument.kind == Kind::data)
      std::memcpy(record + held.argument.offset, held.storage.data(), held.size);
  }
}

// It allocates nothing, as a signal's handler calls it.
void NativeServer::report_store(const Held& held, std::ptrdiff_t distance) const {
  std::array<char, 256> text{};
  const auto written = fmt::format_to_n(
      text.data(), text.size(), "The port stored {} {:.40}: at offset {}, and it has {} byte{}.\n",
      distance < 0 ? "before" : "beyond", held.argument.name, distance, held.size, held.size == 1 ? "" : "s");
  give_up({text.data(), written.out});
}

void NativeServer::on_fault(int signal, siginfo_t* fault, void* /*context*/) {
  for (const auto& held : serving->held_) {
    if (const auto distance = held.storage.distance_to(fault->si_addr))
      serving->report_store(held, *distance);
  }
  raise(signal);
}

}  // namespace

std::vector<std::size_t> hidden_lengths(const PortLibrary& library, const Signature& signature) {
  const auto& arguments = signature.arguments;
  const auto has_bytes = [](const PortArgument& argument) {
    return std::any_of(argument.fields.begin(), argument.fields.end(),
                       [](const PortField& field) { return field.code == 'B'; });
  };
  if (std::none_of(arguments.begin(), arguments.end(), has_bytes)) return {};
  const bool any_text =
      std::any_of(arguments.begin(), arguments.end(), [](const auto& each) { return each.text; });
  const auto& declared = library.character_arguments();
  std::vector<std::size_t> lengths;
  for (std::size_t n = 0; n < arguments.size(); ++n) {
    const bool guessed = any_text ? arguments[n].text : has_bytes(arguments[n]);
    if (declared ? n < declared->size() && (*declared)[n] : guessed)
      lengths.push_back(arguments[n].element_length);
  }
  return lengths;
}

// An exception from the port must end this process, not unwind into the code that it was forked from.
void serve_native(const PortLibrary& library, const Signature& signature,
                  const std::vector<std::size_t>& lengths, const Exchange& exchange) {
  NativeServer server(signature, exchange);
  try {
    server.load(library, lengths);
    server.serve();
  } catch (const Error& error) {
    server.give_up(error.what());
  } catch (const std::exception& error) {
    server.give_up(fmt::format("The port threw an exception: {}\n", error.what()));
  } catch (...) {
    server.give_up("The port threw an exception.\n");
  }
  _exit(0);
}

}  // namespace s360::host
