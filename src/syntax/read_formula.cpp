#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/stack.h"
#include "syntax/mcf_data.h"
#include "syntax/mcf_variables.h"
#include "syntax/read_terms.h"

namespace ssar {
namespace {

struct FormulaOperator {
  std::string_view sign;
  NodeKind kind;
};

// Loosest first.
constexpr std::array<FormulaOperator, 4> kFormulaOperators = {{{"=>", NodeKind::implication},
                                                               {"||", NodeKind::disjunction},
                                                               {"&&", NodeKind::conjunction},
                                                               {"until", NodeKind::until}}};
constexpr std::array<FormulaOperator, 5> kRegularOperators = {{{"+", NodeKind::choice},
                                                               {".", NodeKind::sequence},
                                                               {"=>", NodeKind::disjunction},
                                                               {"||", NodeKind::disjunction},
                                                               {"&&", NodeKind::conjunction}}};
constexpr std::size_t kFirstActionOperator = 2;

constexpr std::array<FormulaOperator, 14> kFormulaKeywords = {{
    {"true", NodeKind::truth},
    {"false", NodeKind::falsity},
    {"terminated", NodeKind::terminated},
    {"val", NodeKind::value},
    {"state", NodeKind::state},
    {"allruns", NodeKind::all_runs},
    {"someruns", NodeKind::some_runs},
    {"equations", NodeKind::equations},
    {"forall", NodeKind::forall},
    {"exists", NodeKind::exists},
    {"next", NodeKind::next},
    {"always", NodeKind::always},
    {"eventually", NodeKind::eventually},
    {"!", NodeKind::negation},
}};

NodeKind keyword_kind(std::string_view word) {
  return std::ranges::find(kFormulaKeywords, word, &FormulaOperator::sign)->kind;
}

// Where the body of a `mu`, a `nu` or a quantifier ends: as far right as it can, or with the operand that the binder
// stands in.
enum class Reach { far, within_operand };

// Reads one flat `regular` rule. A whole action formula is the operand of a `*` or `+`: `!a*` is `(!a)*`.
class RegularReader {
 public:
  RegularReader(DataReader& data, const ParseTree& regular, Reach reach)
      : data_(data), pool_(data.pool()), parts_(regular), reach_(reach) {}

  // `loosest` is as in FormulaReader. A quantifier's body takes no `*` or `+`.
  Node* read(std::size_t level = 0, std::size_t loosest = 0, bool may_repeat = true) {
    if (level == kRegularOperators.size()) return operand(loosest);
    const Span first = parts_[at_][prefix_].span;
    Node* node = read(level + 1, loosest);
    const auto& [sign, kind] = kRegularOperators[level];
    if (at_ < parts_.size() && parts_[at_].kind == sign) node = pool_.make(kind, first, {node});
    while (at_ < parts_.size() && parts_[at_].kind == sign) {
      if (level >= kFirstActionOperator && parts_[at_ - 1].children.back().kind != "regularAtom") {
        throw InputError(parts_[at_].span, fmt::format("`{}` joins actions, but its left side repeats", sign),
                         "the choice between regular formulas is written `+`");
      }
      Node*& premise = node->children.back();
      if (sign == "=>") premise = pool_.make(NodeKind::negation, premise->span, {premise});
      ++at_;
      node->children.push_back(read(level + 1, level));
      node->span.end = parts_[at_ - 1].span.end;
    }
    if (level != kFirstActionOperator || !may_repeat) return node;
    for (const ParseTree& suffix : parts_[at_ - 1].children) {
      if (suffix.kind != "*" && suffix.kind != "+") continue;
      node = pool_.make(suffix.kind == "*" ? NodeKind::star : NodeKind::plus, join(first, suffix.span), {node});
    }
    return node;
  }

 private:
  Node* operand(std::size_t loosest) {
    guard_stack();
    const ParseTree& first = parts_[at_][prefix_++];
    if (first.kind == "regularAtom") {
      prefix_ = 0;
      ++at_;
      return atom(first);
    }
    if (first.kind == "quantifier") {
      const std::size_t level = reach_ == Reach::far ? kFirstActionOperator : std::max(loosest, kFirstActionOperator);
      return read_quantifier(data_, first, read(level, level, false));
    }
    Node* inner = operand(kRegularOperators.size());
    return pool_.make(NodeKind::negation, join(first.span, parts_[at_ - 1].find("regularAtom")->span), {inner});
  }

