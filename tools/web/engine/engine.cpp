#include "tools/web/engine/engine.hpp"

#include "asm/input/deck.hpp"
#include "asm/object/deck.hpp"
#include "host/explain/json.hpp"
#include "tools/web/engine/project.hpp"
#include "tools/web/engine/run.hpp"

namespace s360::web {
namespace {

// Source in any encoding becomes plain cards. Anything else stays as bytes, for the assembler to judge.
Json decode(const std::string& content) {
  Json answer{{"text", nullptr}};
  if (assembler::is_object_deck(content)) return answer;
  try {
    std::string text;
    for (const auto& line : assembler::read_deck(content).lines) text += line + "\n";
    answer["text"] = text;
  } catch (const Error&) {
    answer["text"] = nullptr;
  }
  return answer;
}

Json explain(const Json& request) {
  const hfp::Mask mask{request.at("underflow").get<bool>(), request.at("significance").get<bool>()};
  return as_json(
      host::explain(host::read_operation(request.at("operation").get<std::string>(),
                                         request.at("operands").get<std::vector<std::string>>(), mask)));
}

Json build(const Json& request, std::optional<Run>& run) {
  run.reset();
  Project project{request};
  try {
    if (project.image()) run.emplace(project);
  } catch (const Error& error) {
    project.add_error(error.what());
  }
  return {{"diagnostics", project.diagnostics()},
          {"statements", project.statements()},
          {"state", run ? run->state() : Json{}}};
}

Json answer(const Json& request) {
  static std::optional<Run> run;
  const auto verb = request.at("verb").get<std::string>();
  if (verb == "catalog") return catalog();
  if (verb == "hex") return as_json(host::dissect(host::Literal{request.at("value").get<std::string>()}));
  if (verb == "explain") return explain(request);
  if (verb == "kepler") return solve_kepler(request);
  if (verb == "decode") return decode(content_of(request));
  if (verb == "build") return build(request, run);
  if (!run) throw Error("no program is loaded");
  if (verb == "move") return run->move(request);
  if (verb == "proceed") return run->proceed(request);
  if (verb == "seek") return run->seek(request);
  if (verb == "storage") return run->storage(request);
  throw Error("there is no request named " + verb);
}

}  // namespace
}  // namespace s360::web

// Takes JSON, and gives {"value": ...} or {"error": "..."}, which lasts until the next request.
extern "C" const char* s360_request(const char* text) {
  using s360::web::Json;
  static std::string reply;
  Json json;
  try {
    json = {{"value", s360::web::answer(Json::parse(text))}};
  } catch (const std::exception& error) {
    json = {{"error", error.what()}};
  }
  reply = json.dump(-1, ' ', false, Json::error_handler_t::replace);
  return reply.c_str();
}
