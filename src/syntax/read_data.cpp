#include "syntax/read_data.h"

#include <fmt/core.h>

#include "base/stack.h"
#include "syntax/text.h"

namespace ssar {

std::string DataReader::unquote(const ParseTree& string) const {
  const std::string_view quoted = sources_.text(string.span);
  if (quoted.find(kReplacementCharacter) != std::string_view::npos) {
    throw InputError(string.span, "this text has a byte that is not UTF-8", "save the file as UTF-8");
  }
  const std::size_t mark = quoted.front() == '"' ? 1 : std::string_view("“").size();
  const std::string_view inner = quoted.substr(mark, quoted.size() - 2 * mark);
  if (inner.empty()) throw InputError(string.span, "there is nothing between these quotes", "write a label or a path");
  std::string result;
  for (std::size_t at = 0; at < inner.size(); ++at) {
    if (inner[at] == '\\' && at + 1 < inner.size() && (inner[at + 1] == '\\' || inner[at + 1] == '"')) ++at;
    result += inner[at];
  }
  return result;
}

Node* DataReader::named(NodeKind kind, Span span, const ParseTree& name, std::vector<Node*> children) {
  Node* node = pool_.make(kind, span, std::move(children), text(name));
  node->head = name.span;

  return node;
}

Node* DataReader::binder(const ParseTree& tree) {
  return named(NodeKind::binder, tree.span, tree[0], {domain(tree[2])});
}

Node* DataReader::binders(const ParseTree& tree) {
  Node* node = pool_.make(NodeKind::binders, tree.span);
  for (const ParseTree& child : tree.children) {
    if (child.kind == "binder") node->children.push_back(binder(child));
    if (child.kind == "expression") node->children.push_back(expression(child));
  }
  return node;
}

Node* DataReader::for_each(const ParseTree& parent, Node* item) {
  const ParseTree* clause = parent.find("binders");
  return clause == nullptr ? item : pool_.make(NodeKind::each, parent.span, {binders(*clause), item});
}

Node* DataReader::call(const ParseTree& tree) {
  Node* node = named(NodeKind::name, tree.span, tree[0]);
  if (tree.size() > 1) node->children = expressions(tree[1]);
  return node;
}

Node* DataReader::action(const ParseTree& tree) {
  const bool is_co = tree.starts_with("'");
  const ParseTree& core = tree[is_co ? 1 : 0];
  Node* node = core.kind == "call"
                   ? call(core)
                   : pool_.make(NodeKind::label, core.span, {}, core.kind == "tau" ? "tau" : unquote(core));
  if (is_co && node->kind == NodeKind::label && node->text == "tau") {
    throw InputError(tree.span, "`tau` has no co-action", "write `tau`");
  }
  if (is_co) node = pool_.make(NodeKind::co, join(tree.span, core.span), {node});
  const ParseTree* phase = tree.find("name");
  if (phase == nullptr) return node;
  const std::string word = text(*phase);
  if (word != "start" && word != "end") {
    throw InputError(phase->span, fmt::format("expected `start` or `end` after `@`, found `{}`", word),
                     "`a@start` and `a@end` are the first and the last actions of the body that `a` has become");
  }
  return pool_.make(word == "start" ? NodeKind::start : NodeKind::end, tree.span, {node});
}

Node* DataReader::pattern(const ParseTree& tree) {
  guard_stack();
  if (tree.starts_with("action")) return action(tree[0]);
  if (tree.starts_with("_")) return pool_.make(NodeKind::wildcard, tree.span);
  return pool_.make(NodeKind::pair, tree.span, {pattern(tree[1]), pattern(tree[3])});
}

Node* DataReader::set(const ParseTree& tree) {
  guard_stack();
  if (tree.kind == "call") return pool_.make(NodeKind::list, tree.span, {call(tree)});
  if (tree.kind == "setList") {
    Node* members = pool_.make(NodeKind::list, tree.span);
    for (const ParseTree& child : tree.children) {
      if (child.kind == "pattern") members->children.push_back(pattern(child));
    }
    return for_each(tree, members);
  }
  if (tree.starts_with("(")) return set(tree[1]);
  Node* left = set(tree[0]);
  for (std::size_t at = 1; at < tree.size(); at += 2) {
    left = pool_.make(NodeKind::binary, join(tree.span, tree[at + 1].span), {left, set(tree[at + 1])},
                      std::string(tree[at].kind));
  }
  return left;
}

}  // namespace ssar
