#include "syntax/read_data.h"

#include <fmt/core.h>

#include <charconv>

#include "base/stack.h"
#include "syntax/text.h"

namespace ssar {
namespace {

int binding_level(std::string_view operation) {
  if (operation == "||") return 1;
  if (operation == "&&") return 2;
  if (operation == "==" || operation == "!=") return 3;
  if (operation == "+" || operation == "-") return 5;
  if (operation == "*" || operation == "/" || operation == "%") return 6;
  return 4;
}

}  // namespace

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

Node* DataReader::expression(const ParseTree& tree) {
  std::span<const ParseTree> rest = tree.children;
  return operation(rest, 0);
}

// Precedence climbing: takes an operand off `rest`, and then all operators that bind tighter than `level`.
Node* DataReader::operation(std::span<const ParseTree>& rest, int level) {
  const ParseTree& first = rest.front();
  rest = rest.subspan(1);
  return operators_after(operand(first.children, rest), rest, level);
}

Node* DataReader::operators_after(Node* left, std::span<const ParseTree>& rest, int level) {
  while (!rest.empty() && binding_level(rest.front().kind) > level) {
    const ParseTree& sign = rest.front();
    rest = rest.subspan(1);
    Node* right = operation(rest, binding_level(sign.kind));
    left = pool_.make(NodeKind::binary, join(left->span, right->span), {left, right}, std::string(sign.kind));
    left->head = sign.span;
  }
  return left;
}

Node* DataReader::operand(std::span<const ParseTree> parts, std::span<const ParseTree>& rest) {
  guard_stack();
  const ParseTree& first = parts.front();
  if (parts.size() == 1) return atom(first, false);
  if (parts.size() == 2 && first.starts_with("-") && parts[1].starts_with("NUMBER")) {
    Node* number = atom(parts[1], true);
    number->span = join(first.span, number->span);
    return number;
  }
  Node* inner = operand(parts.subspan(1), rest);
  if (!first.starts_with("if")) {
    return pool_.make(first.starts_with("-") ? NodeKind::minus : NodeKind::negation, join(first.span, inner->span),
                      {inner});
  }
  Node* otherwise = operators_after(inner, rest, 0);
  return pool_.make(NodeKind::condition, join(first.span, otherwise->span),
                    {expression(first[1]), expression(first[3]), otherwise});
}

Node* DataReader::atom(const ParseTree& tree, bool is_negative) {
  const ParseTree& first = tree[0];
  if (first.kind == "(") return expression(tree[1]);
  if (first.kind == "name") return named(NodeKind::name, tree.span, first);
  if (first.kind == "_") return pool_.make(NodeKind::wildcard, tree.span);
  if (first.kind != "NUMBER") return pool_.make(first.kind == "true" ? NodeKind::truth : NodeKind::falsity, tree.span);
  Node* node = pool_.make(NodeKind::number, tree.span);
  const std::string digits = (is_negative ? "-" : "") + text(first);
  if (std::from_chars(digits.data(), digits.data() + digits.size(), node->number).ec != std::errc()) {
    throw InputError(tree.span, fmt::format("overflow: {} does not fit in 64 bits", shorten(digits)),
                     "the largest integer is 9223372036854775807");
  }
  return node;
}

Node* DataReader::domain(const ParseTree& tree) {
  std::vector<Node*> values;
  for (const ParseTree& child : tree.children) {
    if (child.kind == "expression") values.push_back(expression(child));
  }
  if (tree.starts_with("{")) return pool_.make(NodeKind::list, tree.span, std::move(values));
  if (values.size() == 2) return pool_.make(NodeKind::range, tree.span, std::move(values));
  if (values.front()->kind == NodeKind::name) return values.front();
  throw InputError(tree.span, "expected a domain, found a single value",
                   "a domain is a type's name, a range such as `1..3` or a list such as `{1, 2}`");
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
  if (tree.size() == 1) return node;
  for (const ParseTree& child : tree[1].children) {
    if (child.kind == "expression") node->children.push_back(expression(child));
  }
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
