// The C++ behind the page. src/engine/protocol.ts gives the shape of every request and answer.
#pragma once

#include <nlohmann/json.hpp>

namespace s360::web {

using Json = nlohmann::ordered_json;

Json catalog();
Json load_decks(const Json& request);
Json solve_kepler(const Json& request);

}  // namespace s360::web
