#include "syntax/read_ccs.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/ascii.h>

#include <algorithm>

#include "base/stack.h"

namespace ssar {

std::string plain_spelling(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return !absl::ascii_isalnum(letter); }, '_');
  return text == "STOP" ? "STOP_" : text;
}

Declaration CcsReader::declaration(const ParseTree& tree) {
  const bool is_set = tree.starts_with("set");
  const ParseTree& name = *tree.find("CAPITAL_NAME");
  const ParseTree& body = tree[tree.size() - 2];
  return {.sort = is_set ? Sort::set : Sort::process,
          .keyword = is_set ? "set" : "proc",
          .name = std::string(sources_.text(name.span)),
          .span = tree.span,
          .name_span = name.span,
          .body = is_set ? labels(body) : process(body),
          .is_foreign = true};
}

// For a `process` or a `composition`.
Node* CcsReader::process(const ParseTree& tree) {
  guard_stack();
  if (tree.kind == "processOperand") return operand(tree);
  if (tree.size() == 1) return process(tree[0]);
  Node* node = pool_.make(tree.kind == "process" ? NodeKind::choice : NodeKind::chain, tree.span);
  for (const ParseTree& child : tree.children) {
    if (child.kind != "+")
      node->children.push_back(child.kind == "|" ? pool_.make(NodeKind::ccs, child.span) : process(child));
  }
  return node;
}

Node* CcsReader::operand(const ParseTree& tree) {
  const ParseTree& atom = *tree.find("processAtom");
  Node* inner = atom.starts_with("(")   ? process(atom[1])
                : atom.starts_with("0") ? pool_.make(NodeKind::stop, atom.span)
                                        : use(atom);
  std::vector<Node*> parts;
  for (const ParseTree& child : tree.children) {
    if (child.kind == "action") parts.push_back(action(child));
    if (child.kind == "suffix") inner = suffixed(child, inner, atom.span);
  }
  parts.push_back(inner);
  return parts.size() == 1 ? inner : pool_.make(NodeKind::sequence, tree.span, std::move(parts));
}

Node* CcsReader::suffixed(const ParseTree& suffix, Node* inner, Span start) {
  const bool is_renaming = suffix.starts_with("[");
  Node* list = suffix[1].kind == "labels" ? labels(suffix[1]) : pool_.make(NodeKind::list, suffix.span);
  for (const ParseTree& child : suffix.children) {
    if (child.kind == "CAPITAL_NAME") list->children.push_back(use(child));
    if (child.kind == "relabelling")
      list->children.push_back(pool_.make(NodeKind::mapping, child.span, {label(child[2]), label(child[0])}));
  }
  Node* node = pool_.make(is_renaming ? NodeKind::rename : NodeKind::restrict, join(start, suffix.span), {list, inner});
  node->head = suffix.span;
  return node;
}

Node* CcsReader::action(const ParseTree& tree) {
  Node* plain = label(tree.children.back());
  if (tree.size() == 1) return plain;
  if (plain->text == "tau") throw InputError(tree.span, "`tau` has no co-action", "write `tau`");
  return pool_.make(NodeKind::co, tree.span, {plain});
}

Node* CcsReader::label(const ParseTree& name) {
  return pool_.make(NodeKind::label, name.span, {}, std::string(sources_.text(name.span)));
}

Node* CcsReader::use(const ParseTree& name) {
  return uses_.emplace_back(pool_.make(NodeKind::name, name.span, {}, std::string(sources_.text(name.span))));
}

Node* CcsReader::labels(const ParseTree& tree) {
  Node* list = pool_.make(NodeKind::list, tree.span);
  for (const ParseTree& child : tree.children) {
    if (child.kind != "name") continue;
    if (sources_.text(child.span) == "tau") throw InputError(child.span, "`tau` cannot be restricted", "remove it");
    list->children.push_back(label(child));
  }
  return list;
}

std::map<std::string, std::string> CcsReader::respell(const std::vector<Declaration*>& declarations) {
  // A name that is used but not declared must stay so.
  absl::flat_hash_set<std::string> taken;
  for (const Declaration* declaration : declarations) taken.insert(declaration->name);
  for (const Node* node : uses_) taken.insert(node->text);
  std::map<std::string, std::string> spellings;
  std::map<std::string, std::size_t> clashes;
  for (Declaration* declaration : declarations) {
    const std::string plain = plain_spelling(declaration->name);
    const auto [entry, is_new] = spellings.emplace(declaration->name, plain);
    while (is_new && plain != declaration->name && !taken.insert(entry->second).second)
      entry->second = plain + std::to_string(++clashes[plain] + 1);
    declaration->name = entry->second;
  }
  for (Node* node : uses_) {
    if (const auto entry = spellings.find(node->text); entry != spellings.end()) node->text = entry->second;
  }
  return spellings;
}

}  // namespace ssar
