#include "carry/regions/cut_system.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/assertion.h"
#include "carry/regions/exits.h"
#include "carry/shortest_run.h"
#include "evidence/json_text.h"
#include "replay/replay.h"

namespace ssar::regions {

class CutSystem::Lifter {
 public:
  Lifter(const CutSystem& system, const Goal& goal)
      : system_(system),
        goal_(goal),
        processes_(system.store_.processes),
        stepper_(system.store_, goal.options.limits, SIZE_MAX),
        places_(system.regions_.size()) {}

  Trace lift(const Trace& run, Verdict verdict) {
    const Purpose purpose = purpose_of(system_.store_, goal_.claim, goal_.formula, run, verdict);
    std::optional<ReplayedRun> replayed = replay_trace(stepper_, system_.process_, run, purpose);
    const bool branches_at_end = !replayed;
    if (branches_at_end) replayed = replay_trace(stepper_, system_.process_, run, {});
    SSAR_ASSERT(replayed.has_value(), "an engine gave a run that its process does not have");
    const std::vector<Turn> turns = turns_of(replayed->moves);
    const auto loop = std::span(turns).subspan(run.prefix.size());
    Trace lifted{.truncated = run.truncated};
    std::ranges::fill(places_, 0);
    take(std::span(turns).first(run.prefix.size()), lifted.prefix);
    // The loop must end at the places where it began.
    for (const Turn& turn : loop) leave_regions(turn, lifted.prefix);
    take(loop, lifted.loop);
    for (const Turn& turn : loop) leave_regions(turn, lifted.loop);
    if (!loop.empty() || run.truncated || branches_at_end) return lifted;
    if (purpose.kind == Purpose::Kind::formula && replay_trace(stepper_, goal_.process, lifted, purpose)) return lifted;
    for (std::size_t at = 0; at < places_.size(); ++at) leave_region(at, lifted.prefix);
    return lifted;
  }

 private:
  // A move of the whole, with the real targets of the cut components that take part.
  struct Turn {
    Move move;
    std::map<std::size_t, Place> targets;
  };

  std::vector<Turn> turns_of(const std::vector<TermMove>& moves) {
    std::vector<Turn> turns;
    ProcId state = stepper_.rules().normal(system_.process_);
    for (const TermMove& move : moves) {
      turns.push_back(turn_of(std::exchange(state, move.target), move));
      for (const auto& [at, target] : turns.back().targets) places_[at] = target;
    }
    return turns;
  }

  // The two states do not say who has moved, as a way through a region may end where it began. So the move is made
  // again, by components that show which of their moves they have made.
  Turn turn_of(ProcId state, const TermMove& made) {
    std::vector<ProcId> before = system_.operands_.of_state(state);
    const std::vector<ProcId> after = system_.operands_.of_state(made.target);
    for (std::size_t at = 0; at < places_.size(); ++at) before[regions(at).component] = telling(at);
    const ProcId source = stepper_.rules().normal(system_.operands_.with(before));
    for (const TermMove& move : stepper_.moves_like(source, made.action, made.action)) {
      std::vector<ProcId> reached = system_.operands_.of_state(move.target);
      Turn turn{{move.action, move.unhidden}};
      for (std::size_t at = 0; at < places_.size(); ++at) {
        ProcId& term = reached[regions(at).component];
        const auto mark = marked_.find(term);
        if (mark != marked_.end()) turn.targets[at] = mark->second;
        term = system_.calls_[at][mark != marked_.end() ? mark->second : places_[at]];
      }
      if (reached == after) return turn;
    }
    SSAR_FAIL("a move of the abstraction is no move of the components");
  }

  ProcId telling(std::size_t at) {
    const Place place = regions(at).exits[places_[at]];
    if (const auto known = tellings_.find({at, place}); known != tellings_.end()) return known->second;
    std::vector<ProcId> branches;
    for (const Move& move : moves_at(at, place)) {
      ProcId leaf = processes_.action(move.unhidden);
      if (move.action != move.unhidden) leaf = processes_.hide(system_.store_.actions.set({move.unhidden}), leaf);
      const DefinitionId mark = processes_.declare("", {}, {.is_kept = true});
      processes_.define(mark, ProcId::stop);
      marked_.emplace(processes_.call(mark), index(move.target));
      branches.push_back(processes_.sequence(leaf, processes_.call(mark)));
    }
    return tellings_[{at, place}] = processes_.choice(std::move(branches));
  }

