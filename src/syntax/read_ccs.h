#pragma once

#include <map>
#include <string>
#include <vector>

#include "syntax/parse_tree.h"
#include "syntax/syntax.h"

namespace ssar {

// Turns the declarations of one CAAL file into syntax.
class CcsReader {
 public:
  CcsReader(const Sources& sources, NodePool& pool) : sources_(sources), pool_(pool) {}

  // Throws InputError.
  Declaration declaration(const ParseTree& tree);
  // Gives the declarations, and all uses of them, names that the .ssar language can spell. Different names stay
  // different. Returns the new name for each old one.
  std::map<std::string, std::string> respell(const std::vector<Declaration*>& declarations);

 private:
  Node* process(const ParseTree& tree);
  Node* operand(const ParseTree& tree);
  Node* suffixed(const ParseTree& suffix, Node* inner, Span start);
  Node* action(const ParseTree& tree);
  Node* label(const ParseTree& name);
  Node* use(const ParseTree& name);
  Node* labels(const ParseTree& tree);

  const Sources& sources_;
  NodePool& pool_;
  std::vector<Node*> uses_;
};

// The text, with `_` for each character that is no ASCII letter or digit.
std::string plain_spelling(std::string text);

}  // namespace ssar
