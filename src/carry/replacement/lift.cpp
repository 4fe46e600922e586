#include "carry/replacement/lift.h"

#include <algorithm>
#include <map>

#include "base/phrases.h"
#include "carry/replacement/comparison.h"
#include "carry/replacement/projection.h"
#include "carry/replacement/understudy.h"
#include "carry/shortest_run.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/replacement.h"
#include "replay/replay.h"

namespace ssar {
namespace {

// Lifts a replayed run through one row of replacements. Each new component makes its silent moves just in time.
class RowLifter {
 public:
  RowLifter(Store& store, Projection& projection, std::span<const TermMove> moves, std::size_t prefix, Budget& budget)
      : store_(store), slots_(projection.slots()), budget_(budget) {
    for (Stage* stage : {&prefix_, &loop_}) stage->of_slot.resize(slots_.size());
    for (std::size_t at = 0; at < moves.size(); ++at) {
      Stage& stage = at < prefix ? prefix_ : loop_;
      stage.turns.push_back({moves[at], projection.take(moves[at])});
      for (const Projection::Part& part : stage.turns.back().parts) stage.of_slot[part.slot].push_back(part.move);
    }
  }

  std::optional<Trace> lift(bool to_rest) {
    Answers answers;
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
      if (!to_rest && prefix_.of_slot[slot].empty() && loop_.of_slot[slot].empty()) continue;
      Understudy& understudy =
          cast_.try_emplace(slot, store_, slots_[slot].old_one, slots_[slot].new_one, budget_).first->second;
      std::optional<Imitation> imitation = understudy.begin(prefix_.of_slot[slot], to_rest);
      if (!imitation) return std::nullopt;
      answers[slot] = std::move(*imitation);
    }
    weave(prefix_, answers);
    if (!loop_.turns.empty() && !close_loop()) return std::nullopt;
    if (run_.prefix.size() + run_.loop.size() <= kLongestTrace) return run_;
    run_.prefix.insert(run_.prefix.end(), run_.loop.begin(), run_.loop.end());
    run_.prefix.resize(kLongestTrace);
    return Trace{std::move(run_.prefix), {}, true};
  }

 private:
  struct Turn {
    TermMove move;
    std::vector<Projection::Part> parts;
  };
  struct Stage {
    std::vector<Turn> turns;
    std::vector<std::vector<TermMove>> of_slot;
  };
  using Answers = std::map<std::size_t, Imitation>;

  void add(std::span<const Move> moves) { run_.prefix.insert(run_.prefix.end(), moves.begin(), moves.end()); }

  void weave(const Stage& stage, const Answers& answers) {
    std::vector<std::size_t> answered(slots_.size());
    for (const Turn& turn : stage.turns) {
      bool is_inside = false;
      for (const Projection::Part& part : turn.parts) {
        const std::span<const Move> moves = answers.at(part.slot)[answered[part.slot]++];
        is_inside = part.move.action == ActionId::tau && turn.move.action == ActionId::tau;
        add(is_inside ? moves : moves.first(moves.size() - 1));
      }
      if (!is_inside) run_.prefix.push_back({turn.move.action, turn.move.unhidden});
    }
    for (const auto& [slot, imitation] : answers) add(imitation.back());
  }

  // A new component may need several rounds to come back, as with an alternating bit.
  bool close_loop() {
    std::map<std::vector<StateId>, std::size_t> round_starts;
    while (run_.prefix.size() <= kLongestTrace) {
      std::vector<StateId> states;
      states.reserve(cast_.size());
      for (const auto& [slot, understudy] : cast_) states.push_back(understudy.state());
      if (const auto [known, is_new] = round_starts.emplace(states, run_.prefix.size()); !is_new) {
        run_.loop.assign(run_.prefix.begin() + static_cast<std::ptrdiff_t>(known->second), run_.prefix.end());
        run_.prefix.resize(known->second);
        return !run_.loop.empty() || diverge_instead();
      }
      Answers answers;
      for (auto& [slot, understudy] : cast_) {
        std::optional<Imitation> imitation = understudy.go_on(loop_.of_slot[slot]);
        if (!imitation) return false;
        answers[slot] = std::move(*imitation);
      }
      weave(loop_, answers);
    }
    return true;
  }

