#include "syntax/mcf_data.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/stack.h"

namespace ssar {
namespace {

constexpr std::array<std::string_view, 6> kConversions = {"Pos2Nat", "Pos2Int", "Nat2Pos",
                                                          "Nat2Int", "Int2Pos", "Int2Nat"};

class DataTranslator {
 public:
  DataTranslator(NodePool& pool, Node& node) : pool_(pool), node_(node) {}

  void run() {
    const std::string name = node_.text;
    if (node_.kind == NodeKind::binary && (name == "|>" || name == "<|")) {
      Node*& item = node_.children[name == "|>" ? 0 : 1];
      item = pool_.make(NodeKind::items, item->span, {item});
      node_.text = "++";
    }
    if (node_.kind != NodeKind::name) return;
    if (name == "Pos" && node_.size() == 0) become(make(NodeKind::range, {number(1), number(INT64_MAX)}));
    if (name == "if" && node_.size() == 3) node_.kind = NodeKind::condition;
    if (node_.size() != 1) return;
    if (name == "List") node_.kind = NodeKind::sequences_of;
    if (name == "Set" || name == "FSet") node_.kind = NodeKind::sets_of;
    if (name == "succ" || name == "pred")
      become(make(NodeKind::binary, {&node_[0], number(1)}, name == "succ" ? "+" : "-"));
    if (std::ranges::count(kConversions, name) != 0) become(&node_[0]);
    if (name != "rhead" && name != "rtail") return;
    const auto whole = [&] { return make(NodeKind::name, {}, "the list"); };
    Node* last = make(NodeKind::binary, {make(NodeKind::name, {whole()}, "len"), number(1)}, "-");
    Node* part =
        name == "rhead" ? make(NodeKind::index, {whole(), last}) : make(NodeKind::name, {whole(), last}, "take");
    become(
        make(NodeKind::match, {&node_[0], make(NodeKind::arm, {make(NodeKind::input, {}, "the list"), part})}, "let"));
  }

 private:
  Node* make(NodeKind kind, std::vector<Node*> children, std::string text = {}) {
    return pool_.make(kind, node_.span, std::move(children), std::move(text));
  }
  Node* number(std::int64_t value) {
    Node* result = make(NodeKind::number, {});
    result->number = value;
    return result;
  }
  void become(const Node* other) { node_ = Node(*other); }

  NodePool& pool_;
  Node& node_;
};

}  // namespace

Node* read_datum(DataReader& data, const ParseTree& tree) {
  guard_stack();
  NodePool& pool = data.pool();
  if (tree.starts_with("application")) return read_datum(data, tree[0]);
  std::vector<Node*> parts;
  for (const ParseTree& child : tree.children) {
    if (child.kind == "datum") parts.push_back(read_datum(data, child));
  }
  if (tree.kind == "application") return data.named(NodeKind::name, tree.span, tree[0], std::move(parts));
  if (tree.starts_with("[") || tree.starts_with("{"))
    return pool.make(tree.starts_with("[") ? NodeKind::items : NodeKind::list, tree.span, std::move(parts));
  if (tree.find("NUMBER") == nullptr)
    return pool.make(tree.starts_with("true") ? NodeKind::truth : NodeKind::falsity, tree.span);
  const std::string digits = (tree.starts_with("-") ? "-" : "") + data.text(tree.children.back());
  Node* node = pool.make(NodeKind::number, tree.span);
  // A number beyond 64 bits can only be compared as text.
  if (std::from_chars(digits.data(), digits.data() + digits.size(), node->number).ec != std::errc())
    *node = {.kind = NodeKind::name, .span = tree.span, .head = tree.span, .text = digits};
  return node;
}

void translate_mcrl2_data(NodePool& pool, Node& expression) {
  guard_stack();
  for (Node* part : expression.children) translate_mcrl2_data(pool, *part);
  DataTranslator(pool, expression).run();
}

}  // namespace ssar
