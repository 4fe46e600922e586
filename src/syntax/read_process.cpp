#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "base/stack.h"
#include "syntax/read_terms.h"

namespace ssar {
namespace {

bool has_input(const Node& argument) {
  guard_stack();
  if (argument.kind == NodeKind::match) return false;  // the names in its patterns are its own
  return argument.kind == NodeKind::input ||
         std::ranges::any_of(argument.children, [](const Node* part) { return has_input(*part); });
}

bool takes_input(const Node& process) {
  const Node& action = process.kind == NodeKind::co ? process[0] : process;
  return action.kind == NodeKind::name && has_input(action);
}

// Reads one flat `process` rule from left to right.
class ProcessReader {
 public:
  ProcessReader(DataReader& data, const ParseTree& process) : data_(data), pool_(data.pool()), parts_(process) {}

  Node* read() {
    Node* whole = loosest().node;
    if (at_ < parts_.size()) {
      throw InputError(parts_[at_].span, "this `else` has no `if`",
                       "`when c then P` takes no `else`, and brackets keep an `else` from an `if` outside them");
    }
    return whole;
  }

 private:
  struct Part {
    Node* node = nullptr;
    Span span;                 // with its brackets
    std::optional<Span> open;  // a `+` or parallel in it that nothing closes off on the right
  };

  bool at_operator(std::string_view kind) const { return at_ < parts_.size() && parts_[at_].starts_with(kind); }

  // Takes the operator at the cursor.
  const ParseTree& take() {
    prefix_ = 0;
    return parts_[at_++];
  }

  Part loosest() {
    const Part first = sequence();
    const bool is_choice = at_operator("+");
    if (!is_choice && !at_operator("parallel")) return first;
    const Span open = parts_[at_].span;
    Node* node = pool_.make(is_choice ? NodeKind::choice : NodeKind::chain, first.span, {first.node});
    while (at_operator("+") || at_operator("parallel")) {
      if (at_operator("+") != is_choice) {
        throw InputError(parts_[at_].span, "a `+` and a parallel operator are mixed without brackets",
                         "people read this differently; write `(P + Q) ||| R` or `P + (Q ||| R)`");
      }
      const ParseTree& sign = take();
      if (!is_choice) node->children.push_back(parallel(sign[0]));
      const Part next = sequence();
      node->children.push_back(next.node);
      node->span.end = next.span.end;
    }
    return {node, node->span, open};
  }

  // `a(?x); P` is a `sum` around the rest of its sequence. Its binders are known only when the names are.
  Part sequence() {
    const Part start = operand();
    const std::size_t first_new = start.node->kind == NodeKind::sequence ? start.node->size() : 0;
    Part whole = row(start);
    Node* node = whole.node;
    const auto bind = [&](Node* rest) {
      return pool_.make(NodeKind::sum, rest->span, {pool_.make(NodeKind::binders, rest->span), rest});
    };
    if (takes_input(*node)) whole.node = bind(node);
    for (std::size_t at = node->kind == NodeKind::sequence ? node->size() : 0; at-- > first_new;) {
      if (!takes_input((*node)[at])) continue;
      if (at == 0) return {bind(node), whole.span, whole.open};
      const auto first = node->children.begin() + static_cast<std::ptrdiff_t>(at);
      Node* rest = at + 1 == node->size() ? *first
                                          : pool_.make(NodeKind::sequence, join((*first)->span, node->span),
                                                       {first, node->children.end()});
      node->children.resize(at);
      node->children.push_back(bind(rest));
    }
    return whole;
  }

  Part row(Part last) {
    if (!at_operator(";") && !at_operator(".")) return last;
    // `(a; b); c` is one row. Nested to the left, each of its moves would rebuild all of it.
    Node* node = last.node->kind == NodeKind::sequence ? last.node : pool_.make(NodeKind::sequence, {}, {last.node});
    node->span = node->head = last.span;
    node->brackets = {};
    while (at_operator(";") || at_operator(".")) {
      take();
      last = operand();
      node->children.push_back(last.node);
    }
    node->span.end = last.span.end;
    return {node, node->span, last.open};
  }

  Part operand() {
    guard_stack();
    const ParseTree& whole = parts_[at_];
    const ParseTree& first = whole[prefix_++];
    if (first.kind == "processAtom") {
      ++at_;
      return {read_refinement(data_, whole, atom(first), first.span), join(first.span, whole.span), std::nullopt};
    }
    if (first.starts_with("if")) return conditional(first);
    const Part body = first.starts_with("when") ? sequence() : loosest();
    Node* node = prefixed(first, body.node);
    node->span = join(first.span, body.span);
    return {node, node->span, body.open};
  }

  Part conditional(const ParseTree& prefix) {
    Part last = loosest();
    Node* node = pool_.make(NodeKind::condition, prefix.span, {data_.expression(prefix[1]), last.node});
    if (at_operator("else")) {
      take();
      last = loosest();
      node->children.push_back(last.node);
    } else {
      node->children.push_back(pool_.make(NodeKind::done, prefix.span));
    }
    if (last.open) {
      throw InputError(
          *last.open, "it is not clear whether this operator is inside the last branch of the `if`",
          "use brackets: `if c then (P + Q)` or `(if c then P) + Q`; for a guard write `when c then P + Q`");
    }
    node->span.end = last.span.end;
    return {node, node->span, std::nullopt};
  }

