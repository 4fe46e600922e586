#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "verify/transactions/commuting.h"
#include "verify/transactions/demands.h"

// The evidence of the transaction rule. docs/transactions.md has the argument.

namespace ssar::verify {
namespace {

using Evidence = nlohmann::json;
using Global = PlainNetwork::State;

// The nodes from which one of `pending` can be reached.
std::vector<bool> all_before(const std::vector<std::vector<std::size_t>>& sources, std::vector<std::size_t> pending) {
  std::vector<bool> seen(sources.size());
  while (!pending.empty()) {
    const std::size_t node = pending.back();
    pending.pop_back();
    if (!seen[node]) pending.insert(pending.end(), sources[node].begin(), sources[node].end());
    seen[node] = true;
  }
  return seen;
}

bool is_deadlock(const PlainNetwork& network, const Global& state) {
  bool is_over = true;
  for (std::size_t at = 0; at < state.size(); ++at) is_over = is_over && network.components[at].terminated[state[at]];
  return !is_over &&
         std::ranges::none_of(network.joints, [&](const auto& joint) { return network.is_enabled(joint, state); });
}

// The states that the evidence lists, which must have every state that a transaction from one of them ends in.
class SerialStates {
 public:
  SerialStates(const PlainNetwork& network, const Threads& threads, const Evidence& list, bool needs_progress,
               Budget& budget)
      : network_(network), needs_progress_(needs_progress), budget_(budget) {
    for (const Evidence& entry : as_list(list)) {
      budget.add_states(1);
      Global& state = states.emplace_back();
      for (const auto& component : network.components)
        state.push_back(index_below(entry.at(state.size()), component.terminated.size()));
      if (!numbers.emplace(state, states.size() - 1).second) throw Rejected("a serial state is listed twice");
    }
    sources.resize(states.size());
    for (std::size_t at = 0; at < states.size(); ++at) {
      const auto is_inside = [&](const Threads::Thread& thread) {
        return thread.phases[states[at][thread.component]] != 'r';
      };
      const auto inside = std::ranges::find_if(threads.all(), is_inside);
      for (const Threads::Thread& thread : threads.all()) {
        if (thread.phases[states[at][thread.component]] == 'e')
          throw Rejected("a serial state has a thread at an early place");
        if (inside == threads.all().end() || &thread == &*inside) run_alone(at, thread);
      }
    }
  }

  std::vector<Global> states;
  absl::flat_hash_map<Global, std::size_t> numbers;
  std::vector<std::vector<std::size_t>> sources;
  std::map<ActionId, std::vector<std::size_t>> shown_from;  // the states from which one thread gets to the action

 private:
  std::vector<Global> successors(const Global& state, const Threads::Thread& thread, const Threads::Move& move) const {
    std::vector<Global> found{state};
    for (const PlainNetwork::Share share : network_.joints[move.joint].shares) {
      const std::vector<PlainNetwork::Local> targets =
          share.component == thread.component ? std::vector{move.to}
                                              : PlainNetwork::targets(network_.pairs(share), state[share.component]);
      for (Global& before : std::exchange(found, {})) {
        for (const PlainNetwork::Local target : targets) found.emplace_back(before)[share.component] = target;
      }
    }
    return found;
  }

  // The thread must be able to get to rest from each late place on its way, and for progress from each early one too.
  void run_alone(std::size_t start, const Threads::Thread& thread) {
    std::vector<Global> inner{states[start]};
    absl::flat_hash_map<Global, std::size_t> inner_numbers;
    std::vector<std::vector<std::size_t>> before(1);
    std::vector<std::size_t> can_rest;
    for (std::size_t at = 0; at < inner.size(); ++at) {
      const Global state = inner[at];
      auto move = std::ranges::lower_bound(thread.moves, state[thread.component], {}, &Threads::Move::from);
      for (; move != thread.moves.end() && move->from == state[thread.component]; ++move) {
        for (Global& next : successors(state, thread, *move)) {
          budget_.tick();
          note(shown_from[network_.joints[move->joint].shown], start);
          if (thread.phases[move->to] == 'r') {
            const auto listed = numbers.find(next);
            if (listed == numbers.end())
              throw Rejected(fmt::format("a transaction leads out of the list from serial state {}", start));
            note(sources[listed->second], start);
            can_rest.push_back(at);
            continue;
          }
          const auto [entry, is_new] = inner_numbers.try_emplace(next, inner.size());
          if (is_new) inner.push_back(std::move(next));
          before.resize(inner.size());
          before[entry->second].push_back(at);
        }
      }
    }
    const std::vector<bool> rests = all_before(before, std::move(can_rest));
    for (std::size_t at = 0; at < inner.size(); ++at) {
      const char phase = thread.phases[inner[at][thread.component]];
      if (!rests[at] && (phase == 'l' || (phase == 'e' && needs_progress_))) {
        throw Rejected(fmt::format("a transaction from serial state {} cannot finish", start));
      }
    }
  }

  static void note(std::vector<std::size_t>& list, std::size_t state) {
    if (list.empty() || list.back() != state) list.push_back(state);
  }

