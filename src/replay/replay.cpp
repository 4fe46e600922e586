#include "replay/replay.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <tuple>

#include "base/backwards.h"
#include "replay/play.h"

namespace ssar {
namespace {

// How far one search may go beyond the trace: the taus before each move, and the laps of the loop.
struct Leeway {
  std::size_t taus = 0;
  std::size_t laps = 1;
};

// Depth first over pairs of a state and a place in the trace. Each edge performs one move of the trace, after some
// taus, so each cycle is made of whole laps of the loop. Without leeway the loop is gone through once.
class Replayer {
 public:
  Replayer(Stepper& stepper, const Trace& trace, const Purpose& purpose, std::optional<Leeway> leeway)
      : stepper_(stepper), trace_(trace), purpose_(purpose), leeway_(leeway) {}

  ReplayedRun run(ProcId process) {
    visit({stepper_.rules().normal(process), 0, purpose_.formula});
    return std::move(best_);
  }

  bool wants_more_taus = false;
  bool wants_more_laps = false;

 private:
  static constexpr std::size_t kSearchForDeadlock = 20'000;
  static constexpr std::size_t kLeft = SIZE_MAX;

  struct Visit {
    ProcId state;
    std::size_t matched;
    FormulaId formula;
    ProcId turn = ProcId::done;  // the state at which a lasso has to close
  };
  // A state that taus lead to, and the last of them.
  struct Silent {
    TermMove move;
    std::size_t from = 0;
    std::size_t depth = 0;
  };

  // Returns whether the search is over.
  bool visit(Visit here) {
    stepper_.spend();
    const std::size_t prefix = trace_.prefix.size();
    const std::size_t loop = trace_.loop.size();
    const bool wraps = leeway_ && loop > 0 && here.matched >= prefix;
    const std::size_t place = wraps ? prefix + (here.matched - prefix) % loop : here.matched;
    if (purpose_.kind == Purpose::Kind::lasso && place == prefix) here.turn = here.state;
    const std::tuple key{here.state, place, here.formula, here.turn};
    const auto [entry, is_new] = entered_at_.try_emplace(key, path_.size());
    if (!is_new) {
      if (entry->second != kLeft) best_ = {true, path_, here.matched, entry->second};
      return entry->second != kLeft;
    }
    if (wraps && here.matched > prefix + leeway_->laps * loop) {
      entered_at_.erase(entry);
      wants_more_laps = true;
      return false;
    }
    const bool is_over = place == prefix + loop
                             ? reach_end(here)
                             : perform(place < prefix ? trace_.prefix[place] : trace_.loop[place - prefix], here);
    entered_at_[key] = kLeft;
    if (!best_.succeeded && here.matched > best_.matched) best_ = {false, path_, here.matched};
    return is_over || (best_.succeeded && ++since_success_ > kSearchForDeadlock);
  }

  bool reach_end(const Visit& last) {
    const bool is_wanted = serves(last);
    if (is_wanted || (leeway_ && !best_.succeeded)) best_ = {true, path_, last.matched, {}, last.formula, modalities_};
    return is_wanted;
  }

  bool serves(const Visit& last) {
    const ProcId state = last.state;
    switch (purpose_.kind) {
      case Purpose::Kind::deadlock: return stepper_.offers(state).empty() && !stepper_.rules().terminated(state);
      case Purpose::Kind::formula: return Standstill(stepper_, purpose_.verdict, state).settles(last.formula);
      case Purpose::Kind::lasso: return state == last.turn;
      case Purpose::Kind::any: break;
    }
    return true;
  }

  bool perform(const Move& wanted, const Visit& from) {
    const std::size_t length = path_.size();
    std::vector<Silent> reached{{{.target = from.state}}};
    absl::flat_hash_set<ProcId> seen;
    for (std::size_t at = 0; at < reached.size(); ++at) {
      const ProcId state = reached[at].move.target;
      if (leeway_) add_taus(reached, at, seen);
      const std::vector<TermMove> moves =
          wanted.action == ActionId::idle
              ? std::vector<TermMove>{{wanted.action, wanted.action, state}}
              : stepper_.moves_like(state, wanted.action,
                                    wanted.action == ActionId::tau ? wanted.unhidden : wanted.action);
      if (moves.empty()) continue;
      for (std::size_t step = at; step != 0; step = reached[step].from) path_.push_back(reached[step].move);
      std::reverse(path_.begin() + static_cast<std::ptrdiff_t>(length), path_.end());
      if (answer(moves, from)) return true;
      path_.resize(length);
    }
    return false;
  }

