#pragma once

#include "syntax/syntax_errors.h"

namespace ssar {

// A sign or word of another language.
struct Habit {
  Span span;
  const char* help;  // how ssar writes it
};

// The one that made a parser of the .ssar language stop, if any.
std::optional<Habit> find_habit(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure);

}  // namespace ssar
