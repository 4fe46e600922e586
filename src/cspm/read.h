#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "cspm/tree.h"
#include "syntax/parse_tree.h"

namespace ssar::cspm {

// The bytes of an included file. Throws InputError at the place.
using ReadFile = std::function<std::string(const std::string& path, Span place)>;

// From text to the tree. Each method throws InputError at the first fault.
class Reader {
 public:
  Reader(Forest& forest, Sources& sources, Budget& budget, ReadFile read_file)
      : forest_(forest), sources_(sources), budget_(budget), read_file_(std::move(read_file)) {}

  // With the declarations of each included file in the place of its `include`.
  std::vector<Declaration*> script(FileId file);
  Expr* lone_expression(FileId file);

 private:
  class Operators;

  void parse_or_throw(Grammar grammar, FileId file, const std::function<void(const ParseTree&)>& accept);
  std::vector<Declaration*> declarations_in(const ParseTree& parent);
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
  ReadFile read_file_;
  std::vector<std::string> open_files_;
};

}  // namespace ssar::cspm
