#include "elaborate/expand_body.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "kernel/rules.h"
#include "syntax/input_limits.h"

namespace ssar {
namespace {

class BodyExpander {
 public:
  BodyExpander(Store& store, const Step& step, Budget& budget)
      : store_(store), processes_(store.processes), rules_(store, budget), step_(step), budget_(budget) {}

  ProcId expand(ProcId term) {
    const ProcId result = plain(term);
    const std::string& label = store_.actions.label(step_.action);
    if (result == ProcId::done) {
      throw InputError(step_.body_span, fmt::format("the body of `{}` is `0`: it has no action", label),
                       "a body does at least one action; to make an action invisible, use `hide`");
    }
    if (std::ranges::count(subterms(processes_, result), ProcId::stop) != 0) {
      throw InputError(
          step_.body_span, fmt::format("the body of `{}` can get stuck, in `STOP`", label),
          "every run of a body must finish; a false `when`, an empty `sum` and a blocked parallel are `STOP` too");
    }
    return result;
  }

 private:
  // `0` and `STOP` are no branches of a choice that has others.
  ProcId choose(std::vector<ProcId> branches) {
    const bool terminated = std::ranges::all_of(branches, [](ProcId branch) { return branch == ProcId::done; });
    std::erase_if(branches, [](ProcId branch) { return branch == ProcId::done || branch == ProcId::stop; });
    return terminated ? ProcId::done : processes_.choice(std::move(branches));
  }

  ProcId follow(ProcId first, ProcId then) { return then == ProcId::done ? first : processes_.sequence(first, then); }

  ProcId plain(ProcId term) {
    guard_stack();
    budget_.tick();
    const Proc node = processes_[term];
    if (node.kind <= ProcKind::action) return term;
    if (const auto known = plain_.find(term); known != plain_.end()) return known->second;
    std::vector<ProcId> parts = processes_.children(term);
    for (ProcId& part : parts) part = plain(part);
    ProcId result{};
    if (node.kind == ProcKind::choice) {
      result = choose(std::move(parts));
    } else if (node.kind == ProcKind::sequence) {
      result = follow(parts[0], parts[1]);
    } else {
      result = interleavings(rules_.normal(processes_.with_children(term, std::move(parts))));
    }
    return plain_[term] = result;
  }

  ProcId interleavings(ProcId state) {
    guard_stack();
    budget_.tick();
    if (rules_.terminated(state)) return ProcId::done;
    if (const auto known = expanded_.find(state); known != expanded_.end()) return known->second;
    if (expanded_.size() >= kMaxExpandedStates) {
      throw InputError(
          step_.body_span,
          fmt::format("the parallels in this body have more than {} states, which is the limit", kMaxExpandedStates),
          "a parallel in a body is expanded into choices; put it in the abstract process");
    }
    std::vector<ProcId> branches;
    for (const TermMove& move : rules_.moves(state)) {
      const ProcId first = processes_.action(move.action);
      branches.push_back(follow(first, interleavings(move.target)));
    }
    return expanded_[state] = processes_.choice(std::move(branches));
  }

  Store& store_;
  Processes& processes_;
  Rules rules_;
  const Step& step_;
  Budget& budget_;
  absl::flat_hash_map<ProcId, ProcId> plain_;
  absl::flat_hash_map<ProcId, ProcId> expanded_;
};

}  // namespace

ProcId expand_body(Store& store, ProcId term, const Step& step, Budget& budget) {
  return BodyExpander(store, step, budget).expand(term);
}

}  // namespace ssar
