#include "kernel/refine/chain.h"

#include <algorithm>
#include <iterator>

#include "kernel/refine/reduce.h"
#include "kernel/refine/replacement.h"

namespace ssar {
namespace {

// Moves a leg of the claim on to the one that starts at the level `first`.
void move_leg(Store& store, const Claim& claim, Leg& leg, std::size_t first, Budget& budget) {
  const std::span<const Step> all = claim.steps;
  if (first > leg.first) {
    const auto passed = all.subspan(leg.first, first - leg.first);
    leg.claim.process = refine_process(store, leg.claim.process, passed, budget);
    leg.claim.formula = refine_formula(store, leg.claim.formula, passed, budget);
    leg.claim.base = leg.claim.process;
    leg.claim.own_steps.clear();
    leg.first = first;
  }
  const auto rest = all.subspan(first);
  leg.claim.steps.assign(rest.begin(), std::ranges::find_if(rest, &Step::replaces));
}

}  // namespace

bool has_replacement(std::span<const Step> steps) { return std::ranges::any_of(steps, &Step::replaces); }

bool has_substitution(std::span<const Step> steps) { return !std::ranges::all_of(steps, &Step::replaces); }

std::vector<Step> substitutions_among(std::span<const Step> steps) {
  std::vector<Step> found;
  std::ranges::remove_copy_if(steps, std::back_inserter(found), &Step::replaces);
  return found;
}

std::vector<std::span<const Step>> rows_of_one_kind(std::span<const Step> steps) {
  std::vector<std::span<const Step>> rows;
  for (std::size_t begin = 0, end = 0; begin < steps.size(); begin = end) {
    const Step& first = steps[begin];
    while (end < steps.size() && steps[end].replaces() == first.replaces() && steps[end].on_other == first.on_other)
      ++end;
    rows.push_back(steps.subspan(begin, end - begin));
  }
  return rows;
}

Leg leg_at(Store& store, const Claim& claim, std::size_t level, Budget& budget) {
  while (level > 0 && !claim.steps[level - 1].replaces()) --level;
  Leg leg{claim};
  move_leg(store, claim, leg, level, budget);
  return leg;
}

std::vector<Leg> legs_of(Store& store, const Claim& claim, Budget& budget) {
  std::vector<Leg> legs{leg_at(store, claim, 0, budget)};
  for (std::size_t level = 1; level < claim.steps.size(); ++level) {
    if (claim.steps[level].replaces() || !claim.steps[level - 1].replaces()) continue;
    Leg next = legs.back();
    move_leg(store, claim, next, level, budget);
    legs.push_back(std::move(next));
  }
  return legs;
}

ProcId other_at(Store& store, const Claim& claim, std::size_t level, Budget& budget) {
  const std::span<const Step> steps = claim.steps;
  if (std::ranges::none_of(steps.subspan(level), &Step::on_other)) return claim.other;
  ProcId other = claim.other_base;
  for (const auto row : rows_of_one_kind(steps.first(level))) {
    if (row.front().on_other) other = replace_components(store, other, row, budget).process;
  }
  return other;
}

}  // namespace ssar