  // Without the spaces and comments between them.
  std::string joined_tokens(const ParseTree& tree) const {
    std::string text;
    for (std::vector<const ParseTree*> pending{&tree}; !pending.empty();) {
      const ParseTree& next = *pending.back();
      pending.pop_back();
      if (next.children.empty()) text += data_.text(next);
      for (std::size_t at = next.size(); at-- > 0;) pending.push_back(&next[at]);
    }
    return text;
  }

  Node* atom(const ParseTree& tree) {
    if (tree.starts_with("action")) return data_.action(tree[0]);
    if (tree.starts_with("multiAction")) {
      std::string label = joined_tokens(tree);
      if (label != "nil") {
        Node* node = pool_.make(NodeKind::foreign_label, tree.span, {}, std::move(label));
        if (tree[0].size() == 1 && tree[0][0].size() > 1) node->binder = read_datum(data_, tree[0][0]);
        return node;
      }
      // The empty sequence.
      return pool_.make(NodeKind::star, tree.span, {pool_.make(NodeKind::falsity, tree.span)});
    }
    if (tree.starts_with("setList")) return data_.set(tree[0]);
    if (tree.starts_with("_")) return pool_.make(NodeKind::wildcard, tree.span);
    if (!tree.starts_with("("))
      return pool_.make(tree.find("false") != nullptr ? NodeKind::falsity : NodeKind::truth, tree.span);
    Node* left = RegularReader(data_, tree[1], reach_).read();
    if (tree[2].kind != ",") return left;
    return pool_.make(NodeKind::pair, tree.span, {left, RegularReader(data_, tree[3], reach_).read()});
  }

  DataReader& data_;
  NodePool& pool_;
  const ParseTree& parts_;
  Reach reach_;
  std::size_t at_ = 0;      // an operand or an operator
  std::size_t prefix_ = 0;  // within that operand
};

// Reads one flat `formula` rule from left to right. `loosest` is the first level whose operators stay within the
// operand that is being read.
class FormulaReader {
 public:
  FormulaReader(DataReader& data, const ParseTree& formula, Reach reach)
      : data_(data), pool_(data.pool()), parts_(formula), reach_(reach) {}

  Node* read(std::size_t level = 0, std::size_t loosest = 0) {
    guard_stack();
    if (level == kFormulaOperators.size()) return operand(loosest);
    const Span first = parts_[at_][prefix_].span;
    Node* left = read(level + 1, loosest);
    const auto& [sign, kind] = kFormulaOperators[level];
    if (!at_operator(sign)) return left;
    const bool groups_right = kind == NodeKind::implication || kind == NodeKind::until;
    Node* node = pool_.make(kind, parts_[at_].span, {left});
    while (at_operator(sign)) {
      ++at_;
      node->children.push_back(read(groups_right ? level : level + 1, level));
    }
    node->span = since(first);
    return node;
  }

 private:
  bool at_operator(std::string_view sign) const { return at_ < parts_.size() && parts_[at_].kind == sign; }
  Span since(Span first) const { return join(first, parts_[at_ - 1].span); }

  Node* operand(std::size_t loosest = kFormulaOperators.size()) {
    guard_stack();
    const ParseTree& whole = parts_[at_];
    const ParseTree& first = whole[prefix_++];
    if (first.kind == "formulaPrefix") {
      Node* node = prefixed(first, loosest);
      node->span = since(first.span);
      return node;
    }
    Node* node = read_refinement(data_, whole, atom(first), first.span);
    if (prefix_ > 1 && prefix_ < whole.size()) {
      throw InputError(node->head, "it is not clear how much of the formula this refinement applies to",
                       "use brackets: `(<a>F)[S]` or `<a>(F[S])`");
    }
    prefix_ = 0;
    ++at_;
    return node;
  }

