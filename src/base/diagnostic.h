#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/source.h"

namespace ssar {

enum class Severity { error, warning };

// Puts `text` in the place of `span`. An empty span is a place to insert at.
struct TextEdit {
  Span span;
  std::string text;

  auto operator<=>(const TextEdit&) const = default;
};

struct Diagnostic {
  Severity severity = Severity::error;
  Span span;                    // the narrowest place that shows the cause
  std::string message;          // the cause: lower case, no full stop
  std::string help;             // what to do about it
  std::vector<TextEdit> edits;  // that do it, where a program can

  auto operator<=>(const Diagnostic&) const = default;
};

using Diagnostics = std::vector<Diagnostic>;

inline bool has_error(const Diagnostics& diagnostics) {
  return std::ranges::any_of(diagnostics, [](const Diagnostic& one) { return one.severity == Severity::error; });
}

// Bad input or usage: exit code 2. Any other exception but LimitReached is an internal error.
class InputError : public std::runtime_error {
 public:
  InputError(Span span, const std::string& message, std::string help = {}, std::vector<TextEdit> edits = {})
      : std::runtime_error(message), diagnostic_{Severity::error, span, message, std::move(help), std::move(edits)} {}

  const Diagnostic& diagnostic() const { return diagnostic_; }

 private:
  Diagnostic diagnostic_;
};

}  // namespace ssar
