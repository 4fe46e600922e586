#pragma once

#include <iosfwd>
#include <nlohmann/json.hpp>
#include <optional>
#include <stdexcept>
#include <string>

// The base protocol of the Language Server Protocol 3.17: JSON-RPC 2.0 behind a header with its length.

namespace ssar::lsp {

using Json = nlohmann::json;

enum class ErrorCode {
  parse_error = -32700,
  invalid_request = -32600,
  method_not_found = -32601,
  invalid_params = -32602,
  internal_error = -32603,
  not_initialised = -32002,
  cancelled = -32800,
  content_modified = -32801,
  request_failed = -32803,
};

// Becomes the error of the answer.
class Refusal : public std::runtime_error {
 public:
  Refusal(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  ErrorCode code() const { return code_; }

 private:
  ErrorCode code_;
};

// One thread may read while another writes.
class Connection {
 public:
  Connection(std::istream& in, std::ostream& out) : in_(in), out_(out) {}

  // Nothing at the end of the input. Throws Refusal for a message that cannot be read, and the next call goes on at the
  // next header.
  std::optional<Json> read();

  void answer(const Json& id, Json result);
  void refuse(const Json& id, const Refusal& refusal);
  void notify(const char* method, Json parameters);
  // Its answer does not matter.
  void request(const char* method, Json parameters = nullptr);

 private:
  std::optional<std::string> read_line();
  std::optional<std::size_t> read_header();
  void write(Json message);

  std::istream& in_;
  std::ostream& out_;
  bool is_skipping_ = false;  // the body of a message that was refused
  std::uint64_t requests_ = 0;
};

}  // namespace ssar::lsp
