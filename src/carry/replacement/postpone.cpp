#include "carry/replacement/postpone.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <string_view>

#include "base/diagnostic.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/replacement.h"
#include "kernel/refine/substitution.h"
#include "kernel/unfolded_equality.h"

namespace ssar {
namespace {

std::vector<Step> with_replacements_last(Store& store, std::span<const Step> steps,
                                         const std::vector<std::size_t>& late, Budget& budget) {
  std::vector<Step> early;
  std::vector<Step> last;
  for (const auto row : rows_of_one_kind(steps)) {
    const bool passes = !row.front().replaces() && !last.empty();
    const Substitution bodies(store, passes ? row : row.first(0), budget);
    for (Step& step : last) step.body = substitute(store, step.body, bodies, budget);
    for (const Step& step : row)
      (std::ranges::binary_search(late, static_cast<std::size_t>(&step - steps.data())) ? last : early).push_back(step);
  }
  early.insert(early.end(), last.begin(), last.end());
  return early;
}

}  // namespace

std::optional<Claim> postpone(Store& store, const Claim& claim, std::size_t level, const std::vector<std::size_t>& late,
                              Budget& budget) {
  const auto steps = std::span(claim.steps).first(level);
  Claim reordered = claim;
  reordered.other = other_at(store, claim, level, budget);
  reordered.steps = with_replacements_last(store, steps, late, budget);
  try {
    require_legal_steps(store, claim.process, reordered.steps);
  } catch (const InputError&) {
    return std::nullopt;
  }
  ProcId other = claim.other_base;
  for (const auto row : rows_of_one_kind(reordered.steps)) {
    if (row.front().on_other) other = replace_components(store, other, row, budget).process;
  }
  if (std::ranges::any_of(steps, &Step::on_other) && !are_one_term(store.processes, other, reordered.other))
    return std::nullopt;
  if (!are_one_term(store.processes, refine_process(store, claim.process, reordered.steps, budget),
                    refine_process(store, claim.process, steps, budget))) {
    return std::nullopt;
  }
  return reordered;
}

std::vector<std::size_t> all_but(const Store& store, const Claim& claim, std::size_t level,
                                 std::span<const std::size_t> kept) {
  const Processes& processes = store.processes;
  absl::flat_hash_set<std::string_view> needed;
  const auto is_needed = [&](ProcId part) {
    return processes[part].kind == ProcKind::call && needed.contains(processes[processes[part].definition()].name);
  };
  std::vector<std::size_t> late;
  for (std::size_t at = level; at-- > 0;) {
    const Step& step = claim.steps[at];
    if (!step.replaces()) continue;
    if (std::ranges::binary_search(kept, at) ||
        std::ranges::any_of(parts_of_network(processes, step.body), is_needed)) {
      needed.insert(step.component.value().name);
    } else {
      late.push_back(at);
    }
  }
  std::ranges::reverse(late);
  return late;
}

}  // namespace ssar
