#pragma once

#include "syntax/syntax_errors.h"

namespace ssar {

constexpr bool is_cspm(Grammar grammar) { return grammar == Grammar::cspm_file || grammar == Grammar::cspm_expression; }

Diagnostic explain_cspm_failure(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure);

}  // namespace ssar
