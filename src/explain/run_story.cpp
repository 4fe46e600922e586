#include "explain/run_story.h"

#include <algorithm>

#include "carry/shortest_run.h"
#include "explain/blocked_branch.h"
#include "explain/blocked_offers.h"
#include "explain/formula_words.h"
#include "explain/origins.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"
#include "replay/play.h"
#include "replay/replay.h"

namespace ssar {
namespace {

// New components have names and moves of their own, so a run that was lifted to them is told as theirs.
std::size_t level_to_tell(const ClaimResult& result) {
  const std::span<const Step> steps = result.claim->steps;
  return has_replacement(steps.subspan(result.decided_at.value())) ? steps.size() : result.decided_at.value();
}

class Narrator {
 public:
  Narrator(Specification& specification, ClaimResult& result, const Limits& limits)
      : specification_(specification),
        sources_(specification.sources),
        store_(specification.store),
        result_(result),
        claim_(*result.claim),
        level_(level_to_tell(result)),
        found_(result.abstract_trace && level_ == result.decided_at ? *result.abstract_trace : result.trace.value()),
        limits_(limits),
        stepper_(store_, limits) {}

  // Each part that there is no room for leaves the others standing.
  void tell() {
    if_room_allows([&] { replay(); });
    if (tracker_ && is_refined()) {
      if_room_allows(
          [&] { origins_ = find_origins(stepper_, claim_, level_, process_, *tracker_, replay_.moves, movers_); });
    }
    if_room_allows([&] { result_.story = story(); });
    if (tracker_) if_room_allows([&] { explain_end(); });
  }

 private:
  // Whether the level at which the run was found has been through a substitution since the last replacement.
  bool is_refined() const { return level_ > 0 ? !claim_.steps[level_ - 1].replaces() : !claim_.own_steps.empty(); }

  // What explains the run goes right under it, before the engine's own notes.
  void add(Note note) { result_.notes.insert(result_.notes.begin() + added_++, std::move(note)); }

  void replay() {
    // The run of a relation may be of either side.
    if (claim_.kind > ClaimKind::divergence_free) return;
    const auto steps = std::span(claim_.steps).first(level_);
    process_ = refine_process(store_, claim_.process, steps, stepper_.budget());
    formula_ = refine_formula(store_, claim_.formula, steps, stepper_.budget());
    purpose_ = purpose_of(store_, claim_, formula_, found_, result_.verdict);
    std::optional<ReplayedRun> replay = replay_trace(stepper_, process_, found_, purpose_);
    if (!replay && purpose_.kind != Purpose::Kind::any) {
      purpose_ = {};
      replay = replay_trace(stepper_, process_, found_, purpose_);
    }
    if (!replay) return;
    ComponentTracker tracker(stepper_, process_);
    std::vector<std::vector<std::uint32_t>> movers;
    for (const TermMove& move : replay->moves) movers.push_back(tracker.follow(move));
    replay_ = std::move(*replay);
    movers_ = std::move(movers);
    tracker_.emplace(std::move(tracker));
  }

  // Numbers the members that move from 0, and returns their names.
  std::vector<std::string> number_movers() {
    const bool is_one_nameless =
        tracker_ && tracker_->members().size() == 1 && tracker_->members().front().name.starts_with('`');
    if (is_one_nameless) movers_.clear();
    std::vector<std::uint32_t> used;
    for (const std::vector<std::uint32_t>& members : movers_) used.insert(used.end(), members.begin(), members.end());
    std::ranges::sort(used);
    used.erase(std::unique(used.begin(), used.end()), used.end());
    for (std::vector<std::uint32_t>& members : movers_) {
      for (std::uint32_t& member : members) {
        member = static_cast<std::uint32_t>(std::ranges::lower_bound(used, member) - used.begin());
      }
    }
    std::vector<std::string> names;
    names.reserve(used.size());
    for (const std::uint32_t member : used) names.push_back(tracker_->members()[member].name);
    return names;
  }

