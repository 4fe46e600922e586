#include "syntax/mcf_variables.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "base/backwards.h"
#include "base/stack.h"
#include "syntax/label_data.h"
#include "syntax/mcf_data.h"
#include "syntax/tree.h"

namespace ssar {
namespace {

bool is_foreign_quantifier(const Node& node) {
  return node.kind == NodeKind::foreign_forall || node.kind == NodeKind::foreign_exists;
}

bool is_number_sort(std::string_view sort) { return sort == "Pos" || sort == "Nat" || sort == "Int"; }

// The first name in a position is the action's own.
bool is_under_arithmetic(const std::string& position) {
  constexpr std::array kFunctions = {" succ(", " pred(",    " min(",     " max(",    " abs(",
                                     " if(",   " Int2Nat(", " Int2Pos(", " Nat2Pos("};
  return std::ranges::any_of(kFunctions, [&](const char* call) { return position.find(call) != std::string::npos; });
}

class VariableBinder {
 public:
  VariableBinder(NodePool& pool, const Node& formula) : pool_(pool) {
    for_each_node(formula, [&](const Node& node) {
      if (node.kind == NodeKind::binder) data_[node.text];
    });
  }

  bool bind(Node& node) {
    guard_stack();
    if (node.kind == NodeKind::foreign_label && !is_evaluated(node)) return bind_label(node);
    if (node.kind == NodeKind::foreign_label) node = Node(*node.binder);
    if (node.kind == NodeKind::name || node.kind == NodeKind::value) {
      bool is_closed = node.kind == NodeKind::value || is_in_modality_ || fixed_points_.contains(node.text);
      for (Node* argument : node.children) is_closed = bind_data(*argument) && is_closed;
      return is_closed;
    }
    if (node.kind == NodeKind::diamond || node.kind == NodeKind::box) {
      is_in_modality_ = true;
      const bool is_closed = bind(node[0]);
      is_in_modality_ = false;
      return bind(node[1]) && is_closed;
    }
    if (is_foreign_quantifier(node)) {
      data_[node[0].text].push_back(&node[0]);
      const bool is_closed = bind(node[1]);
      data_[node[0].text].pop_back();
      return is_closed;
    }
    const bool is_equation = node.kind == NodeKind::least || node.kind == NodeKind::greatest;
    const auto entry = is_equation ? fixed_points_.insert(node.text) : fixed_points_.end();
    bool is_closed = true;
    const auto parameters = std::span(node.children).subspan(is_equation ? 1 : node.size());
    for (Node* parameter : parameters) {
      translate_mcrl2_data(pool_, (*parameter)[0]);
      is_closed = bind_data((*parameter)[1]) && is_closed;
    }
    for (Node* parameter : parameters) data_[parameter->text].push_back(parameter);
    for (Node* child : std::span(node.children).first(node.size() - parameters.size()))
      is_closed = bind(*child) && is_closed;
    for (const Node* parameter : parameters) data_[parameter->text].pop_back();
    if (is_equation) fixed_points_.erase(entry);
    return is_closed;
  }

 private:
  // The `number` of a quantifier's binder is 1 if its variable is evaluated.
  bool bind_data(Node& expression) {
    translate_mcrl2_data(pool_, expression);
    bool is_closed = true;
    for_each_node(expression, [&](const Node& part) {
      const auto binders = part.kind == NodeKind::name && part.size() == 0 ? data_.find(part.text) : data_.end();
      if (binders == data_.end()) return;
      is_closed = is_closed && !binders->second.empty();
      if (!binders->second.empty()) binders->second.back()->number = 1;
    });
    return is_closed;
  }

  // For a parameter of a fixed point, or a function of numbers. On any other sort, `succ` may be a constructor. The
  // label's `binder` is the same text as an expression.
  bool is_evaluated(const Node& label) const {
    bool found = false;
    for_each_datum(label.text, [&](const std::string& position, std::string_view datum) {
      const auto binders = data_.find(datum);
      const Node* binder = binders != data_.end() && !binders->second.empty() ? binders->second.back() : nullptr;
      const bool is_number = binder != nullptr ? is_number_sort((*binder)[0].text)
                                               : !datum.empty() && absl::ascii_isdigit(datum.back()) &&
                                                     !absl::ascii_isalpha(datum.front());
      found = found || (binder != nullptr && binder->size() > 1) || (is_number && is_under_arithmetic(position));
    });
    if (found && label.binder == nullptr) {
      throw InputError(label.span,
                       "the data of a multi-action are not evaluated, so they cannot have a function or a parameter of "
                       "a fixed point",
                       "quantify over its values: `forall m: D . val(m == n) => [a(m)|b]F`");
    }
    return found;
  }

  bool bind_label(Node& label) {
    label.binder = nullptr;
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
  std::map<std::string_view, std::vector<Node*>> data_;  // the binders around this place, by name
  bool is_in_modality_ = false;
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
