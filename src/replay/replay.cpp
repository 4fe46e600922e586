#include "replay/replay.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <tuple>

#include "base/backwards.h"
#include "replay/play.h"

namespace ssar {
namespace {

class Replayer {
 public:
  Replayer(Stepper& stepper, const Trace& trace, const Purpose& purpose)
      : stepper_(stepper), store_(stepper.store()), trace_(trace), purpose_(purpose) {}

  std::optional<ReplayedRun> run(ProcId process) {
    const ProcId start = stepper_.rules().normal(process);
    visit({.arrival = {.target = start}, .formula = purpose_.formula, .loop_start = start});
    while (!pending_.empty()) {
      const std::size_t at = pending_.back();
      pending_.pop_back();
      if (visits_[at].place < trace_.prefix.size() + trace_.loop.size()) {
        expand(at);
      } else if (serves(visits_[at])) {
        return retrace(at);
      }
    }
    return std::nullopt;
  }

 private:
  struct Visit {
    std::size_t place = 0;
    TermMove arrival;
    FormulaId formula = FormulaId::truth;
    ProcId loop_start = ProcId::done;
    std::size_t parent = 0;
    std::optional<FormulaId> modality;
  };

  void visit(Visit next) {
    stepper_.spend();
    if (next.place <= trace_.prefix.size()) next.loop_start = next.arrival.target;
    if (!seen_.emplace(next.place, next.arrival.target, next.formula, next.loop_start).second) return;
    pending_.push_back(visits_.size());
    visits_.push_back(next);
  }

  void expand(std::size_t at) {
    const Visit from = visits_[at];
    const std::size_t length = trace_.prefix.size();
    const Move& move = from.place < length ? trace_.prefix[from.place] : trace_.loop[from.place - length];
    const ProcId state = from.arrival.target;
    const std::vector<TermMove> moves =
        move.action == ActionId::idle
            ? std::vector<TermMove>{{move.action, move.action, state}}
            : stepper_.moves_like(state, move.action, move.action == ActionId::tau ? move.unhidden : move.action);
    const auto follow = [&](FormulaId rest, std::optional<FormulaId> modality) {
      for (const TermMove& one : backwards(moves)) {
        visit({from.place + 1, one, rest, from.loop_start, at, modality});
      }
    };
    if (purpose_.kind != Purpose::Kind::formula) return follow(from.formula, std::nullopt);
    for (const FormulaId modality : Standstill(stepper_, purpose_.verdict, state).ways_on(from.formula)) {
      const Formula node = store_.formulas[modality];
      if (store_.actions.contains(node.labels, move.action)) follow(node.operand(), modality);
    }
  }

  bool serves(const Visit& last) {
    const ProcId state = last.arrival.target;
    switch (purpose_.kind) {
      case Purpose::Kind::deadlock: return stepper_.offers(state).empty() && !stepper_.rules().terminated(state);
      case Purpose::Kind::formula: return Standstill(stepper_, purpose_.verdict, state).settles(last.formula);
      case Purpose::Kind::lasso: return state == last.loop_start;
      case Purpose::Kind::any: break;
    }
    return true;
  }

  ReplayedRun retrace(std::size_t at) const {
    ReplayedRun replay{.rest = visits_[at].formula};
    for (; at != 0; at = visits_[at].parent) {
      replay.moves.push_back(visits_[at].arrival);
      if (const auto modality = visits_[at].modality) replay.modalities.push_back(*modality);
    }
    std::ranges::reverse(replay.modalities);
    std::ranges::reverse(replay.moves);
    return replay;
  }

  Stepper& stepper_;
  const Store& store_;
  const Trace& trace_;
  const Purpose& purpose_;
  std::vector<Visit> visits_;
  std::vector<std::size_t> pending_;
  absl::flat_hash_set<std::tuple<std::size_t, ProcId, FormulaId, ProcId>> seen_;
};

}  // namespace

std::optional<ReplayedRun> replay_trace(Stepper& stepper, ProcId process, const Trace& trace, const Purpose& purpose) {
  return Replayer(stepper, trace, purpose).run(process);
}

}  // namespace ssar
