#include "engine/equiv/refinement.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

namespace ssar {
namespace {

// Searches depth first along tau. Its user stops at the first loop, so a state that was left has none.
class TauLoopFinder {
 public:
  TauLoopFinder(StateSpace& space, Budget& budget) : space_(space), budget_(budget) {}

  std::optional<Trace> lasso_from(StateId start) {
    if (mark(start) == Mark::unseen) enter({.target = start});
    while (!path_.empty()) {
      budget_.tick();
      if (untried_.size() == path_.back().first_untried) {
        mark(path_.back().move.target) = Mark::left;
        path_.pop_back();
        continue;
      }
      const Move move = untried_.back();
      untried_.pop_back();
      if (mark(move.target) == Mark::on_path) return close_loop(move);
      if (mark(move.target) == Mark::unseen) enter(move);
    }
    return std::nullopt;
  }

 private:
  enum class Mark : std::uint8_t { unseen, on_path, left };
  struct Frame {
    Move move;
    std::size_t first_untried = 0;
  };

  Mark& mark(StateId state) {
    if (index(state) >= marks_.size()) marks_.resize(space_.size());
    return marks_[index(state)];
  }

  // A move back onto the path is tried first: it gives a short loop, and another move may lead on for ever.
  void enter(const Move& move) {
    mark(move.target) = Mark::on_path;
    path_.push_back({move, untried_.size()});
    moves_.clear();
    space_.moves(move.target, moves_);
    std::erase_if(moves_, [](const Move& next) { return next.action != ActionId::tau; });
    const auto back =
        std::ranges::find_if(moves_, [&](const Move& next) { return mark(next.target) == Mark::on_path; });
    if (back != moves_.end()) std::iter_swap(moves_.begin(), back);
    untried_.insert(untried_.end(), moves_.rbegin(), moves_.rend());
  }

  Trace close_loop(const Move& last) const {
    Trace lasso;
    bool in_loop = false;
    for (std::size_t at = 1; at < path_.size(); ++at) {
      in_loop = in_loop || path_[at - 1].move.target == last.target;
      (in_loop ? lasso.loop : lasso.prefix).push_back(path_[at].move);
    }
    lasso.loop.push_back(last);
    return lasso;
  }

  StateSpace& space_;
  Budget& budget_;
  std::vector<Mark> marks_;
  std::vector<Frame> path_;
  std::vector<Move> untried_;
  std::vector<Move> moves_;
};

class RefinementSearch {
 public:
  RefinementSearch(NormalForm& specification, StateSpace& implementation, RefinementModel model, Budget& budget)
      : specification_(specification),
        implementation_(implementation),
        model_(model),
        budget_(budget),
        loops_(implementation, budget) {}

  // A layer holds the pairs of one length of trace, so tau moves add to it and visible moves wait for the next.
  RefinementResult run() {
    waiting_.push_back({{.target = StateSpace::kInitial}, 0, kNone});
    for (std::uint32_t next = 0; !waiting_.empty();) {
      for (const Visit& visit : waiting_) add(visit);
      waiting_.clear();
      for (; next < visits_.size(); ++next) {
        if (auto violation = examine(next)) return {std::move(violation)};
      }
      if (missing_trace_) return {std::move(missing_trace_)};
    }
    RefinementResult result;
    result.pairs.reserve(visits_.size());
    for (const Visit& visit : visits_) result.pairs.emplace_back(visit.move.target, visit.node);
    return result;
  }

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  struct Visit {
    Move move;
    NormalForm::Node node = 0;
    std::uint32_t parent = kNone;
    std::uint32_t next_at_state = kNone;
  };

  // Only the first few visits of a state are compared by inclusion, so that one with very many stays cheap.
  void add(const Visit& visit) {
    constexpr unsigned kComparedVisits = 16;
    budget_.tick();
    const StateId state = visit.move.target;
    if (index(state) >= first_visit_.size()) first_visit_.resize(implementation_.size(), kNone);
    std::uint32_t* link = &first_visit_[index(state)];
    unsigned compared = 0;
    for (; *link != kNone; link = &visits_[*link].next_at_state, ++compared) {
      const NormalForm::Node known = visits_[*link].node;
      if (known == visit.node || (!model_.determinism && std::ranges::includes(specification_.states(visit.node),
                                                                               specification_.states(known)))) {
        return;
      }
    }
    if (visits_.size() == kNone) throw LimitReached(Limit::size, "the search has too many pairs of states");
    if (compared < kComparedVisits) {
      *link = static_cast<std::uint32_t>(visits_.size());
    } else if (!later_visits_.emplace(state, visit.node).second) {
      return;
    }
    visits_.push_back(visit);
  }

  std::optional<Violation> examine(std::uint32_t at) {
    const StateId state = visits_[at].move.target;
    const NormalForm::Node node = visits_[at].node;
    if (model_.divergence && !model_.determinism && specification_.diverges(node)) return std::nullopt;
    moves_.clear();
    implementation_.moves(state, moves_);
    offered_.clear();
    for (const Move& move : moves_) {
      offered_.push_back(move.action);
      if (move.action == ActionId::tau) {
        add({move, node, at});
      } else if (const auto after = specification_.after(node, move.action)) {
        waiting_.push_back({move, *after, at});
      } else if (!missing_trace_) {
        missing_trace_ = {Violation::Kind::trace, run_to(at, {{move}})};
        // Only a refusal or a divergence in the rest of the layer could be shorter, and the layer may have no end.
        if (!model_.refusals && !model_.divergence) return missing_trace_;
      }
    }
    if (std::ranges::find(offered_, ActionId::tau) != offered_.end()) {
      const auto lasso = model_.divergence ? loops_.lasso_from(state) : std::nullopt;
      return lasso ? std::optional(Violation{Violation::Kind::divergence, run_to(at, *lasso)}) : std::nullopt;
    }
    if (model_.deadlock && offered_.empty() && !implementation_.terminated(state)) {
      return Violation{Violation::Kind::deadlock, run_to(at, {})};
    }
    if (!model_.refusals) return std::nullopt;
    std::ranges::sort(offered_);
    const auto refusal = model_.determinism ? possible_refusal(node) : specification_.forbidden_refusal(node, offered_);
    return refusal ? std::optional(Violation{Violation::Kind::refusal, run_to(at, {}), *refusal}) : std::nullopt;
  }

  std::optional<std::vector<ActionId>> possible_refusal(NormalForm::Node node) {
    for (const ActionId action : specification_.initials(node)) {
      if (!std::ranges::binary_search(offered_, action)) return std::vector{action};
    }
    return std::nullopt;
  }

  Trace run_to(std::uint32_t at, Trace then) const {
    std::vector<Move> backwards;
    for (; visits_[at].parent != kNone; at = visits_[at].parent) backwards.push_back(visits_[at].move);
    then.prefix.insert(then.prefix.begin(), backwards.rbegin(), backwards.rend());
    return then;
  }

  NormalForm& specification_;
  StateSpace& implementation_;
  RefinementModel model_;
  Budget& budget_;
  TauLoopFinder loops_;
  std::vector<Visit> visits_;
  std::vector<Visit> waiting_;
  std::vector<std::uint32_t> first_visit_;
  absl::flat_hash_set<std::pair<StateId, NormalForm::Node>> later_visits_;
  std::optional<Violation> missing_trace_;
  std::vector<Move> moves_;
  std::vector<ActionId> offered_;
};

}  // namespace

RefinementResult check_refinement(NormalForm& specification, StateSpace& implementation, RefinementModel model,
                                  Budget& budget) {
  return RefinementSearch(specification, implementation, model, budget).run();
}

}  // namespace ssar
