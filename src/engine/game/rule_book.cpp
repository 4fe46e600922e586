#include "engine/game/rule_book.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

namespace ssar::game {
namespace {

Priority priority_of(const Variable& variable) {
  constexpr std::uint32_t kRanks = (1U << 31U) - 1;
  return 2 * (kRanks - variable.rank) + (variable.fixpoint == Fixpoint::least ? 1 : 0);
}

}  // namespace

RuleBook::RuleBook(const Store& store, const MoveCache& moves, Budget& budget)
    : store_(store), moves_(moves), budget_(budget) {
  rule_of(FormulaId::truth);
  rule_of(FormulaId::falsity);
}

RuleId RuleBook::rule_of(FormulaId formula) {
  const auto [entry, is_new] = ids_.try_emplace(formula, id_at<RuleId>(rules_.size()));
  if (is_new) {
    formulas_.push_back(formula);
    rules_.emplace_back();
  }
  return entry->second;
}

std::vector<RuleId> RuleBook::successors(RuleId id) const {
  const Rule* rule = rules_[index(id)].get();
  if (rule == nullptr) return {};
  std::vector<RuleId> found = rule->here;
  for (const FormulaId modality : rule->modalities) {
    budget_.tick();
    if (const auto next = ids_.find(store_.formulas[modality].operand()); next != ids_.end()) {
      found.push_back(next->second);
    }
  }
  return found;
}

const Rule& RuleBook::compile(RuleId id) {
  auto rule = std::make_unique<Rule>();
  FormulaId top = formula(id);
  if (store_.formulas[top].kind == FormulaKind::variable) {
    const Variable& variable = store_.formulas.equation(top);
    rule->priority = priority_of(variable);
    top = variable.body.value();
  }
  const Formula node = store_.formulas[top];
  if (node.is_junction() || node.is_modality()) {
    flatten(*rule, top);
  } else if (node.kind == FormulaKind::variable) {
    rule->here.push_back(rule_of(top));
  } else if (node.kind == FormulaKind::state) {
    rule->here.push_back(rule_of(node.operand()));
  } else {
    rule->atom = top;
  }
  rules_[index(id)] = std::move(rule);
  return *rules_[index(id)];
}

void RuleBook::flatten(Rule& rule, FormulaId top) {
  const FormulaKind top_kind = store_.formulas[top].kind;
  const bool universal = top_kind == FormulaKind::conjunction || top_kind == FormulaKind::box;
  rule.owner = universal ? Player::refuter : Player::prover;
  absl::flat_hash_set<FormulaId> seen;
  std::vector<FormulaId> pending{top};
  while (!pending.empty()) {
    budget_.tick();
    const FormulaId next = pending.back();
    pending.pop_back();
    if (!seen.insert(next).second) continue;
    const FormulaKind kind = store_.formulas[next].kind;
    if (kind == (universal ? FormulaKind::conjunction : FormulaKind::disjunction)) {
      const std::span<const FormulaId> operands = store_.formulas.operands(next);
      pending.insert(pending.end(), operands.rbegin(), operands.rend());
    } else if (kind == (universal ? FormulaKind::box : FormulaKind::diamond)) {
      add_modality(rule, next);
    } else {
      rule.here.push_back(rule_of(next));
    }
  }
  std::sort(rule.by_action.begin(), rule.by_action.end());
}

void RuleBook::add_modality(Rule& rule, FormulaId modality) {
  constexpr std::size_t kFewActions = 32;
  const auto number = static_cast<std::uint32_t>(rule.modalities.size());
  rule.modalities.push_back(modality);
  const FormulaId winning = rule.owner == Player::prover ? FormulaId::truth : FormulaId::falsity;
  if (store_.formulas[modality].operand() == winning) rule.may_win_in_one = true;
  const Labels labels = store_.formulas[modality].labels;
  if (store_.actions.members(labels.among).size() > kFewActions) {
    rule.broad.push_back(number);
    return;
  }
  for (const ActionId action : store_.actions.members(labels)) rule.by_action.emplace_back(action, number);
}

ContinuationRange RuleBook::look_up(RuleId id, Label label) {
  Rule& rule = *rules_[index(id)];
  if (label >= rule.by_label.size()) {
    const std::size_t missing = label + 1 - rule.by_label.size();
    if (missing > dense_entries_left_) {
      // Most labels mean nothing to most rules, and remembering that would take their product.
      const auto action_of = &std::pair<ActionId, std::uint32_t>::first;
      if (rule.broad.empty() && !std::ranges::binary_search(rule.by_action, moves_.action(label), {}, action_of))
        return {};
      ContinuationRange& range = sparse_[std::pair(id, label)];
      if (range.begin == 0) range = match(rule, moves_.action(label));
      return range;
    }
    dense_entries_left_ -= missing;
    rule.by_label.resize(label + 1);
  }
  rule.by_label[label] = match(rule, moves_.action(label));
  return rule.by_label[label];
}

ContinuationRange RuleBook::match(const Rule& rule, ActionId action) {
  std::vector<std::uint32_t> matching;
  for (auto entry = std::lower_bound(rule.by_action.begin(), rule.by_action.end(), std::pair(action, 0U));
       entry != rule.by_action.end() && entry->first == action; ++entry) {
    matching.push_back(entry->second);
  }
  for (const std::uint32_t number : rule.broad) {
    budget_.tick();
    if (store_.actions.contains(store_.formulas[rule.modalities[number]].labels, action)) matching.push_back(number);
  }
  std::sort(matching.begin(), matching.end());
  const auto begin = static_cast<std::uint32_t>(continuations_.size());
  for (const std::uint32_t number : matching) {
    const FormulaId modality = rule.modalities[number];
    continuations_.push_back({rule_of(store_.formulas[modality].operand()), modality});
  }
  return {begin, static_cast<std::uint32_t>(continuations_.size())};
}

}  // namespace ssar::game
