#include "elaborate/expand_body.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "elaborate/guardedness.h"
#include "kernel/refine/body.h"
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
    if (met_loop_) require_sound_loops(result, true);
    return result;
  }

 private:
  void require_sound_loops(ProcId term, bool must_finish) {
    std::vector<ProcId> calls = subterms(processes_, term);
    std::erase_if(calls, [&](ProcId part) { return processes_[part].kind != ProcKind::call; });
    for (const ProcId call : calls) {
      if (!definition(call).body) refuse_recursion(call, "from inside a parallel");
    }
    Guardedness guardedness(store_);
    for (const ProcId call : calls) guardedness.require(call);
    require_tail_recursion(term, ProcId::done);
    RunLengths lengths(processes_);
    for (const ProcId call : calls) {
      if (!must_finish || lengths.of(call) != RunLengths::kNever) continue;
      throw InputError(
          step_.body_span,
          fmt::format("the body of `{}` can never finish once it is in the loop `{}`",
                      store_.actions.label(step_.action), definition(call).name),
          "give the loop a way out; to put in a process that runs for ever, replace a component with `:=`");
    }
  }

  // A cycle through the left side of a `;` comes back to that left side. `loop` is the last call on the way.
  void require_tail_recursion(ProcId root, ProcId loop) {
    guard_stack();
    if (const auto [entry, is_new] = open_lefts_.try_emplace(root, true); !is_new) {
      if (entry->second) refuse_recursion(loop, "with more to do afterwards");
      return;
    }
    absl::flat_hash_set<ProcId> seen;
    for (std::vector<std::pair<ProcId, ProcId>> pending{{root, loop}}; !pending.empty();) {
      budget_.tick();
      auto [term, last] = pending.back();
      pending.pop_back();
      if (!seen.insert(term).second) continue;
      const Proc node = processes_[term];
      if (node.kind == ProcKind::call) last = term;
      if (node.kind == ProcKind::sequence) {
        require_tail_recursion(node.left, last);
        pending.emplace_back(node.right, last);
      } else {
        for (const ProcId part : processes_.children(term)) pending.emplace_back(part, last);
      }
    }
    open_lefts_[root] = false;
  }

  [[noreturn]] void refuse_recursion(ProcId call, const char* how) const {
    throw InputError(step_.body_span,
                     fmt::format("in the body of `{}`, `{}` calls itself {}", store_.actions.label(step_.action),
                                 definition(call).name, how),
                     "a body may loop only by a call at its very end, as in `fix(x = put; (ack + timeout; x))`");
  }

  const Definition& definition(ProcId call) const { return processes_[processes_[call].definition()]; }

  ProcId plain_loop(ProcId call) {
    met_loop_ = true;
    const DefinitionId copy = processes_.declare(definition(call).name, definition(call).span);
    const ProcId image = plain_[call] = processes_.call(copy);
    store_.process_places.inherit(image, call);
    processes_.define(copy, plain(processes_.body(call)));
    return image;
  }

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
    if (node.form() == ProcForm::inert || node.form() == ProcForm::action) return term;
    if (const auto known = plain_.find(term); known != plain_.end()) return known->second;
    if (node.kind == ProcKind::call) return plain_loop(term);
    std::vector<ProcId> parts = processes_.children(term);
    for (ProcId& part : parts) part = plain(part);
    ProcId result{};
    if (node.kind == ProcKind::choice) {
      result = choose(std::move(parts));
    } else if (node.kind == ProcKind::sequence) {
      result = follow(parts[0], parts[1]);
    } else {
      for (const ProcId part : parts) {
        if (met_loop_) require_sound_loops(part, false);
      }
      result = interleavings(rules_.normal(processes_.with_children(term, std::move(parts))));
    }
    return plain_[term] = result;
  }

  ProcId interleavings(ProcId state) {
    guard_stack();
    budget_.tick();
    if (rules_.terminated(state)) return ProcId::done;
    if (const auto known = expanded_.find(state); known != expanded_.end()) {
      if (!known->second) known->second = processes_.call(processes_.declare("x", step_.body_span));
      return *known->second;
    }
    if (expanded_.size() >= kMaxExpandedStates) {
      throw InputError(
          step_.body_span,
          fmt::format("the parallels in this body have more than {} states, which is the limit", kMaxExpandedStates),
          "a parallel in a body is expanded into choices; put it in the abstract process");
    }
    expanded_.emplace(state, std::nullopt);
    std::vector<ProcId> branches;
    for (const TermMove& move : rules_.moves(state)) {
      const ProcId first = processes_.action(move.action);
      branches.push_back(follow(first, interleavings(move.target)));
    }
    const ProcId choice = processes_.choice(std::move(branches));
    std::optional<ProcId>& image = expanded_.at(state);
    if (!image) return image.emplace(choice);
    processes_.define(processes_[*image].definition(), choice);
    return *image;
  }

  Store& store_;
  Processes& processes_;
  Rules rules_;
  const Step& step_;
  Budget& budget_;
  absl::flat_hash_map<ProcId, ProcId> plain_;
  // While a state is being expanded it has no image, or a call if it was reached again.
  absl::flat_hash_map<ProcId, std::optional<ProcId>> expanded_;
  absl::flat_hash_map<ProcId, bool> open_lefts_;
  bool met_loop_ = false;
};

}  // namespace

ProcId expand_body(Store& store, ProcId term, const Step& step, Budget& budget) {
  return BodyExpander(store, step, budget).expand(term);
}

}  // namespace ssar