  Node* prefixed(const ParseTree& prefix, Node* body) {
    const std::string_view word = prefix[0].kind;
    if (word == "when") {
      return pool_.make(NodeKind::condition, prefix.span,
                        {data_.expression(prefix[1]), body, pool_.make(NodeKind::stop, prefix.span)});
    }
    if (word == "let") return data_.let(prefix, body);
    if (word == "sum") return pool_.make(NodeKind::sum, prefix.span, {data_.binders(prefix[1]), body});
    if (word == "parallel")
      return pool_.make(NodeKind::indexed, prefix.span, {parallel(prefix[0]), data_.binders(prefix[1]), body});
    const Span head = join(prefix.span, prefix[prefix.size() - 2].span);
    if (word != "rename") {
      const NodeKind kind = word == "hide" ? NodeKind::hide : word == "only" ? NodeKind::only : NodeKind::restrict;
      return pool_.make(kind, head, {data_.set(prefix[1]), body});
    }
    Node* mappings = pool_.make(NodeKind::list, head);
    for (const ParseTree& child : prefix.children) {
      if (child.kind != "mapping") continue;
      mappings->children.push_back(
          pool_.make(NodeKind::mapping, child.span, {data_.pattern(child[0]), data_.pattern(child.children.back())}));
    }
    return pool_.make(NodeKind::rename, head, {data_.for_each(prefix, mappings), body});
  }

  Node* parallel(const ParseTree& sign) {
    if (sign.starts_with("|")) return pool_.make(NodeKind::ccs, sign.span);
    if (sign.starts_with("|||"))
      return pool_.make(NodeKind::synchronise, sign.span, {pool_.make(NodeKind::list, sign.span)});
    if (!sign.starts_with("||")) return pool_.make(NodeKind::product, sign.span);
    if (sign.size() == 1) {
      throw InputError(sign.span, "a bare `||` does not say what the two sides synchronise on",
                       "write `|||` for nothing, `||{a, b}` for those actions, or `||*` for all that both sides have");
    }
    if (sign[1].kind == "*") return pool_.make(NodeKind::common, sign.span);
    return pool_.make(NodeKind::synchronise, sign.span, {data_.set(sign[1])});
  }

  Node* atom(const ParseTree& tree) {
    if (tree.starts_with("action")) return data_.action(tree[0]);
    if (tree.starts_with("(")) return in_brackets(read_process(data_, tree[1]), tree);
    if (tree.starts_with("match")) {
      Node* node = pool_.make(NodeKind::match, tree.span, {data_.expression(tree[1])}, "match");
      node->head = join(tree.span, tree[1].span);
      for (const ParseTree& child : tree.children) {
        if (child.kind == "processArm")
          node->children.push_back(data_.arm(data_.value_pattern(child[0]), read_process(data_, child[2])));
      }
      return node;
    }
    if (tree.starts_with("STOP")) return pool_.make(NodeKind::stop, tree.span);
    if (tree.starts_with("fix")) return data_.named(NodeKind::fix, tree.span, tree[2], {read_process(data_, tree[4])});
    if (data_.text(tree) != "0") {
      throw InputError(
          tree.span, "expected a process, found a number",
          "`0` is the terminated process, and `STOP` the stuck one; an action with data is written `a(1)`");
    }
    return pool_.make(NodeKind::done, tree.span);
  }

  DataReader& data_;
  NodePool& pool_;
  const ParseTree& parts_;
  std::size_t at_ = 0;      // an operand or an operator
  std::size_t prefix_ = 0;  // within that operand
};

}  // namespace

Node* read_process(DataReader& data, const ParseTree& process) { return ProcessReader(data, process).read(); }

Node* read_substitutions(DataReader& data, const ParseTree& parent) {
  Node* steps = data.pool().make(NodeKind::list, parent.span);
  for (const ParseTree& child : parent.children) {
    if (child.kind != "substitution") continue;
    Node* step = data.action(child[1]);
    if (const ParseTree* body = child.find("process")) {
      const NodeKind kind = child[2].kind == ":=" ? NodeKind::new_component : NodeKind::replacement;
      if (kind == NodeKind::new_component && step->kind != NodeKind::name) {
        throw InputError(step->span, "expected the name of a process before `:=`",
                         "`[Old := New]` replaces a component, and `[a ~> P]` an action");
      }
      step = data.pool().make(kind, join(step->span, body->span), {step, read_process(data, *body)});
      step->head = body->span;
      step = data.for_each(child, step);
    } else if (step->kind != NodeKind::name) {
      throw InputError(child.span, "expected a step's name or `a ~> P` between these brackets", "write `[a ~> P]`");
    }
    steps->children.push_back(step);
  }
  return steps;
}

Node* read_refinement(DataReader& data, const ParseTree& parent, Node* operand, Span operand_span) {
  if (parent.children.back().kind != "substitution") return operand;
  Node* node =
      data.pool().make(NodeKind::refine, join(operand_span, parent.span), {operand, read_substitutions(data, parent)});
  node->head = join(parent.find("substitution")->span, parent.span);
  return node;
}

}  // namespace ssar
