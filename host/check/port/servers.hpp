// The port's end of the exchange. Each of these is all that a forked process does.
#pragma once

#include "host/check/port/exchange.hpp"
#include "host/check/port/library.hpp"
#include "host/check/port/signature.hpp"

namespace s360::host {

// gfortran takes the length of each CHARACTER argument by value, after the last argument. Other languages
// ignore them.
std::vector<std::size_t> hidden_lengths(const PortLibrary& library, const Signature& signature);

[[noreturn]] void serve_native(const PortLibrary& library, const Signature& signature,
                               const std::vector<std::size_t>& lengths, const Exchange& exchange);
[[noreturn]] void serve_python(const PortLibrary& library, const Signature& signature,
                               const Exchange& exchange);

}  // namespace s360::host