  // Where a verdict carries, all who take part in an abstract move perform its whole body.
  RunStory story() {
    RunStory story{number_movers()};
    Budget budget(limits_for_explaining(limits_));
    const Substitution later(store_, std::span(claim_.steps).subspan(level_), budget);
    ShortestRuns runs(store_.processes);
    const std::size_t length = result_.trace->prefix.size() + result_.trace->loop.size();
    const std::size_t prefix = found_.prefix.size();
    for (std::size_t at = 0; at < prefix + found_.loop.size(); ++at) {
      const Move& move = at < prefix ? found_.prefix[at] : found_.loop[at - prefix];
      MoveStory told;
      if (level_ < claim_.steps.size() && !is_refined()) told.origin = store_.actions.label(move.unhidden);
      if (at < origins_.size()) told.origin = origins_[at];
      if (at < movers_.size()) told.components = movers_[at];
      const std::optional<ProcId> body = later.body(move.unhidden);
      const std::uint64_t count = std::min<std::uint64_t>(body ? runs.length(*body) : 1, length - story.moves.size());
      story.moves.insert(story.moves.end(), count, told);
    }
    return story;
  }

  void explain_end() {
    if (purpose_.kind == Purpose::Kind::deadlock) {
      Note note{"deadlock", title_at_level("Why it is stuck", claim_, level_)};
      describe_deadlock(sources_, stepper_, *tracker_, claim_, note);
      add(std::move(note));
    }
    if (claim_.kind != ClaimKind::satisfies || result_.verdict != Verdict::fails) return;
    if (purpose_.kind == Purpose::Kind::formula) explain_failure();
    if (!found_.loop.empty() && !has_path_formula(store_.formulas, formula_)) explain_loop();
  }

  // Only a least fixed point can fail by going on for ever.
  void explain_loop() {
    const Formulas& formulas = store_.formulas;
    std::vector<FormulaId> culprits = subformulas(formulas, formula_);
    std::erase_if(culprits, [&](FormulaId id) {
      return formulas[id].kind != FormulaKind::variable || formulas.equation(id).fixpoint != Fixpoint::least;
    });
    const std::string quoted = FormulaWords(specification_, stepper_, claim_, formula_).quote_all(culprits, "or");
    add({"cause", title_at_level("Why it fails", claim_, level_), {"the loop puts off " + quoted + " for ever"}});
  }

  void explain_failure() {
    Standstill end(stepper_, Verdict::fails, tracker_->state());
    std::vector<FormulaId> reasons = end.reasons(replay_.rest);
    FormulaWords words(specification_, stepper_, claim_, formula_);
    words.follow(replay_.modalities);
    const std::string lack = words.settled_by(reasons, Verdict::fails, end.offers().empty());
    Note note{"cause", title_at_level("Why it fails", claim_, level_)};
    if (replay_.moves.empty()) {
      note.add(lack.empty() ? "the formula comes to `false` without a move" : lack);
    } else {
      note.add(lack.empty() ? words.ended_by(replay_.modalities.back(), replay_.moves.back().action, Verdict::fails)
                            : "after the last move, " + lack);
    }

    // A strategy of one line says no more.
    std::erase_if(result_.notes, [](const Note& other) { return other.key == "strategy" && other.lines.size() == 1; });

    std::erase_if(reasons, [&](FormulaId reason) { return !store_.formulas[reason].is_modality(); });
    if (reasons.empty()) return add(std::move(note));
    std::vector<Labels> wanted;
    wanted.reserve(reasons.size());
    for (const FormulaId diamond : reasons) wanted.push_back(store_.formulas[diamond].labels);
    describe_blocked(sources_, stepper_, *tracker_, claim_, wanted, note);
    add(std::move(note));

    BlockedBranches branches(sources_, stepper_, claim_, level_, formula_);
    std::vector<ActionId> run;
    for (const Move& move : found_.prefix) run.push_back(move.action);
    for (const FormulaId diamond : reasons) branches.blame(diamond, run, end.offers());
    if (std::optional<Note> blamed = branches.note()) add(std::move(*blamed));
  }

  const Specification& specification_;
  const Sources& sources_;
  Store& store_;
  ClaimResult& result_;
  const Claim& claim_;
  std::size_t level_;
  const Trace& found_;
  const Limits& limits_;
  Stepper stepper_;
  ProcId process_ = ProcId::done;
  FormulaId formula_ = FormulaId::truth;
  Purpose purpose_;
  ReplayedRun replay_;
  std::optional<ComponentTracker> tracker_;  // at the end of the run, if it could be replayed
  std::vector<std::vector<std::uint32_t>> movers_;
  std::vector<std::string> origins_;
  std::ptrdiff_t added_ = 0;
};

}  // namespace

void tell_run(Specification& specification, ClaimResult& result, const Limits& limits) {
  Narrator(specification, result, limits).tell();
}

}  // namespace ssar
