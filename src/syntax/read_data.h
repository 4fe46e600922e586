#pragma once

#include <span>
#include <string>
#include <vector>

#include "syntax/parse_tree.h"
#include "syntax/syntax.h"

namespace ssar {

// Turns the small parts of an .ssar parse tree into syntax: expressions, binders, actions and sets. Each method takes
// the rule of its name, and throws InputError.
class DataReader {
 public:
  DataReader(const Sources& sources, NodePool& pool) : sources_(sources), pool_(pool) {}

  NodePool& pool() { return pool_; }
  std::string text(const ParseTree& tree) const { return std::string(sources_.text(tree.span)); }
  std::string text(const Token& token) const { return std::string(sources_.text(token.span)); }
  // The content of a STRING.
  std::string unquote(const ParseTree& string) const;
  // A node that has the text and the place of `name`.
  Node* named(NodeKind kind, Span span, const ParseTree& name, std::vector<Node*> children = {});

  Node* expression(const ParseTree& tree);
  // Those among the children of `parent`.
  std::vector<Node*> expressions(const ParseTree& parent);
  // For an `expressionOperand`.
  Node* value_pattern(const ParseTree& tree);
  Node* arm(Node* pattern, Node* body);
  // For a prefix of a process or an expression.
  Node* let(const ParseTree& prefix, Node* body);
  Node* domain(const ParseTree& tree);
  // A name, perhaps with parameters.
  Node* variant(const ParseTree& tree);
  std::vector<Node*> parameters(const ParseTree& tree);
  Node* binder(const ParseTree& tree);
  Node* binders(const ParseTree& tree);
  // `item` for each value of the `for` clause among the children of `parent`, if there is one.
  Node* for_each(const ParseTree& parent, Node* item);
  // A name, with the arguments among the children of `tree`.
  Node* call(const ParseTree& tree);
  Node* action(const ParseTree& tree);
  Node* pattern(const ParseTree& tree);
  // Any of the rules for sets.
  Node* set(const ParseTree& tree);

 private:
  Node* operation(std::span<const ParseTree>& rest, int level);
  Node* operators_after(Node* left, std::span<const ParseTree>& rest, int level);
  Node* operand(std::span<const ParseTree> parts, std::span<const ParseTree>& rest);
  Node* atom(const ParseTree& tree, bool is_negative);
  Node* collection(const ParseTree& tree);
  Node* subscript(Node* whole, const ParseTree& tree);

  const Sources& sources_;
  NodePool& pool_;
};

}  // namespace ssar
