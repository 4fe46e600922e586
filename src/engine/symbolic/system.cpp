#include "engine/symbolic/system.h"

#include "engine/symbolic/recurrence.h"

namespace ssar::symbolic {

System::System(Model model, Budget& budget, std::uint64_t most_work)
    : model_(std::move(model)), diagrams_(budget), drafts_(model_.relations) {
  diagrams_.limit_work(most_work);
  std::vector<Relation> all;
  all.reserve(model_.events.size());
  for (const Event& event : model_.events) all.push_back(event.relation);
  reachable_ = Moves(diagrams_, model_.relations, drafts_, all).closure({diagrams_, diagrams_.singleton(start())});
}

Set System::terminated() {
  return Moves(diagrams_, model_.relations, drafts_, {&model_.ended, 1}).image(reachable_, reachable_);
}

Selection System::intern(std::vector<std::uint32_t> members) {
  const auto [entry, is_new] = by_events_.try_emplace(std::move(members), id_at<Selection>(selections_.size()));
  if (is_new) selections_.push_back({&entry->first});
  return entry->second;
}

Selection System::select(const Actions& actions, Labels labels) {
  if (const auto known = by_labels_.find(labels); known != by_labels_.end()) return known->second;
  std::vector<std::uint32_t> members;
  for (std::uint32_t at = 0; at < model_.events.size(); ++at) {
    diagrams_.budget().tick();
    if (actions.contains(labels, model_.events[at].action)) members.push_back(at);
  }
  return by_labels_[labels] = intern(std::move(members));
}

Selection System::unite(Selection left, Selection right) {
  std::vector<std::uint32_t> both;
  std::ranges::set_union(events(left), events(right), std::back_inserter(both));
  return intern(std::move(both));
}

std::vector<Selection> System::split(Selection selection) {
  std::map<Level, std::vector<std::uint32_t>> by_top;
  for (const std::uint32_t at : events(selection))
    by_top[model_.relations.top(model_.events[at].relation)].push_back(at);
  std::vector<Selection> parts;
  parts.reserve(by_top.size());
  for (auto& [level, members] : by_top) parts.push_back(intern(std::move(members)));
  return parts;
}

std::vector<Relation> System::inverses(Selection selection) {
  std::vector<Relation> all = events(selection);
  for (Relation& member : all) member = model_.relations.inverse(model_.events[member].relation);
  return all;
}

Moves& System::backward(Selection selection) {
  std::optional<Moves>& moves = selections_[index(selection)].backward;
  return moves ? *moves : moves.emplace(diagrams_, model_.relations, drafts_, inverses(selection));
}

Set System::before(Selection moves, const Set& targets, const Set& within) {
  return targets.empty() ? targets : backward(moves).image(targets, within);
}

Set System::reaching(Selection moves, const Set& targets, const Set& within) {
  return targets.empty() ? targets : backward(moves).closure(targets, within | targets);
}

// An endless path comes to stay on cycles.
Set System::endless(Selection moves, const Set& within) {
  if (within.empty()) return within;
  std::optional<Moves>& recurring = selections_[index(moves)].recurring;
  if (!recurring) {
    recurring.emplace(diagrams_, model_.relations, drafts_,
                      recurring_parts(model_.relations, inverses(moves), diagrams_.budget()));
  }
  Set core = within;
  for (Set last; core != last;) last = std::exchange(core, recurring->image(core, core));
  return reaching(moves, core, within);
}

void System::charge_to(Budget& budget) {
  diagrams_.charge_to(budget);
  model_.relations.charge_to(budget);
}

}  // namespace ssar::symbolic