  // The table does not say what a component hides within itself.
  std::vector<Move> moves_at(std::size_t at, Place place) {
    verify::PlainSystem& table = *regions(at).table;
    std::vector<Move> moves;
    for (const TermMove& move : stepper_.rules().moves(table.term(place)))
      moves.push_back({move.action, move.unhidden, id_at<StateId>(table.edges(place).at(moves.size()).second)});
    return moves;
  }

  void take(std::span<const Turn> turns, std::vector<Move>& out) {
    for (const Turn& turn : turns) {
      leave_regions(turn, out);
      out.push_back(turn.move);
      for (const auto& [at, target] : turn.targets) places_[at] = target;
    }
  }

  void leave_regions(const Turn& turn, std::vector<Move>& out) {
    for (const auto& mover : turn.targets) leave_region(mover.first, out);
  }

  // By a shortest way.
  void leave_region(std::size_t at, std::vector<Move>& out) {
    const Place start = std::exchange(places_[at], regions(at).exits[places_[at]]);
    absl::flat_hash_map<Place, std::pair<Place, Move>> entered_by{{start, {}}};
    std::vector<Place> found{start};
    for (std::size_t next = 0; !entered_by.contains(places_[at]); ++next) {
      for (const Move& move : moves_at(at, found.at(next))) {
        if (entered_by.try_emplace(index(move.target), found[next], move).second) found.push_back(index(move.target));
      }
    }
    const auto length = std::ssize(out);
    for (Place place = places_[at]; place != start; place = entered_by.at(place).first)
      out.push_back(system_.operands_.shown_if_private(regions(at).component, entered_by.at(place).second).value());
    std::reverse(out.begin() + length, out.end());
  }

  const verify::Regions& regions(std::size_t at) const { return system_.regions_[at]; }

  const CutSystem& system_;
  const Goal& goal_;
  Processes& processes_;
  Stepper stepper_;
  std::vector<Place> places_;  // of the cut components, perhaps inside a region
  absl::flat_hash_map<ProcId, Place> marked_;
  absl::flat_hash_map<std::pair<std::size_t, Place>, ProcId> tellings_;
};

CutSystem::CutSystem(Store& store, verify::Operands& operands, std::span<const verify::Regions> regions)
    : store_(store), operands_(operands), regions_(regions) {
  std::vector<ProcId> terms = operands.terms();
  for (const verify::Regions& own : regions) {
    calls_.push_back(verify::cut_component(store, terms[own.component], own));
    terms[own.component] = calls_.back().front();
  }
  process_ = operands.with(terms);
}

Trace CutSystem::lift(const Goal& goal, const Trace& run, Verdict verdict) const {
  Trace lifted = Lifter(*this, goal).lift(run, verdict);
  if (lifted.prefix.size() <= kLongestTrace) return lifted;
  lifted.prefix.resize(kLongestTrace);
  return {std::move(lifted.prefix), {}, true};
}

Certificate CutSystem::certify(const Certificate& inner) const {
  if (inner.kind == kNoEvidence) return inner;
  std::string components;
  for (const verify::Regions& own : regions_) {
    std::string moves;
    std::map<Place, std::string> bodies;
    for (Place place = 0; place < own.exits.size(); ++place) {
      for (const auto& [action, target] : own.table->edges(place)) {
        add_to_list(own.stays(place) ? moves : bodies[own.exits[place]],
                    fmt::format("[{},{},{}]", place, json_string(store_.actions.label(action)), target));
      }
    }
    std::string steps;
    for (const auto& [exit, body] : bodies)
      add_to_list(steps, fmt::format(R"({{"exit":{},"moves":[{}]}})", exit, body));
    add_to_list(components,
                fmt::format(R"({{"component":{},"moves":[{}],"steps":[{}]}})", own.component, moves, steps));
  }
  return {"abstracted",
          fmt::format(R"({{"components":[{}],"kind":"{}","evidence":{}}})", components, inner.kind, inner.json)};
}

}  // namespace ssar::regions
