#include "carry/replacement/differences.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/phrases.h"
#include "carry/replacement/follower.h"
#include "engine/equiv/tau_structure.h"
#include "kernel/print.h"
#include "replay/stepper.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestComponentName = 40;
constexpr std::size_t kActionsInAClause = 12;
constexpr std::size_t kMovesInANote = 200;
constexpr std::size_t kMostDifferences = 4;
constexpr std::size_t kLineWidth = 90;

std::string spell_actions(const Actions& actions, const std::vector<ActionId>& list, const char* conjunction) {
  std::vector<std::string> labels;
  labels.reserve(list.size());
  for (const ActionId action : list) labels.push_back(action == ActionId::idle ? "its end" : actions.label(action));
  return listed(labels, conjunction, kActionsInAClause);
}

// The run of the component itself, of which the difference has only the visible actions.
std::optional<Trace> run_alone(Store& store, ProcId component, const Difference& difference, Budget& budget) {
  const auto space = make_state_space(store, component, budget);
  Lead lead;
  for (const ActionId action : difference.trace) {
    if (action != ActionId::idle) lead.marks.push_back({action});
  }
  std::vector<bool> on_cycle;
  if (lead.marks.size() < difference.trace.size()) {
    lead.may_end = [&](StateId state) { return space->terminated(state); };
  } else if (difference.kind == Violation::Kind::divergence) {
    on_cycle = tau_components(explore(*space, budget), budget).on_cycle;
    lead.may_end = [&](StateId state) { return on_cycle[index(state)]; };
  } else if (difference.kind == Violation::Kind::refusal) {
    lead.may_end = [&](StateId state) {
      const auto offers = stable_offers(*space, state);
      return offers && std::ranges::find_first_of(*offers, difference.refusal) == offers->end();
    };
  }
  const std::optional<Imitation> imitation = follow(*space, StateSpace::kInitial, lead, budget);
  if (!imitation) return std::nullopt;
  Trace run;
  for (const std::vector<Move>& moves : *imitation) run.prefix.insert(run.prefix.end(), moves.begin(), moves.end());
  const StateId last = run.prefix.empty() ? StateSpace::kInitial : run.prefix.back().target;
  if (!on_cycle.empty()) run.loop = diverge(*space, last, {}, on_cycle, budget).value().loop;
  return run;
}

void add_moves(const Actions& actions, const std::vector<Move>& moves, const std::string& heading, Note& note) {
  if (moves.empty()) return;
  std::vector<std::string> labels;
  for (const Move& move : std::span(moves).first(std::min(moves.size(), kMovesInANote))) {
    const bool is_hidden = move.action != move.unhidden;
    labels.push_back(is_hidden ? "[" + actions.label(move.unhidden) + "]" : actions.label(move.action));
  }
  if (moves.size() > kMovesInANote) labels.emplace_back("…");
  note.add("  " + heading);
  for (const std::string& line : wrap_list(labels, kLineWidth)) note.add("    " + line);
}

}  // namespace

ComponentNames names_of(const Store& store, const Step& replacement) {
  const std::string text = show_process(store, replacement.body, kLongestComponentName);
  const bool is_named = store.processes[replacement.body].kind == ProcKind::call;
  const std::string& old_one = replacement.component.value().name;
  if (text == old_one) return {"the old " + old_one, "the new " + text};
  return {old_one, is_named ? text : "`" + text + "`"};
}

std::string in_a_clause(Store& store, const ComponentNames& names, const std::optional<Difference>& difference) {
  if (!difference) return fmt::format("{} and {} differ in their `tau` moves", names.old_one, names.new_one);
  const std::string& doer = difference->of_new ? names.new_one : names.old_one;
  const std::string& other = difference->of_new ? names.old_one : names.new_one;
  if (!difference->kind) {
    if (difference->formula.empty())
      return fmt::format("{} and {} make their choices at different points", other, doer);
    return fmt::format("{} holds of {}, and not of {}", difference->formula, doer, other);
  }
  std::vector<ActionId> trace = difference->trace;
  const bool ends = std::erase(trace, ActionId::idle) > 0;
  const std::string run = spell_actions(store.actions, trace, "and then");
  if (difference->kind == Violation::Kind::trace && !ends)
    return fmt::format("{} can do {}, and {} cannot", doer, run, other);
  std::string deed = "terminate";
  if (difference->kind == Violation::Kind::divergence) deed = "take `tau` for ever";
  if (difference->kind == Violation::Kind::refusal) {
    deed = difference->refusal.empty() ? "come to rest"
                                       : "refuse " + spell_actions(store.actions, difference->refusal, "and");
  }
  return fmt::format("{}, {} can {}, and {} cannot", trace.empty() ? "at the start" : "after " + run, doer, deed,
                     other);
}

void describe_differences(Store& store, const Claim& claim, const std::vector<JudgedReplacement>& judged,
                          std::vector<Note>& notes, std::vector<Finding>& findings, Budget& budget) {
  Note note{"components", "How the components differ, each alone"};
  std::set<std::pair<std::shared_ptr<const void>, Likeness>> told;
  for (const JudgedReplacement& one : judged) {
    const Step& step = claim.steps[one.position];
    for (const Passing* passing : {&one.holds, &one.fails}) {
      if (!passing->unlike || told.size() == kMostDifferences) continue;
      ComponentComparison comparison(store, *passing->unlike, step.body, budget);
      const std::optional<Difference> difference = comparison.difference(passing->missing);
      if (!difference || !told.emplace(comparison.identity(), difference->refutes).second) continue;
      const std::string clause = in_a_clause(store, names_of(store, step), difference);
      note.add(clause);
      findings.push_back({.kind = "unlike_components", .message = clause, .place = step.span});
      if (!difference->kind) continue;
      if_room_allows([&] {
        Budget share(limits_for_components(budget));
        const auto run = run_alone(store, difference->of_new ? step.body : *passing->unlike, *difference, share);
        const auto is_silent = [](const Move& move) { return move.action == ActionId::tau; };
        if (!run || (run->loop.empty() && std::ranges::none_of(run->prefix, is_silent))) return;
        add_moves(store.actions, run->prefix, "its run, with hidden moves in brackets:", note);
        add_moves(store.actions, run->loop, "then for ever:", note);
      });
    }
  }
  if (!note.lines.empty()) notes.push_back(std::move(note));
}

}  // namespace ssar
