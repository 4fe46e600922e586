#include "verify/states.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "kernel/balance.h"
#include "kernel/on_demand.h"

namespace ssar::verify {

PlainSystem::PlainSystem(const Obligation& obligation, std::vector<Edges> edges) : PlainSystem(obligation) {
  for (Edges& own : edges) edges_.emplace_back(std::move(own));
}

PlainSystem::State PlainSystem::add(ProcId process) {
  numbers_.clear();
  return number(balanced(store_, rules_.normal(process), budget_));
}

std::vector<PlainSystem::State> PlainSystem::list(ProcId process, const nlohmann::json& entries) {
  std::vector<State> listed{add(process)};
  absl::flat_hash_set<State> seen{listed.front()};
  for (const nlohmann::json& entry : as_list(entries)) {
    const Edges& options = edges(listed[index_below(entry.at(0), listed.size())]);
    const auto [action, target] = options[index_below(entry.at(1), options.size())];
    const std::string& label = store_.actions.label(action);
    if (entry.size() != 3 || (entry.at(2) != label && entry.at(2) != store_.actions.plain_label(action))) {
      throw Rejected(
          fmt::format("the move to state {} is {}, which is not what the evidence says", listed.size(), label));
    }
    if (!seen.insert(target).second) throw Rejected(fmt::format("state {} was listed before", listed.size()));
    listed.push_back(target);
  }
  return listed;
}

std::size_t PlainSystem::explore() {
  for (State state = 0; state < edges_.size(); ++state) edges(state);
  return edges_.size();
}

const PlainSystem::Edges& PlainSystem::edges(State state) {
  budget_.tick();
  std::optional<Edges>& known = edges_.at(state);
  if (known) return *known;
  budget_.poll();
  Edges found;
  for (const TermMove& move : rules_.moves(terms_[state])) found.emplace_back(move.action, number(move.target));
  return known.emplace(std::move(found));
}

bool PlainSystem::meets(State state, FormulaId test) {
  return passes_test(rules_, store_.formulas.test(test), terms_.at(state)) ==
         (store_.formulas[test].kind == FormulaKind::at);
}

PlainSystem::State PlainSystem::number(ProcId term) {
  const auto [entry, is_new] = numbers_.try_emplace(term, terms_.size());
  if (is_new) {
    budget_.add_states(1);
    terms_.push_back(term);
    edges_.emplace_back();
  }
  return entry->second;
}

}  // namespace ssar::verify
