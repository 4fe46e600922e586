#include "carry/replacement/understudy.h"

#include <algorithm>

#include "engine/equiv/tau_structure.h"

namespace ssar {

Understudy::Understudy(Store& store, ProcId old_one, ProcId new_one, Budget& budget)
    : budget_(budget),
      old_(make_term_space(store, old_one, budget)),
      new_(make_state_space(store, new_one, budget)),
      both_(explore_components(
          *old_, *new_,
          [&](ActionId action) { return action == ActionId::idle ? id_at<ActionId>(store.actions.size()) : action; },
          budget)) {
  for (std::size_t at = 0; at < old_->size(); ++at)
    old_states_.emplace(old_->term(id_at<StateId>(at)), id_at<StateId>(at));
}

bool Understudy::use_classes(const MinimiseOptions& options) {
  classes_ = minimise(both_.graph, options, budget_).class_of;
  counts_tau_ = options.equivalence == Equivalence::strong;
  return classes_[index(both_.second)] == classes_.front();
}

std::span<const StateId> Understudy::own_classes() const {
  return classes_.empty() ? std::span<const StateId>{} : std::span(classes_).subspan(index(both_.second));
}

Lead Understudy::lead_of(std::span<const TermMove> moves) const {
  Lead lead{.classes = own_classes(), .counts_tau = counts_tau_};
  for (const TermMove& move : moves)
    lead.marks.push_back({move.action, classes_.empty() ? StateId{} : classes_[index(old_states_.at(move.target))]});
  return lead;
}

std::optional<Imitation> Understudy::play(const Lead& lead) {
  std::optional<Imitation> imitation = follow(*new_, state_, lead, budget_);
  if (!imitation) return std::nullopt;
  for (const std::vector<Move>& moves : *imitation) state_ = moves.empty() ? state_ : moves.back().target;
  return imitation;
}

// From the closest likeness to the loosest. The rule that carried the verdict promises that one of them will do.
std::optional<Imitation> Understudy::begin(std::span<const TermMove> moves, bool to_rest) {
  const StateId last = moves.empty() ? StateSpace::kInitial : old_states_.at(moves.back().target);
  const auto offers = to_rest ? stable_offers(*old_, last) : std::nullopt;
  const bool must_end = to_rest && old_->terminated(last);
  for (const bool rests : {true, false}) {
    const auto attempt = [&] {
      Lead lead = lead_of(moves);
      lead.may_end = [&](StateId state) {
        if (must_end) return new_->terminated(state);
        if (!rests || !offers) return true;
        const auto own = stable_offers(*new_, state);
        return own && std::ranges::includes(*offers, *own);
      };
      return play(lead);
    };
    for (const MinimiseOptions& options : {MinimiseOptions{},
                                           {.equivalence = Equivalence::branching, .keep_divergence = true},
                                           {.equivalence = Equivalence::branching}}) {
      if (!use_classes(options)) continue;
      if (auto imitation = attempt()) return imitation;
    }
    classes_.clear();
    if (auto imitation = attempt()) return imitation;
  }
  return std::nullopt;
}

std::optional<Imitation> Understudy::go_on(std::span<const TermMove> moves) { return play(lead_of(moves)); }

std::optional<Trace> Understudy::diverge() {
  std::vector<bool> on_cycle = tau_components(both_.graph, budget_).on_cycle;
  on_cycle.erase(on_cycle.begin(), on_cycle.begin() + index(both_.second));
  return ssar::diverge(*new_, state_, own_classes(), on_cycle, budget_);
}

}  // namespace ssar
