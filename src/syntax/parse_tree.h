#pragma once

#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"

namespace ssar {

// What ANTLR parsed, without its types.
struct ParseTree {
  std::string_view kind;  // a rule's name, a token's ASCII spelling, or the name of a class of tokens
  Span span;
  std::vector<ParseTree> children;

  const ParseTree& operator[](std::size_t position) const { return children.at(position); }
  std::size_t size() const { return children.size(); }
  bool starts_with(std::string_view first) const { return !children.empty() && children.front().kind == first; }
  // The first child of that kind, if any.
  const ParseTree* find(std::string_view wanted) const {
    for (const ParseTree& child : children) {
      if (child.kind == wanted) return &child;
    }
    return nullptr;
  }
};

struct Token {
  std::string_view kind;  // as in ParseTree
  Span span;
  bool starts_line = false;
};

enum class Grammar { ssar_file, ssar_process, ssar_expression, ccs_file, mcf_file, cspm_file, cspm_expression };

struct ParseListener {
  // Gets each declaration, or the one whole term. An InputError from it counts as a syntax error.
  std::function<void(const ParseTree&)> accept;
  // If set, gets the tokens that each syntax error makes the parser pass over.
  std::function<void(std::span<const Token>)> skip;
};

// A syntax error becomes a diagnostic, and reading goes on at the next declaration. Returns whether it got to the end
// of the text.
bool parse(Grammar grammar, const Sources& sources, FileId file, Budget& budget, Diagnostics& diagnostics,
           const ParseListener& listener);

}  // namespace ssar
