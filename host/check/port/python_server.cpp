#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>
#include <unistd.h>

#include "asm/text/embedded.hpp"
#include "host/check/port/servers.hpp"

namespace s360::host {
namespace {

std::string field_word(const PortField& field) {
  return fmt::format("{},{},{}", field.code, field.offset, field.size);
}

// As server.py reads it.
std::string argument_word(const PortArgument& argument) {
  std::string word = argument.name;
  switch (argument.kind) {
    case PortArgument::Kind::same_storage: return fmt::format("{} same {}", word, *argument.target);
    case PortArgument::Kind::callback: return fmt::format("{} callback {}", word, argument.routine);
    case PortArgument::Kind::address:
      return argument.target ? fmt::format("{} address {} {}", word, *argument.target, argument.displacement)
                             : word + " null";
    case PortArgument::Kind::data: break;
  }
  word += " data";
  for (const auto& field : argument.fields) word += " " + field_word(field);
  return word;
}

}  // namespace

void serve_python(const PortLibrary& library, const Signature& signature, const Exchange& exchange) {
  Words words = words_of_variable("PYTHON", "python3");
  // Its output is not buffered, and it leaves no __pycache__ in the user's folder.
  words.insert(words.end(),
               {"-u", "-B", "-c", std::string{embedded_python()[0].text}, library.file(), library.symbol(),
                std::to_string(exchange.socket), std::to_string(exchange.memory),
                std::to_string(sizeof(Exchange::Progress)), std::to_string(signature.record_size),
                signature.result ? field_word(*signature.result) : ""});
  for (const auto& argument : signature.arguments) words.push_back(argument_word(argument));
  for (const int file : {exchange.socket, exchange.memory}) fcntl(file, F_SETFD, 0);
  execvp(words[0].c_str(), c_strings(words).data());
  const std::string reason =
      fmt::format("cannot start {} to run {}; is it installed?", words[0], library.file());
  send(exchange.socket, reason.data(), reason.size(), MSG_NOSIGNAL);
  _exit(0);
}

}  // namespace s360::host
