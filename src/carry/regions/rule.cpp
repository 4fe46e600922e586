#include <fmt/core.h>

#include "base/phrases.h"
#include "carry/regions/cut_system.h"
#include "carry/regions/losses.h"
#include "carry/regions/search.h"
#include "carry/registry.h"
#include "carry/shorten.h"
#include "carry/transaction/parts.h"
#include "kernel/claim_data.h"
#include "replay/stepper.h"

// The shortening rule for a claim without steps, on the regions that docs/abstraction.md describes.

namespace ssar::regions {
namespace {

// No other rule takes the steps of a process on demand, so it counts as flat with them.
bool is_flat(const Goal& goal) {
  const Claim& claim = goal.claim;
  return claim.steps.empty() &&
         ((claim.own_steps.empty() && !claim.has_inner_refinement) || find_on_demand(goal.store(), claim));
}

Note describe_places(const Goal& goal, RegionSearch& search) {
  const std::vector<std::string> names = transaction::names_of_components(goal.store(), search.operands().terms());
  std::vector<Loss> losses;
  std::size_t places = 0;
  std::size_t left = 0;
  for (const verify::Regions& own : search.found()) {
    losses.push_back({names[own.component], own.exits.size(), std::set(own.exits.begin(), own.exits.end()).size()});
    places += losses.back().places;
    left += losses.back().left;
  }
  return {.key = "regions",
          .title = "Private regions cut out",
          .lines = describe_losses(losses),
          .summary =
              fmt::format("{} of the {} places of {} left; --direct keeps all", left, places,
                          losses.size() == 1 ? losses.front().component : fmt::format("{} components", losses.size()))};
}

Note describe_abstract_run(const Actions& actions, const Trace& run) {
  constexpr std::size_t kWidth = 100;
  constexpr std::size_t kMostMoves = 60;
  Note note{"abstract_run", "The run on the abstraction, without the private regions"};
  for (const std::vector<Move>* moves : {&run.prefix, &run.loop}) {
    std::vector<std::string> labels;
    for (const Move& move : std::span(*moves).first(std::min(moves->size(), kMostMoves)))
      labels.push_back(actions.label(move.unhidden));
    if (moves->size() > kMostMoves) labels.push_back(fmt::format("and {} more", moves->size() - kMostMoves));
    if (moves == &run.loop && !labels.empty()) labels.front().insert(0, "for ever: ");
    for (std::string& line : wrap_list(labels, kWidth)) note.lines.push_back(std::move(line));
  }
  return note;
}

Decision decide_without_regions(const Goal& goal, Onward onward) {
  if (goal.options.mode == Mode::a_priori || !is_flat(goal) || !can_shorten(goal.claim) || !goal.is_branching_time())
    return onward(goal);
  RegionSearch search(goal);
  const auto advance = [&](std::uint64_t work) { return search.advance(work); };
  if (auto decision = decide_unless_overtaken(goal, goal.process, onward, {advance, true})) return std::move(*decision);

  const CutSystem cut(goal.store(), search.operands(), search.found());
  const Claim claim = verify::flat_claim(goal.claim, cut.process());
  Decision decision = onward({goal.specification, claim, goal.options, goal.budget, 0, cut.process(), goal.formula});
  decision.rules.push_back({"shortening rule", "with private regions cut out"});
  decision.notes.insert(decision.notes.begin(), describe_places(goal, search));
  if (decision.certificate) decision.certificate = cut.certify(*decision.certificate);
  if (const std::optional<Trace> run = std::exchange(decision.trace, std::nullopt)) {
    Note note = describe_abstract_run(goal.store().actions, *run);
    if (!note.lines.empty()) decision.notes.insert(decision.notes.begin(), std::move(note));
    if_room_allows([&] { decision.trace = cut.lift(goal, *run, decision.verdict); });
  }
  return decision;
}

}  // namespace
}  // namespace ssar::regions

namespace ssar {

const CarryRule kRegionRule{.decide = regions::decide_without_regions};

}  // namespace ssar
