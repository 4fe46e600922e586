#pragma once

#include <functional>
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

enum class Grammar { ssar_file, ssar_process, ssar_expression, ccs_file, mcf_file };

// Hands each declaration (or the one whole term) to `accept`. A syntax error, or an InputError from `accept`, becomes a
// diagnostic, and reading goes on at the next declaration.
void parse(Grammar grammar, const Sources& sources, FileId file, Budget& budget, Diagnostics& diagnostics,
           const std::function<void(const ParseTree&)>& accept);

}  // namespace ssar
