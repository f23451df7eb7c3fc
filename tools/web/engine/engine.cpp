#include "tools/web/engine/engine.hpp"

#include "asm/input/deck.hpp"
#include "asm/object/deck.hpp"
#include "host/calc/calculate.hpp"
#include "host/explain/instructions/staging.hpp"
#include "host/explain/json.hpp"
#include "host/grade/marking.hpp"
#include "tools/web/engine/contents.hpp"
#include "tools/web/engine/project.hpp"
#include "tools/web/engine/run.hpp"

namespace s360::web {
namespace {

// Source in any encoding becomes plain cards. Anything else stays as bytes, for the assembler to judge.
Json decode(const Json& request) {
  const auto name = request.at("name").get<std::string>();
  const std::string content = content_of(request);
  if (name.ends_with(".in") || name.ends_with(".out")) return {{"text", host::as_lines(content)}};
  Json answer{{"text", nullptr}};
  if (assembler::is_object_deck(content) || request.at("binary").get<bool>()) return answer;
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
    if (project.can_run()) run.emplace(project, request.at("settings").at("cards").get<std::string>());
  } catch (const Error& error) {
    project.add_error(error);
  }
  return {{"diagnostics", project.diagnostics()},
          {"statements", project.statements()},
          {"state", run ? run->state() : Json{}}};
}

Json mark(const Json& request) {
  Project project{request};
  const Json& given = request.at("case");
  const host::Mark mark = host::mark_case({given.at("name"), given.at("input"), given.at("output")}, {},
                                          [&](host::Devices devices, const host::RunProcess& finish) {
                                            if (!project.can_run()) throw project.failure();
                                            project.run(std::move(devices), finish);
                                          });
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  return {{"passed", mark.passed},
          {"reason", mark.reason},
          {"line", or_null(mark.line)},
          {"expected", or_null(mark.expected)},
          {"printed", or_null(mark.printed)}};
}

Json answer(const Json& request) {
  static std::optional<Run> run;
  const auto verb = request.at("verb").get<std::string>();
  if (verb == "catalog") return catalog();
  if (verb == "hex") return as_json(host::dissect(host::Literal{request.at("value").get<std::string>()}));
  if (verb == "explain") return explain(request);
  if (verb == "kepler") return solve_kepler(request);
  if (verb == "decode") return decode(request);
  if (verb == "walk") {
    return as_json(host::walk_through(request.at("operation").get<std::string>(),
                                      request.at("operands").get<std::vector<std::string>>()));
  }
  if (verb == "calc") return as_json(host::calculate(request.at("formula").get<std::string>()));
  if (verb == "holds") return blobs().contains(request.at("blob").get<std::string>());
  if (verb == "hold") return blobs().emplace(request.at("blob"), from_base64(request.at("bytes"))).second;
  if (verb == "decks") return load_decks(request);
  if (verb == "listing") return Project{request, assembler::Listing::yes}.listing();
  if (verb == "mark") return mark(request);
  if (verb == "build") return build(request, run);
  if (!run) throw Error("no program is loaded");
  if (verb == "move") return run->move(request);
  if (verb == "proceed") return run->proceed(request);
  if (verb == "seek") return run->seek(request);
  if (verb == "storage") return run->storage(request);
  if (verb == "assign") return run->assign(request);
  if (verb == "written") return run->written();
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
