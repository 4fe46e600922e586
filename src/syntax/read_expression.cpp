// Expressions, and types, which share their grammar: `..`, `->` and `set of` are operators. Those of .mcf
// files have the same shape, and a few more operators.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "base/stack.h"
#include "syntax/read_data.h"
#include "syntax/text.h"

namespace ssar {
namespace {

constexpr int kArrowLevel = 1;
constexpr int kComparisonLevel = 6;

std::string sign_of(const ParseTree& sign) {
  std::string text(sign.children.empty() ? sign.kind : "");
  for (const ParseTree& part : sign.children) text += part.kind;
  if (text == "div" || text == "mod") return text == "div" ? "/" : "%";
  return text == "ARROW" ? "->" : text;
}

int binding_level(std::string_view sign) {
  constexpr std::array<std::pair<std::string_view, int>, 15> kLevels = {{{"->", kArrowLevel},
                                                                         {"=>", 2},
                                                                         {"||", 3},
                                                                         {"&&", 4},
                                                                         {"==", 5},
                                                                         {"!=", 5},
                                                                         {"..", 7},
                                                                         {"|>", 7},
                                                                         {"<|", 7},
                                                                         {"+", 8},
                                                                         {"-", 8},
                                                                         {"++", 8},
                                                                         {"*", 9},
                                                                         {"/", 9},
                                                                         {"%", 9}}};
  const auto* const entry = std::ranges::find(kLevels, sign, &std::pair<std::string_view, int>::first);
  return entry == kLevels.end() ? kComparisonLevel : entry->second;
}

// The names in the pattern of a `let` are all new.
void make_inputs(Node& pattern) {
  guard_stack();
  if (pattern.kind == NodeKind::name && pattern.size() == 0) pattern.kind = NodeKind::input;
  for (Node* part : pattern.children) make_inputs(*part);
}

}  // namespace

Node* DataReader::expression(const ParseTree& tree) {
  std::span<const ParseTree> rest = tree.children;
  return operation(rest, 0);
}

Node* DataReader::value_pattern(const ParseTree& tree) {
  std::span<const ParseTree> none;
  return operand(tree.children, none);
}

Node* DataReader::arm(Node* pattern, Node* body) {
  return pool_.make(NodeKind::arm, join(pattern->span, body->span), {pattern, body});
}

Node* DataReader::let(const ParseTree& prefix, Node* body) {
  Node* pattern = value_pattern(prefix[1]);
  make_inputs(*pattern);
  Node* node =
      pool_.make(NodeKind::match, join(prefix.span, body->span), {expression(prefix[3]), arm(pattern, body)}, "let");
  node->head = prefix[0].span;
  return node;
}

// Precedence climbing: takes an operand off `rest`, and then all operators that bind tighter than `level`.
Node* DataReader::operation(std::span<const ParseTree>& rest, int level) {
  const ParseTree& first = rest.front();
  rest = rest.subspan(1);
  return operators_after(operand(first.children, rest), rest, level);
}

Node* DataReader::operators_after(Node* left, std::span<const ParseTree>& rest, int level) {
  while (!rest.empty()) {
    std::string sign = sign_of(rest.front());
    const int own = binding_level(sign);
    if (own <= level) break;
    const Span head = rest.front().span;
    rest = rest.subspan(1);
    Node* right = operation(rest, sign == "->" || sign == "=>" || sign == "|>" ? own - 1 : own);
    const NodeKind kind = sign == "->" ? NodeKind::arrow : sign == ".." ? NodeKind::range : NodeKind::binary;
    left = pool_.make(kind, join(left->written(), right->written()), {left, right}, std::move(sign));
    left->head = head;
  }
  return left;
}

Node* DataReader::operand(std::span<const ParseTree> parts, std::span<const ParseTree>& rest) {
  guard_stack();
  const ParseTree& first = parts.front();
  if (first.kind == "expressionAtom") {
    Node* node = atom(first, false);
    for (const ParseTree& part : parts.subspan(1)) node = subscript(node, part);
    return node;
  }
  if (parts.size() == 2 && first.starts_with("-") && parts[1].starts_with("NUMBER")) {
    Node* number = atom(parts[1], true);
    number->span = join(first.span, number->span);
    return number;
  }
  Node* inner = operand(parts.subspan(1), rest);
  const std::string_view word = first[0].kind;
  if (word == "-" || word == "!")
    return pool_.make(word == "-" ? NodeKind::minus : NodeKind::negation, join(first.span, inner->written()), {inner});
  if (word == "#") return pool_.make(NodeKind::name, join(first.span, inner->written()), {inner}, "size");
  const bool is_type = word == "seq" || word == "set";
  inner = operators_after(inner, rest, is_type ? kComparisonLevel : kArrowLevel);
  const Span span = join(first.span, inner->written());
  if (is_type) return pool_.make(word == "seq" ? NodeKind::sequences_of : NodeKind::sets_of, span, {inner});
  if (word == "let") return let(first, inner);
  if (word == "if") return pool_.make(NodeKind::condition, span, {expression(first[1]), expression(first[3]), inner});
  return pool_.make(word == "sum"      ? NodeKind::sum
                    : word == "forall" ? NodeKind::forall
                                       : NodeKind::exists,
                    span, {binders(first[1]), inner});
}

Node* DataReader::subscript(Node* whole, const ParseTree& tree) {
  const Span span = join(whole->written(), tree.span);
  if (tree.size() == 3) return pool_.make(NodeKind::index, span, {whole, expression(tree[1])});
  for (std::size_t at = 1; at < tree.size(); at += 4)
    whole = pool_.make(NodeKind::update, span, {whole, expression(tree[at]), expression(tree[at + 2])});
  return whole;
}

std::vector<Node*> DataReader::expressions(const ParseTree& parent) {
  std::vector<Node*> found;
  for (const ParseTree& child : parent.children) {
    if (child.kind == "expression") found.push_back(expression(child));
  }
  return found;
}

Node* DataReader::collection(const ParseTree& tree) {
  Node* node = pool_.make(tree.starts_with("{") ? NodeKind::list : NodeKind::items, tree.span, expressions(tree));
  const auto is_arrow = [](const Node* item) { return item->kind == NodeKind::arrow; };
  if (node->kind == NodeKind::items && std::ranges::any_of(node->children, is_arrow)) {
    node->kind = NodeKind::map;
    if (const auto odd = std::ranges::find_if_not(node->children, is_arrow); odd != node->children.end())
      throw InputError((*odd)->span, "expected a key, `->` and a value", "a map is written `[k -> e for k in K]`");
  }
  return for_each(tree, node);
}

Node* DataReader::atom(const ParseTree& tree, bool is_negative) {
  const ParseTree& first = tree[0];
  if (first.kind == "(" && tree.size() == 3) {
    Node* inner = expression(tree[1]);
    inner->brackets = tree.span;
    return inner;
  }
  if (first.kind == "(") return pool_.make(NodeKind::tuple, tree.span, expressions(tree));
  if (first.kind == "[" || first.kind == "{") return collection(tree);
  if (first.kind == "name") return call(tree);
  if (first.kind == "?") return named(NodeKind::input, tree.span, tree[1]);
  if (first.kind == "_") return pool_.make(NodeKind::wildcard, tree.span);
  if (first.kind == "match") {
    Node* node = pool_.make(NodeKind::match, tree.span, {expression(tree[1])}, "match");
    node->head = join(first.span, tree[1].span);
    for (const ParseTree& child : tree.children) {
      if (child.kind == "valueArm") node->children.push_back(arm(value_pattern(child[0]), expression(child[2])));
    }
    return node;
  }
  if (first.kind != "NUMBER") return pool_.make(first.kind == "true" ? NodeKind::truth : NodeKind::falsity, tree.span);
  Node* node = pool_.make(NodeKind::number, tree.span);
  const std::string digits = (is_negative ? "-" : "") + text(first);
  if (std::from_chars(digits.data(), digits.data() + digits.size(), node->number).ec != std::errc()) {
    throw InputError(tree.span, fmt::format("overflow: {} does not fit in 64 bits", abbreviate(digits)),
                     "the largest integer is 9223372036854775807");
  }
  return node;
}

Node* DataReader::domain(const ParseTree& tree) {
  Node* whole = expression(tree[0]);
  // `if c then 1 else 2..5` is a range whose first value is conditional.
  Node* last = whole;
  while (last->kind == NodeKind::condition && (*last)[2].kind == NodeKind::condition) last = &(*last)[2];
  if (last->kind == NodeKind::condition && (*last)[2].kind == NodeKind::range && (*last)[1].kind != NodeKind::range &&
      (*last)[1].kind != NodeKind::list && !(*last)[2].brackets.known()) {
    Node* range = &(*last)[2];
    last->children[2] = std::exchange(range->children[0], whole);
    range->span = tree.span;
    return range;
  }
  const NodeKind kind = whole->kind;
  if (kind != NodeKind::number && kind != NodeKind::minus && kind != NodeKind::truth && kind != NodeKind::falsity)
    return whole;
  throw InputError(tree.span, "expected a domain, found a single value",
                   "a domain is a type's name, a range such as `1..3` or a list such as `{1, 2}`");
}

Node* DataReader::variant(const ParseTree& tree) {
  Node* node = named(NodeKind::variant, tree.span, tree[0]);
  if (tree.size() > 1) node->children = parameters(tree[1]);
  return node;
}

std::vector<Node*> DataReader::parameters(const ParseTree& tree) {
  std::vector<Node*> found;
  for (const ParseTree& child : tree.children) {
    if (child.kind == "parameter") found.push_back(binder(child));
    if (child.kind == "expression") found.back()->children.push_back(expression(child));
  }
  return found;
}

}  // namespace ssar
