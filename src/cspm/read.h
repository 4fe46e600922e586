#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "cspm/tree.h"
#include "syntax/parse_tree.h"

namespace ssar::cspm {

// The bytes of an included file. Throws InputError at the place.
using ReadFile = std::function<std::string(const std::string& path, Span place)>;

// From text to the tree.
class Reader {
 public:
  Reader(Forest& forest, Sources& sources, Budget& budget, Diagnostics& diagnostics, ReadFile read_file)
      : forest_(forest),
        sources_(sources),
        budget_(budget),
        diagnostics_(diagnostics),
        read_file_(std::move(read_file)) {}

  // With the declarations of each included file in the place of its `include`. A fault becomes a diagnostic, and
  // its declaration a broken one. Nothing if a part of the text was not read, which may declare any name.
  std::optional<std::vector<Declaration*>> script(FileId file);
  // Throws InputError.
  Expr* lone_expression(FileId file);

 private:
  class Operators;

  std::vector<Declaration*> declarations_of(FileId file);
  // In a `let`, a fault is thrown, as it is that of the declaration around it.
  std::vector<Declaration*> declarations_in(const ParseTree& parent, bool is_let = false);
  void note_broken(std::span<const Token> tokens);
  std::vector<Declaration*> include(const ParseTree& path);
  Declaration declaration(const ParseTree& tree);
  void definition(const ParseTree& tree, Declaration& result);
  Assertion assertion(const ParseTree& tree);
  void property(const ParseTree& tree, Assertion& result);
  Expr* type(const ParseTree& tree, std::size_t first = 0);
  Expr* type_atom(const ParseTree& tree);

  // `skipped` prefix operators at its start are left out.
  Expr* expression(const ParseTree& tree, std::size_t skipped = 0);
  std::vector<Expr*> expressions_in(const ParseTree* parent);
  std::vector<Expr*> statements_in(const ParseTree& parent);
  Expr* pairs(const ParseTree& tree, std::string_view sign);
  Expr* atom(const ParseTree& tree);
  Expr* collection(Op op, const ParseTree& tree);
  Expr* name(const ParseTree& token);
  std::u32string letters(const ParseTree& token) const;
  std::string_view text(const ParseTree& tree) const { return sources_.text(tree.span); }

  Forest& forest_;
  Sources& sources_;
  Budget& budget_;
  Diagnostics& diagnostics_;
  ReadFile read_file_;
  std::vector<std::string> open_files_;
  std::vector<Declaration*> broken_;
  bool is_whole_ = true;
};

}  // namespace ssar::cspm
