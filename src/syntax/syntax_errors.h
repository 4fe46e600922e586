#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/diagnostic.h"
#include "syntax/parse_tree.h"

namespace ssar {

inline constexpr std::string_view kEndOfInput = "EOF";

// Where a parser stopped.
struct SyntaxFailure {
  Grammar grammar = Grammar::ssar_file;
  std::size_t first = 0;                   // the first token of the declaration
  std::size_t at = 0;                      // the first token that nothing could continue with
  std::string_view rule;                   // the innermost one; empty after a whole declaration
  std::vector<std::string_view> expected;  // empty if not known
};

// The faults that make parsing pointless: a comment that is never closed, and brackets nested too deeply.
std::optional<Diagnostic> find_lexical_fault(std::span<const Token> tokens);

bool is_declaration_keyword(std::string_view kind);

// The first token after `first` that clearly starts a declaration, or else the last token.
std::size_t next_declaration(Grammar grammar, std::span<const Token> tokens, std::size_t first);

Diagnostic explain_syntax_failure(const Sources& sources, std::span<const Token> tokens, const SyntaxFailure& failure);

}  // namespace ssar
