#include "tools/web/engine/contents.hpp"

#include <boost/beast/core/detail/base64.hpp>

namespace s360::web {

namespace base64 = boost::beast::detail::base64;

std::string to_base64(std::string_view bytes) {
  std::string text(base64::encoded_size(bytes.size()), '\0');
  base64::encode(text.data(), bytes.data(), bytes.size());
  return text;
}

std::string from_base64(const std::string& text) {
  std::string bytes(base64::decoded_size(text.size()) + 2, '\0');
  bytes.resize(base64::decode(bytes.data(), text.data(), text.size()).first);
  return bytes;
}

std::map<std::string, std::string>& blobs() {
  static std::map<std::string, std::string> held;
  return held;
}

std::string content_of(const Json& file) {
  if (file.contains("text")) return file.at("text").get<std::string>();
  return file.contains("blob") ? blobs().at(file.at("blob").get<std::string>())
                               : from_base64(file.at("bytes"));
}

}  // namespace s360::web