  void add_taus(std::vector<Silent>& reached, std::size_t at, absl::flat_hash_set<ProcId>& seen) {
    stepper_.budget().add_states(1);
    stepper_.budget().poll();
    const Silent own = reached[at];
    seen.insert(own.move.target);
    for (const TermMove& move : stepper_.moves_like(own.move.target, ActionId::tau, ActionId::tau)) {
      if (seen.contains(move.target)) continue;
      wants_more_taus = wants_more_taus || own.depth == leeway_->taus;
      if (own.depth == leeway_->taus) return;
      seen.insert(move.target);
      reached.push_back({move, at, own.depth + 1});
    }
  }

  // Where a formula is to be shown, each move answers one of its modalities.
  bool answer(const std::vector<TermMove>& moves, const Visit& from) {
    if (purpose_.kind != Purpose::Kind::formula) return take(moves, from, from.formula);
    const std::vector<FormulaId> ways = Standstill(stepper_, purpose_.verdict, from.state).ways_on(from.formula);
    for (const FormulaId modality : backwards(ways)) {
      const Formula node = stepper_.store().formulas[modality];
      if (!stepper_.store().actions.contains(node.labels, moves.front().action)) continue;
      modalities_.push_back(modality);
      if (take(moves, from, node.operand())) return true;
      modalities_.pop_back();
    }
    return false;
  }

  bool take(const std::vector<TermMove>& moves, const Visit& from, FormulaId rest) {
    for (const TermMove& move : moves) {
      path_.push_back(move);
      if (visit({move.target, from.matched + 1, rest, from.turn})) return true;
      path_.pop_back();
    }
    return false;
  }

  Stepper& stepper_;
  const Trace& trace_;
  Purpose purpose_;
  std::optional<Leeway> leeway_;
  std::vector<TermMove> path_;
  std::vector<FormulaId> modalities_;
  // The length of the path when it came to a visit, for as long as that is on it.
  absl::flat_hash_map<std::tuple<ProcId, std::size_t, FormulaId, ProcId>, std::size_t> entered_at_;
  ReplayedRun best_;
  std::size_t since_success_ = 0;
};

}  // namespace

Purpose purpose_of(const Store& store, const Claim& claim, FormulaId formula, const Trace& run, Verdict verdict) {
  if (run.truncated) return {};
  if (!run.loop.empty()) return {Purpose::Kind::lasso};
  if (claim.kind == ClaimKind::deadlock_free) return {Purpose::Kind::deadlock};
  if (claim.kind != ClaimKind::satisfies || has_path_formula(store.formulas, formula)) return {};
  return {Purpose::Kind::formula, formula, verdict};
}

std::optional<ReplayedRun> replay_trace(Stepper& stepper, ProcId process, const Trace& trace, const Purpose& purpose) {
  ReplayedRun found = Replayer(stepper, trace, purpose, std::nullopt).run(process);
  return found.succeeded ? std::optional(std::move(found)) : std::nullopt;
}

// The leeway doubles, so that an endless branch cannot hide a run on another. A few more laps come before added taus.
ReplayedRun replay_loosely(Stepper& stepper, ProcId process, const Trace& trace) {
  constexpr std::size_t kLapsBeforeTaus = 16;
  for (Leeway leeway;;) {
    Replayer search(stepper, trace, {Purpose::Kind::deadlock}, leeway);
    ReplayedRun found = search.run(process);
    if (found.succeeded || (!search.wants_more_taus && !search.wants_more_laps)) return found;
    if (search.wants_more_taus && (!search.wants_more_laps || leeway.laps >= kLapsBeforeTaus)) {
      leeway.taus = std::max<std::size_t>(1, 2 * leeway.taus);
    }
    if (search.wants_more_laps) leeway.laps *= 2;
  }
}

}  // namespace ssar
