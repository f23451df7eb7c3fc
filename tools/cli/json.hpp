// The JSON that more than one command prints.
#pragma once

#include <nlohmann/json.hpp>

#include "host/call/process.hpp"
#include "host/values/argument.hpp"

namespace s360::cli {

using Json = nlohmann::ordered_json;

void print_json(const Json& value);

Json diagnostics_json(const std::vector<Diagnostic>& diagnostics);

// "type", "hex" and "values".
Json constant_json(const host::Constant& shape, host::ByteView bytes);

// "gpr", "fpr", "cc" and "steps"; and after an abnormal end, "abend".
Json machine_json(const host::Process& process, const host::Outcome& outcome);

}  // namespace s360::cli