  Node* prefixed(const ParseTree& prefix, std::size_t loosest) {
    const std::string_view word = prefix[0].kind;
    if (word == "mu" || word == "nu" || word == "quantifier") {
      Node* body = reach_ == Reach::far ? read() : read(loosest, loosest);
      if (word == "quantifier") return read_quantifier(data_, prefix[0], body);
      return pool_.make(NodeKind::equations, prefix.span, {equation(prefix, body, since(prefix.span))});
    }
    if (word == "forall" || word == "exists")
      return pool_.make(keyword_kind(word), prefix.span, {data_.binders(prefix[1]), read()});
    if (word != "<" && word != "[") return pool_.make(keyword_kind(word), prefix.span, {operand()});
    const bool is_weak = prefix[1].kind == word;
    const NodeKind diamond = is_weak ? NodeKind::weak_diamond : NodeKind::diamond;
    const NodeKind box = is_weak ? NodeKind::weak_box : NodeKind::box;
    return pool_.make(word == "<" ? diamond : box, prefix.span, {regulars(*prefix.find("regulars")), operand()});
  }

  Node* regulars(const ParseTree& tree) {
    if (tree.size() == 1) return RegularReader(data_, tree[0], reach_).read();
    Node* node = pool_.make(NodeKind::disjunction, tree.span);
    for (const ParseTree& child : tree.children) {
      if (child.kind == "regular") node->children.push_back(RegularReader(data_, child, reach_).read());
    }
    return node;
  }

  // `tree` starts with `mu` or `nu` and a name.
  Node* equation(const ParseTree& tree, Node* body, Span span) {
    refuse_formula_keyword(data_, tree[1]);
    Node* node = data_.named(tree.starts_with("mu") ? NodeKind::least : NodeKind::greatest, span, tree[1], {body});
    if (const ParseTree* parameters = tree.find("startParameters"))
      std::ranges::copy(data_.parameters(*parameters), std::back_inserter(node->children));
    return node;
  }

  // Without a `where`, only the names in scope can tell an `at` from a formula of that name.
  Node* call(const ParseTree& tree) {
    Node* node = data_.call(tree);
    const ParseTree* where = tree.size() > 1 ? tree[1].find("where") : nullptr;
    if (where == nullptr) return node;
    if (node->text != "at") throw InputError(where->span, "`where` stands in `at(…)` only", "write `F(x) && val(c)`");
    Node* condition = node->children.back();
    node->children.pop_back();
    node->kind = NodeKind::at;
    node->children = {pool_.make(NodeKind::list, node->span, node->children), condition};
    return node;
  }

  Node* atom(const ParseTree& tree) {
    if (tree.starts_with("(")) return in_brackets(FormulaReader(data_, tree[1], reach_).read(), tree);
    if (tree.starts_with("formulaName")) return call(tree);
    Node* node = pool_.make(keyword_kind(tree[0].kind), tree.span);
    node->head = tree[0].span;
    for (const ParseTree& child : tree.children) {
      if (child.kind == "expression") node->children.push_back(data_.expression(child));
      if (child.kind == "formula") node->children.push_back(read_formula(data_, child));
      if (child.kind == "equation")
        node->children.push_back(equation(child, read_formula(data_, child.children.back()), child.span));
    }
    return node;
  }

  DataReader& data_;
  NodePool& pool_;
  const ParseTree& parts_;
  Reach reach_;
  std::size_t at_ = 0;      // an operand or an operator
  std::size_t prefix_ = 0;  // within that operand
};

}  // namespace

Node* read_formula(DataReader& data, const ParseTree& formula) {
  return FormulaReader(data, formula, Reach::far).read();
}

// mCRL2 reads `[a]mu X. A && B` as `([a]mu X. A) && B`. If B has an X it refuses the file, whose intent is then plain.
Node* read_mcf_formula(DataReader& data, const ParseTree& formula) {
  Node* node = FormulaReader(data, formula, Reach::within_operand).read();
  if (bind_mcf_variables(data.pool(), *node)) return node;
  Node* far = read_formula(data, formula);
  return bind_mcf_variables(data.pool(), *far) ? far : node;
}

void refuse_formula_keyword(const DataReader& data, const ParseTree& name) {
  if (name.starts_with("formulaName")) return;
  throw InputError(name.span, fmt::format("`{}` is a keyword of formulas, so it cannot name one", data.text(name)),
                   "choose another name, such as one that starts with a capital");
}

}  // namespace ssar
