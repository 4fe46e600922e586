#pragma once

#include <optional>
#include <span>

#include "syntax/syntax_errors.h"

namespace ssar {

// For a syntax error in a .ccs or .mcf file: the error that names the dialect which the text is in, if that shows.
std::optional<Diagnostic> explain_dialect(const Sources& sources, std::span<const Token> tokens,
                                          const SyntaxFailure& failure);

}  // namespace ssar
