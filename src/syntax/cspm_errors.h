#pragma once

#include <array>

#include "syntax/syntax_errors.h"

namespace ssar {

// The words that start a declaration wherever they stand.
inline constexpr std::array<std::string_view, 11> kCspmKeywords = {"channel",     "datatype", "subtype", "nametype",
                                                                   "transparent", "external", "include", "assert",
                                                                   "module",      "instance", "Timed"};

constexpr bool is_cspm(Grammar grammar) { return grammar == Grammar::cspm_file || grammar == Grammar::cspm_expression; }

Diagnostic explain_cspm_failure(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure);

// The tokens to pass over for a syntax error at the token `at`: those of one declaration outside any `let`. None if
// the rest cannot be read without them.
std::span<const Token> faulty_cspm_declaration(const Sources& sources, std::span<const Token> tokens, std::size_t at);

}  // namespace ssar
