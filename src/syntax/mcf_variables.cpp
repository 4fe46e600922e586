#include "syntax/mcf_variables.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "base/backwards.h"
#include "base/stack.h"
#include "syntax/label_data.h"
#include "syntax/tree.h"

namespace ssar {
namespace {

bool is_foreign_quantifier(const Node& node) {
  return node.kind == NodeKind::foreign_forall || node.kind == NodeKind::foreign_exists;
}

class VariableBinder {
 public:
  VariableBinder(NodePool& pool, const Node& formula) : pool_(pool) {
    for_each_node(formula, [&](const Node& node) {
      if (is_foreign_quantifier(node)) data_[node[0].text];
    });
  }

  bool bind(Node& node) {
    guard_stack();
    if (node.kind == NodeKind::name) return fixed_points_.contains(node.text);
    if (node.kind == NodeKind::foreign_label) return bind_label(node);
    if (is_foreign_quantifier(node)) {
      data_[node[0].text].push_back(&node[0]);
      const bool is_closed = bind(node[1]);
      data_[node[0].text].pop_back();
      return is_closed;
    }
    const bool is_equation = node.kind == NodeKind::least || node.kind == NodeKind::greatest;
    const auto entry = is_equation ? fixed_points_.insert(node.text) : fixed_points_.end();
    bool is_closed = true;
    for (Node* child : node.children) is_closed = bind(*child) && is_closed;
    if (is_equation) fixed_points_.erase(entry);
    return is_closed;
  }

 private:
  bool bind_label(Node& label) {
    bool is_closed = true;
    for_each_datum(label.text, [&](const std::string& position, std::string_view datum) {
      const auto binders = data_.find(datum);
      if (binders == data_.end()) return;
      if (binders->second.empty()) {
        is_closed = false;
        return;
      }
      if (position.find('{') != std::string::npos) {
        throw InputError(
            label.span, fmt::format("the variable `{}` stands in a set, which ssar does not evaluate", datum),
            "data are compared as text; quantify over the whole set, as in `forall s: Set(D) . [a(s)]false`");
      }
      label.children.push_back(pool_.make(NodeKind::name, label.span, {}, std::string(datum)));
      label.children.back()->binder = binders->second.back();
    });
    return is_closed;
  }

  NodePool& pool_;
  std::multiset<std::string_view> fixed_points_;
  std::map<std::string_view, std::vector<const Node*>> data_;  // the binders around this place, by name
};

}  // namespace

Node* read_quantifier(DataReader& data, const ParseTree& quantifier, Node* body) {
  const NodeKind kind = quantifier.starts_with("forall") ? NodeKind::foreign_forall : NodeKind::foreign_exists;
  const Span whole = join(quantifier.span, body->span);
  for (const ParseTree& group : backwards(quantifier.children)) {
    for (const ParseTree& name : backwards(group.children)) {
      if (name.kind != "name") continue;
      const ParseTree& sort = group.children.back();
      Node* binder = data.named(NodeKind::binder, group.span, name, {data.named(NodeKind::name, sort.span, sort)});
      body = data.pool().make(kind, whole, {binder, body});
    }
  }
  return body;
}

bool bind_mcf_variables(NodePool& pool, Node& formula) { return VariableBinder(pool, formula).bind(formula); }

}  // namespace ssar