  const PlainNetwork& network_;
  bool needs_progress_;
  Budget& budget_;
};

void check_no_run_breaks(PlainNetwork& network, Demands& demands, const Evidence& evidence, Budget& budget) {
  const std::size_t first_watcher = network.components.size();
  const std::vector<Watcher> watchers = demands.read_watchers(evidence.at("monitors"));
  const std::vector<bool> breaks = add_onlookers(network, watchers, evidence.at("threads"));
  const bool needs_progress = demands.forbids_deadlock() || !demands.targets().empty();
  Threads threads(network, evidence, budget);
  require_commuting(network, threads, breaks, needs_progress ? &evidence.at("ranks") : nullptr, budget);
  const SerialStates serial(network, threads, evidence.at("states"), needs_progress, budget);
  if (!serial.numbers.contains(Global(network.components.size()))) throw Rejected("the first state is not listed");
  // A move that breaks the claim is a commit, so its transaction ends in a listed state, and the mark stays.
  for (const Global& state : serial.states) {
    for (std::size_t at = 0; at < watchers.size(); ++at) {
      if (!watchers[at].target && watchers[at].marked[state[first_watcher + at]])
        throw Rejected("a serial run breaks the claim");
    }
    if (demands.forbids_deadlock() && is_deadlock(network, state)) throw Rejected("a serial state is a deadlock");
  }
  for (const auto& [target, actions] : demands.targets()) {
    std::vector<std::size_t> hits;
    for (const auto& [action, from] : serial.shown_from) {
      if (actions.contains(action)) hits.insert(hits.end(), from.begin(), from.end());
    }
    const std::vector<bool> reaches = all_before(serial.sources, std::move(hits));
    const auto watcher = std::ranges::find(watchers, std::optional(target), &Watcher::target);
    const std::size_t component = first_watcher + static_cast<std::size_t>(watcher - watchers.begin());
    for (std::size_t at = 0; at < serial.states.size(); ++at) {
      if (!reaches[at] && (watcher == watchers.end() || watcher->marked[serial.states[at][component]])) {
        throw Rejected(fmt::format("serial state {} has no way to what the formula asks for", at));
      }
    }
  }
}

// Each entry is a label, and the components that take part with their new states.
Global follow_run(const Store& store, const PlainNetwork& network, const Evidence& run,
                  std::vector<ActionId>& actions) {
  Global state(network.components.size());
  for (const Evidence& entry : as_list(run)) {
    Global next = state;
    std::vector<std::uint32_t> movers;
    for (const Evidence& change : as_list(entry.at(1))) {
      const auto component = movers.emplace_back(index_below(change.at(0), state.size()));
      next[component] = index_below(change.at(1), network.components[component].terminated.size());
    }
    const auto action = store.actions.find(entry.at(0).get<std::string>());
    const auto is_made = [&](PlainNetwork::Share share) {
      return std::ranges::binary_search(network.pairs(share), std::pair(state[share.component], next[share.component]));
    };
    const auto fits = [&](const PlainNetwork::Joint& joint) {
      return joint.shown == action && std::ranges::equal(joint.shares, movers, {}, &PlainNetwork::Share::component) &&
             std::ranges::all_of(joint.shares, is_made);
    };
    if (std::ranges::none_of(network.joints, fits))
      throw Rejected(fmt::format("move {} of the run is not possible", actions.size()));
    actions.push_back(*action);
    state = std::move(next);
  }
  return state;
}

// All that can be shown from a reachable state on, and perhaps more: by its serial states if they are given.
std::set<ActionId> actions_ahead(PlainNetwork& network, Demands& demands, const std::vector<ActionId>& run,
                                 Global state, const Evidence& evidence, Budget& budget) {
  std::set<ActionId> ahead;
  if (!evidence.contains("states")) {
    const std::vector<bool> possible = network.prospect(state, budget).joints;
    for (std::size_t at = 0; at < possible.size(); ++at) {
      if (possible[at]) ahead.insert(network.joints[at].shown);
    }
    return ahead;
  }
  const std::vector<Watcher> watchers = demands.read_watchers(evidence.at("monitors"));
  for (const Watcher& watcher : watchers) {
    state.push_back(0);
    for (const ActionId action : run) state.back() = watcher.next[watcher.class_of.at(action)][state.back()];
  }
  const std::vector<bool> breaks = add_onlookers(network, watchers, evidence.at("threads"));
  Threads threads(network, evidence, budget);
  require_commuting(network, threads, breaks, nullptr, budget);
  const SerialStates serial(network, threads, evidence.at("states"), false, budget);
  state.push_back(0);
  if (!serial.numbers.contains(state)) throw Rejected("the end of the run is not listed");
  for (const auto& entry : serial.shown_from) ahead.insert(entry.first);
  return ahead;
}

void check_run_breaks(const Obligation& obligation, PlainNetwork& network, Demands& demands, const Evidence& evidence) {
  std::vector<ActionId> run;
  const Global end = follow_run(obligation.store, network, evidence.at("run"), run);
  if (demands.forbids_deadlock() ? is_deadlock(network, end) : demands.is_broken_by(run)) return;
  const std::set<ActionId> ahead = actions_ahead(network, demands, run, end, evidence, obligation.budget);
  for (const FormulaId target : demands.asked_after(run)) {
    if (std::ranges::none_of(demands.targets().at(target), [&](ActionId action) { return ahead.contains(action); }))
      return;
  }
  throw Rejected("the run does not show that the claim fails");
}

}  // namespace

void check_transactions(const Obligation& obligation, const nlohmann::json& evidence) {
  const bool is_negated = evidence.at("negated").get<bool>();
  const bool is_relation = obligation.claim.kind == ClaimKind::trace_refinement;
  PlainNetwork network(obligation, is_relation ? obligation.claim.other : obligation.process);
  Demands demands(obligation, is_negated, network.shown);
  if ((obligation.verdict == Verdict::holds) != is_negated) {
    check_no_run_breaks(network, demands, evidence, obligation.budget);
  } else {
    check_run_breaks(obligation, network, demands, evidence);
  }
}

}  // namespace ssar::verify
