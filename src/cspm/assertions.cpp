#include "cspm/assertions.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "base/backwards.h"
#include "base/stack.h"
#include "kernel/on_demand.h"
#include "kernel/synchronisation.h"
#include "replay/replay.h"

namespace ssar::cspm {
namespace {

ClaimKind kind_of(const Assertion& assertion) {
  const bool sees_divergence = assertion.model == "FD";
  switch (assertion.property) {
    case Property::deadlock_free:
      return sees_divergence ? ClaimKind::deadlock_and_divergence_free : ClaimKind::deadlock_free;
    case Property::divergence_free: return ClaimKind::divergence_free;
    case Property::deterministic:
      return sees_divergence ? ClaimKind::deterministic_and_divergence_free : ClaimKind::deterministic;
    case Property::refinement:
    case Property::has_trace:
    case Property::truth: break;
  }
  return sees_divergence          ? ClaimKind::failures_divergence_refinement
         : assertion.model == "F" ? ClaimKind::failures_refinement
                                  : ClaimKind::trace_refinement;
}

// On one line, without `assert` or `assert not`, and without the comments that end a line.
std::string name_from(std::string_view text, bool is_negated) {
  text.remove_prefix(is_negated ? text.find("not") + 3 : std::string_view("assert").size());
  std::vector<absl::string_view> words;
  for (const absl::string_view line : absl::StrSplit(absl::string_view(text.data(), text.size()), '\n')) {
    for (const absl::string_view word :
         absl::StrSplit(line.substr(0, line.find("--")), absl::ByAnyChar(" \t\f"), absl::SkipEmpty())) {
      words.push_back(word);
    }
  }
  return absl::StrJoin(words, " ");
}

// An endless run passes through some cycle of the term for ever. If each cycle has a prefix whose action nothing hides
// or renames, the run has visible actions for ever.
class SilentCycles {
 public:
  SilentCycles(Store& store, ProcId root) : processes_(store.processes), terms_(subterms(processes_, root)) {
    absl::flat_hash_set<SetId> sets;
    for (const ProcId term : terms_) {
      const Proc node = processes_[term];
      if (node.kind == ProcKind::hide || node.kind == ProcKind::rename) sets.insert(named_actions(store, node));
    }
    for (const SetId set : sets)
      may_be_silent_.insert(store.actions.members(set).begin(), store.actions.members(set).end());
  }

  bool exist() {
    return std::ranges::any_of(terms_, [&](ProcId term) { return reaches_one(term); });
  }

 private:
  bool reaches_one(ProcId term) {
    guard_stack();
    const Proc node = processes_[term];
    const Proc first = processes_[node.left];
    if (node.kind == ProcKind::sequence && first.kind == ProcKind::action && !may_be_silent_.contains(first.action()))
      return false;
    if (const auto [entry, is_new] = is_open_.try_emplace(term, true); !is_new) return entry->second;
    for (const ProcId child : processes_.children(term)) {
      if (reaches_one(child)) return true;
    }
    return is_open_[term] = false;
  }

  const Processes& processes_;
  std::vector<ProcId> terms_;
  absl::flat_hash_set<ActionId> may_be_silent_{ActionId::tau};
  absl::flat_hash_map<ProcId, bool> is_open_;
};

bool can_perform(Store& store, ProcId process, std::span<const ActionId> events, const Budget& budget) {
  Trace wanted;
  for (const ActionId event : events) wanted.prefix.push_back({event, event});
  Stepper stepper(store, budget.limits(), SIZE_MAX);
  return replay_loosely(stepper, process, wanted).succeeded;
}

// The process, held to the trace, must be able to do it [T], and be unable to refuse it [F].
void fill_trace(Claim& claim, const Assertion& assertion, Evaluator& evaluator, Translator& translator, Store& store) {
  std::vector<ActionId> events;
  for (Value* item : evaluator.items_of(evaluator.evaluate(*assertion.right, nullptr), assertion.right->span)) {
    events.push_back(translator.event(evaluator.ground(item, assertion.right->span), assertion.right->span));
  }
  // A process that diverges before an event has no stable state that could refuse it.
  if (claim.kind == ClaimKind::failures_refinement && !can_perform(store, claim.process, events, evaluator.budget()))
    claim.kind = ClaimKind::trace_refinement;
  ProcId trace = ProcId::stop;
  for (const ActionId event : backwards(events)) trace = translator.prefixed(event, trace);
  const SetId shared = store.actions.set(events);
  events.push_back(ActionId::tau);
  claim.other = store.processes.parallel(store.processes.only(store.actions.set(events), claim.process), shared, trace);
  claim.process = trace;
  std::swap(claim.process_span, claim.other_span);
  if (claim.kind != ClaimKind::trace_refinement) return;
  std::swap(claim.process, claim.other);
  std::swap(claim.process_span, claim.other_span);
}

}  // namespace

std::vector<Claim> headings_of(const std::vector<Assertion>& assertions, const Sources& sources) {
  std::vector<Claim> claims;
  absl::flat_hash_map<std::string, std::size_t> uses;
  for (const Assertion& assertion : assertions) {
    std::string name = name_from(sources.text(assertion.span), assertion.is_negated);
    if (const std::size_t count = ++uses[name]; count > 1) name += fmt::format(" -- {}", count);
    claims.push_back({.name = std::move(name),
                      .span = assertion.span,
                      .name_span = assertion.span,
                      .expected = verdict_of(!assertion.is_negated),
                      .kind = kind_of(assertion),
                      .process_span = assertion.left->span,
                      .formula_span = assertion.span,
                      .other_span = (assertion.right != nullptr ? assertion.right : assertion.left)->span});
  }
  return claims;
}

void fill_claim(Claim& claim, const Assertion& assertion, Evaluator& evaluator, Translator& translator, Store& store,
                const Translator::Defer& defer) {
  if (!assertion.unsupported.empty()) throw LimitReached(Limit::size, assertion.unsupported);
  const auto process = [&](const Expr* side) {
    return translator.process(evaluator.expect(Form::process, *side, nullptr), defer);
  };
  if (assertion.property == Property::truth) {
    claim.process = claim.base = ProcId::stop;
    claim.other =
        evaluator.holds(*assertion.left, nullptr) ? ProcId::stop : store.processes.action(store.actions.make("false"));
    return;
  }
  claim.process = process(assertion.left);
  if (assertion.property == Property::refinement) claim.other = process(assertion.right);
  if (assertion.property == Property::has_trace) fill_trace(claim, assertion, evaluator, translator, store);
  if (claim.kind == ClaimKind::deadlock_and_divergence_free && !find_on_demand(store.processes, claim.process) &&
      !SilentCycles(store, claim.process).exist()) {
    claim.kind = ClaimKind::deadlock_free;
  }
  if (is_about_itself(claim.kind)) claim.other = claim.process;
  claim.base = claim.process;
}

}  // namespace ssar::cspm
