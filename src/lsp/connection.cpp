#include "lsp/connection.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <fmt/core.h>

#include <istream>
#include <ostream>

namespace ssar::lsp {
namespace {

constexpr std::size_t kLargestMessage = std::size_t{32} << 20U;

}  // namespace

// Only its end, as what is being skipped may be one line of any length, with the next header right behind it.
std::optional<std::string> Connection::read_line() {
  constexpr std::size_t kKept = 256;
  std::string line;
  for (int letter = in_.rdbuf()->sbumpc(); letter != '\n'; letter = in_.rdbuf()->sbumpc()) {
    if (letter == std::char_traits<char>::eof()) return std::nullopt;
    if (line.size() == 2 * kKept) line.erase(0, kKept);
    line += static_cast<char>(letter);
  }
  return absl::AsciiStrToLower(absl::StripAsciiWhitespace(line));
}

std::optional<std::size_t> Connection::read_header() {
  constexpr std::string_view kField = "content-length:";
  std::optional<std::size_t> length;
  bool has_field = false;
  while (const std::optional<std::string> line = read_line()) {
    if (line->empty() && length) return length;
    if (line->empty() && has_field && !std::exchange(is_skipping_, true)) {
      throw Refusal(ErrorCode::parse_error, "a message needs a Content-Length, in bytes");
    }
    has_field = has_field || !line->empty();
    const std::size_t field = line->rfind(kField);
    if (field == std::string::npos) continue;
    std::size_t number = 0;
    if (absl::SimpleAtoi(line->substr(field + kField.size()), &number)) length = number;
    is_skipping_ = false;
  }
  return std::nullopt;
}

std::optional<Json> Connection::read() {
  const std::optional<std::size_t> length = read_header();
  if (!length) return std::nullopt;
  // The length may be wrong as well as large, so it is not trusted to skip by.
  if (*length > kLargestMessage) {
    is_skipping_ = true;
    throw Refusal(ErrorCode::invalid_request, fmt::format("a message may have at most {} MiB", kLargestMessage >> 20U));
  }
  std::string body(*length, '\0');
  const auto wanted = static_cast<std::streamsize>(*length);
  if (in_.rdbuf()->sgetn(body.data(), wanted) != wanted) return std::nullopt;
  Json message = Json::parse(body, nullptr, false);
  if (message.is_discarded()) throw Refusal(ErrorCode::parse_error, "the message is not JSON");
  return message;
}

void Connection::write(Json message) {
  message["jsonrpc"] = "2.0";
  const std::string body = message.dump(-1, ' ', false, Json::error_handler_t::replace);
  out_ << "Content-Length: " << body.size() << "\r\n\r\n" << body << std::flush;
}

void Connection::answer(const Json& id, Json result) { write({{"id", id}, {"result", std::move(result)}}); }

void Connection::refuse(const Json& id, const Refusal& refusal) {
  write({{"id", id}, {"error", {{"code", static_cast<int>(refusal.code())}, {"message", refusal.what()}}}});
}

void Connection::notify(const char* method, Json parameters) {
  write({{"method", method}, {"params", std::move(parameters)}});
}

void Connection::request(const char* method, Json parameters) {
  Json message{{"id", ++requests_}, {"method", method}};
  if (!parameters.is_null()) message["params"] = std::move(parameters);
  write(std::move(message));
}

}  // namespace ssar::lsp