  // The loop was the divergence of an old component, which the new one has answered by standing still.
  bool diverge_instead() {
    for (auto& [slot, understudy] : cast_) {
      const std::optional<Trace> lasso = loop_.of_slot[slot].empty() ? std::nullopt : understudy.diverge();
      if (!lasso) continue;
      add(lasso->prefix);
      run_.loop = lasso->loop;
      return true;
    }
    return false;
  }

  Store& store_;
  const std::vector<Projection::Slot>& slots_;
  Budget& budget_;
  Stage prefix_;
  Stage loop_;
  std::map<std::size_t, Understudy> cast_;
  Trace run_;
};

std::optional<Trace> lift_through_row(Store& store, ProcId process, std::span<const Step> row, const Trace& run,
                                      Purpose purpose, bool may_show_a_refusal, Budget& budget) {
  Stepper replayer(store, budget.limits());
  std::optional<ReplayedRun> replay = replay_trace(replayer, process, run, purpose);
  if (!replay && purpose.kind == Purpose::Kind::formula) replay = replay_trace(replayer, process, run, purpose = {});
  if (!replay) return std::nullopt;
  const bool ends_with_a_move = replay->rest == FormulaId::truth || replay->rest == FormulaId::falsity;
  Stepper stepper(store, budget.limits());
  Projection projection(stepper, process, replace_components(store, process, row, budget).process, row);
  std::optional<Trace> lifted = RowLifter(store, projection, replay->moves, run.prefix.size(), budget)
                                    .lift(run.loop.empty() && (may_show_a_refusal || !ends_with_a_move));
  if (lifted) lifted->truncated |= run.truncated;
  return lifted;
}

std::optional<Trace> lift_through_rows(Store& store, const Claim& claim, std::size_t level, Trace run, Verdict verdict,
                                       Budget& budget) {
  const std::span<const Step> steps = claim.steps;
  const bool shows_failures =
      claim.kind == ClaimKind::failures_refinement || claim.kind == ClaimKind::failures_divergence_refinement;
  // What breaks one of CSP's refinements is a run of the implementation.
  const bool of_other = shows_failures || claim.kind == ClaimKind::trace_refinement;
  for (const auto row : rows_of_one_kind(steps.subspan(level))) {
    const std::size_t above = std::exchange(level, level + row.size());
    if (row.front().on_other != of_other) continue;
    if (!row.front().replaces()) {
      run = lift_trace(store, run, row);
      continue;
    }
    const ProcId process = of_other ? other_at(store, claim, above, budget)
                                    : refine_process(store, claim.process, steps.first(above), budget);
    const Purpose purpose =
        purpose_of(store, claim, refine_formula(store, claim.formula, steps.first(above), budget), run, verdict);
    const bool may_show_a_refusal = shows_failures || purpose.kind == Purpose::Kind::deadlock;
    std::optional<Trace> lifted = lift_through_row(store, process, row, run, purpose, may_show_a_refusal, budget);
    if (!lifted) return std::nullopt;
    run = std::move(*lifted);
  }
  return run;
}

Note unlifted_run(const Actions& actions, const Trace& run) {
  constexpr std::size_t kWidth = 90;
  Note note{"unlifted_run", "A run of the old components; the moves of the new ones were not found within the limits"};
  for (const std::vector<Move>* moves : {&run.prefix, &run.loop}) {
    if (moves == &run.loop && !moves->empty()) note.add("then for ever:");
    std::vector<std::string> labels;
    labels.reserve(moves->size());
    for (const Move& move : *moves) labels.push_back(actions.label(move.action));
    for (const std::string& line : wrap_list(labels, kWidth)) note.add(line);
  }
  return note;
}

}  // namespace

std::optional<Trace> lift_run(Store& store, const Claim& claim, std::size_t level, const Trace& run, Verdict verdict,
                              std::vector<Note>& notes, const Budget& of_claim) {
  const auto later = std::span(claim.steps).subspan(level);
  // Through no step at all, this still cuts a run that is too long to show.
  const Trace shown = lift_trace(store, run, has_replacement(later) ? later.first(0) : later);
  if (!has_replacement(later)) return shown;
  std::optional<Trace> lifted;
  if_room_allows([&] {
    Budget budget(limits_for_components(of_claim));
    lifted = lift_through_rows(store, claim, level, shown, verdict, budget);
  });
  if (!lifted) notes.push_back(unlifted_run(store.actions, shown));
  return lifted;
}

}  // namespace ssar
