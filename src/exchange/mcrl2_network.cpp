#include "exchange/mcrl2_network.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/stack.h"
#include "exchange/mcrl2_terms.h"
#include "kernel/alphabet.h"
#include "kernel/csp_operators.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"
#include "kernel/rules.h"
#include "kernel/spawning.h"
#include "network/offers.h"

namespace ssar {
namespace {

using Effect = LinearProcess::Effect;
using Summand = LinearProcess::Summand;
using Summands = LinearProcess::Summands;

std::string any_of_conditions(std::span<const std::string> conditions) {
  if (conditions.empty()) return "false";
  // mCRL2's parser is slow on a long row of one operator.
  constexpr std::size_t kLongestRow = 64;
  const std::size_t half = conditions.size() / 2;
  if (conditions.size() > kLongestRow)
    return fmt::format("({} || {})", any_of_conditions(conditions.first(half)),
                       any_of_conditions(conditions.subspan(half)));
  return conditions.size() == 1 ? conditions.front() : "(" + absl::StrJoin(conditions, " || ") + ")";
}

std::string both_conditions(std::string one, const std::string& other) {
  if (one == "false" || other == "true") return one;
  if (other == "false" || one == "true") return other;
  one.append(" && ").append(other);
  return one;
}

std::string any_of_choices(std::span<const PassingChoice> choices, std::span<const std::string> conditions) {
  std::vector<std::string> ways;
  for (const PassingChoice& choice : choices) {
    ways.push_back(both_conditions(conditions[choice.candidate],
                                   choice.others.empty() ? "true" : any_of_choices(choice.others, conditions)));
  }
  return any_of_conditions(ways);
}

// The moves of a subterm, over the parameters from `first_parameter` up to `end_parameter`.
struct Subnetwork {
  network::Interface interface;
  std::string terminated = "true";
  std::size_t first_parameter = 0;
  std::size_t end_parameter = 0;
  std::vector<std::pair<std::string_view, std::string>> calls;  // that a test asks about, with when each is running
};

class Lineariser {
 public:
  Lineariser(Store& store, ProcId root, std::span<PatternTest* const> tests, Budget& budget)
      : store_(store),
        tests_(tests),
        budget_(budget),
        rules_(store, budget),
        interpreter_(store),
        offers_(store, budget) {
    for (const ProcId term : growing_terms(store.processes, root)) growing_.insert(term);
  }

  LinearProcess run(ProcId root) {
    Subnetwork whole = build(root);
    result_.summands = summands_of(whole);
    result_.terminated = std::move(whole.terminated);
    for (PatternTest* test : tests_) result_.tests.push_back(condition_of(*test, whole));
    result_.data = interpreter_.declarations(budget_);
    return std::move(result_);
  }

 private:
  // A control state: `head; rest`, where the head is no call and no sequence, unless it is growing or observed.
  using Place = std::pair<ProcId, ProcId>;
  class Automaton;

  bool is_network(ProcId head) const {
    switch (store_.processes[head].form()) {
      case ProcForm::composition:
      case ProcForm::relabelling: return true;
      case ProcForm::contest:
      case ProcForm::priority: refuse_csp_operator("the export", store_.processes[head]);
      case ProcForm::inert:
      case ProcForm::action:
      case ProcForm::call:
      case ProcForm::hole:
      case ProcForm::choice:
      case ProcForm::sequence: break;
    }
    return growing_.contains(head);
  }

  bool is_asked_about(std::string_view call) const {
    return std::ranges::any_of(tests_, [&](PatternTest* test) { return test->may_match(call); });
  }

  bool is_observed(ProcId term) const {
    const Processes& processes = store_.processes;
    return processes[term].kind == ProcKind::call && processes.is_kept(term) &&
           is_asked_about(processes.called(term).name);
  }

  std::string condition_of(PatternTest& test, const Subnetwork& whole) {
    std::map<std::string_view, std::vector<std::string>> occasions;
    for (const auto& [call, condition] : whole.calls) {
      if (test.may_match(call)) occasions[call].push_back(condition);
    }
    std::vector<RunningCalls> candidates;
    std::vector<std::string> conditions;
    for (const auto& [call, own] : occasions) {
      candidates.push_back({candidates.size(), {call}});
      conditions.push_back(any_of_conditions(own));
    }
    return any_of_choices(passing_choices(test, candidates, budget_), conditions);
  }

  Place settle(ProcId head, ProcId rest) {
    for (;;) {
      budget_.tick();
      const Proc node = store_.processes[head];
      if (rules_.terminated(head)) {
        if (rest == ProcId::done) return {ProcId::done, ProcId::done};
        head = std::exchange(rest, ProcId::done);
      } else if (growing_.contains(head) || is_observed(head) ||
                 (node.kind != ProcKind::call && node.kind != ProcKind::sequence)) {
        return {head, rest};
      } else if (node.kind == ProcKind::call) {
        head = store_.processes.body(head);
      } else {
        rest = rest == ProcId::done ? node.right : store_.processes.sequence(node.right, rest);
        head = node.left;
      }
    }
  }

  std::size_t add_parameter(std::string sort, std::string initial, ProcId process) {
    constexpr std::size_t kShownBytes = 90;
    result_.parameters.push_back({std::move(sort), std::move(initial), show_process(store_, process, kShownBytes)});
    return result_.parameters.size() - 1;
  }

  std::size_t add_share(LinearProcess::Share share) {
    budget_.tick();
    result_.shares.push_back(std::move(share));
    return result_.shares.size() - 1;
  }

  Subnetwork build(ProcId process) {
    guard_stack();
    const std::size_t first = result_.parameters.size();
    const auto [head, rest] = settle(process, ProcId::done);
    Subnetwork network;
    if (rest != ProcId::done || !is_network(head)) {
      if (head != ProcId::done) network = build_automaton(process);
    } else {
      network = growing_.contains(head) ? build_interpreted(head) : build_operator(store_.processes[head]);
    }
    network.first_parameter = first;
    network.end_parameter = result_.parameters.size();
    return network;
  }

  Subnetwork build_operator(Proc node) {
    Subnetwork left = build(node.left);
    Subnetwork right = build(node.right);
    std::ranges::move(right.calls, std::back_inserter(left.calls));
    return {.interface = offers_.apply(node, std::move(left.interface), std::move(right.interface)),
            .terminated = both_conditions(std::move(left.terminated), right.terminated),
            .calls = std::move(left.calls)};
  }

  // Each summand of a component is one of its ports.
  void offer(Subnetwork& component, ActionId action, Summand summand) {
    component.interface.by_action[action].push_back(offers_.port(static_cast<network::PortId>(ports_.size())));
    ports_.push_back(std::move(summand));
  }

  Summands summands_of(const Subnetwork& part) {
    Summands summands;
    for (const network::SynchronisationVector& vector : expand(offers_.all(), part.interface, budget_)) {
      Summand& summand = summands[vector.action].emplace_back();
      for (const network::PortId port : vector.ports) std::ranges::copy(ports_[port], std::back_inserter(summand));
    }
    return summands;
  }

  Subnetwork build_interpreted(ProcId process) {
    if (!tests_.empty() &&
        std::ranges::any_of(subterms(store_.processes, process), [&](ProcId part) { return is_observed(part); })) {
      throw LimitReached(Limit::size,
                         "`at` names a call in a part that is no finite network, as one that spawns is not");
    }
    const std::string start = interpreter_.term(process);
    const std::size_t parameter = add_parameter("Term", start, process);
    const std::string name = LinearProcess::parameter_name(parameter);
    const std::string choice = "K" + name;
    Subnetwork network{.terminated = fmt::format("Ended({})", name)};
    for (const ActionId action : store_.actions.members(alphabet(store_, process))) {
      const auto from = [&](const std::string& term) {
        const std::string targets = fmt::format("After({}, {})", index(action), term);
        return Effect{{choice},
                      {fmt::format("{} < #{}", choice, targets)},
                      {{parameter, fmt::format("{} . {}", targets, choice)}}};
      };
      offer(network, action, {add_share({from(name), from(start)})});
    }
    return network;
  }

  Subnetwork build_automaton(ProcId process);

  Store& store_;
  std::span<PatternTest* const> tests_;
  Budget& budget_;
  Rules rules_;
  absl::flat_hash_set<ProcId> growing_;  // no finite network runs them
  TermInterpreter interpreter_;
  network::Offers offers_;
  std::vector<Summand> ports_;
  std::size_t depth_ = 0;  // of the automata that are being built
  LinearProcess result_;
};

// One sequential component. Where its head is a network, it stays in that control state while the network runs. The
// first move of the rest waits for the network to terminate and resets it, so that no step is added.
class Lineariser::Automaton {
 public:
  Automaton(Lineariser& owner, ProcId process)
      : owner_(owner),
        parameter_(owner.add_parameter("Nat", "0", process)),
        name_(LinearProcess::parameter_name(parameter_)) {
    number(owner.settle(process, ProcId::done));
  }

  Subnetwork build() {
    for (std::size_t state = 0; state < places_.size(); ++state) {
      const Place place = places_[state];
      owner_.is_network(place.first) ? run_network(state, place) : add_moves(state, place, std::nullopt);
    }
    for (const auto& [key, jumps] : jumps_) add_jumps(key.first, jumps);
    result_.terminated = any_of_conditions(endings_);
    return std::move(result_);
  }

 private:
  using Jump = std::pair<std::size_t, std::size_t>;

  std::size_t number(Place place) {
    const auto [entry, is_new] = numbers_.try_emplace(place, places_.size());
    if (is_new) places_.push_back(place);
    return entry->second;
  }

  std::string is_at(std::size_t state) const { return fmt::format("{} == {}", name_, state); }

  void note_calls(ProcId head, const std::string& condition) {
    if (owner_.tests_.empty()) return;
    std::vector<std::string_view> calls;
    add_running_calls(owner_.rules_, owner_.rules_.normal(head), calls);
    for (const std::string_view call : calls) {
      if (owner_.is_asked_about(call)) result_.calls.emplace_back(call, condition);
    }
  }

  const Subnetwork& inner(ProcId head) {
    if (const auto known = inner_.find(head); known != inner_.end()) return known->second;
    return inner_[head] = owner_.build(head);
  }

  void run_network(std::size_t state, Place place) {
    const Subnetwork& network = inner(place.first);
    const std::size_t here =
        owner_.add_share({{.guards = {is_at(state)}}, state == 0 ? std::optional(Effect{}) : std::nullopt});
    for (auto& [action, summands] : owner_.summands_of(network)) {
      for (Summand& summand : summands) {
        summand.insert(summand.begin(), here);
        owner_.offer(result_, action, std::move(summand));
      }
    }
    for (const auto& [call, condition] : network.calls)
      result_.calls.emplace_back(call, both_conditions(is_at(state), condition));
    if (network.terminated == "false") return;
    Effect leaving{.guards = {is_at(state), network.terminated}};
    for (std::size_t parameter = network.first_parameter; parameter < network.end_parameter; ++parameter) {
      leaving.updates[parameter] = owner_.result_.parameters[parameter].initial;
    }
    add_moves(state, owner_.settle(place.second, ProcId::done), leaving);
  }

  // The first moves of a place, as moves of `state`.
  void add_moves(std::size_t state, Place start, const std::optional<Effect>& leaving) {
    if (start.first == ProcId::done) {
      endings_.push_back(leaving ? absl::StrJoin(leaving->guards, " && ") : is_at(state));
      return;
    }
    const Effect from = leaving.value_or(Effect{.guards = {is_at(state)}});
    note_calls(start.first, absl::StrJoin(from.guards, " && "));
    std::map<ActionId, std::size_t> uses;
    std::set<Place> seen;
    for (std::vector<Place> pending{start}; !pending.empty();) {
      const auto [head, rest] = pending.back();
      pending.pop_back();
      if (!seen.emplace(head, rest).second) continue;
      const Proc node = owner_.store_.processes[head];
      if (owner_.is_network(head)) {
        enter_network({head, rest}, from, state == 0 && !leaving);
      } else if (node.kind == ProcKind::call) {
        pending.push_back(owner_.settle(owner_.store_.processes.body(head), rest));
      } else if (node.kind == ProcKind::choice) {
        for (const ProcId branch : owner_.store_.processes.branches(head)) {
          if (!owner_.rules_.terminated(branch)) pending.push_back(owner_.settle(branch, rest));
        }
      } else if (node.kind == ProcKind::action) {
        const std::size_t target = number(owner_.settle(rest, ProcId::done));
        leaving ? add_move(node.action(), from, {}, target, false)
                : void(jumps_[{node.action(), uses[node.action()]++}].emplace_back(state, target));
      }
    }
  }

  void enter_network(Place place, const Effect& from, bool at_start) {
    const std::size_t target = number(place);
    const std::vector<LinearProcess::Share>& shares = owner_.result_.shares;
    for (const auto& [action, summands] : owner_.summands_of(inner(place.first))) {
      for (const Summand& summand : summands) {
        if (std::ranges::any_of(summand, [&](std::size_t share) { return !shares[share].at_start; })) continue;
        Effect first;
        for (const std::size_t share : summand) first.add(*shares[share].at_start);
        add_move(action, from, std::move(first), target, at_start);
      }
    }
  }

  void add_move(ActionId action, Effect from, Effect own, std::size_t target, bool at_start) {
    own.updates[parameter_] = std::to_string(target);
    from.add(own);
    owner_.offer(result_, action, {owner_.add_share({from, at_start ? std::optional(own) : std::nullopt})});
  }

  // Jumps from different states share a summand, or n partners with two jumps each would need 2^n summands.
  void add_jumps(ActionId action, std::span<const Jump> jumps) {
    constexpr std::size_t kMostJumps = 64;
    while (!jumps.empty()) {
      const auto chunk = jumps.first(std::min(jumps.size(), kMostJumps));
      jumps = jumps.subspan(chunk.size());
      std::vector<std::string> sources;
      std::string target = std::to_string(chunk.front().second);
      for (const auto& [from, to] : chunk) {
        sources.push_back(is_at(from));
        if (to != chunk.front().second) target = fmt::format("if({}, {}, {})", is_at(from), to, target);
      }
      LinearProcess::Share share{{.guards = {any_of_conditions(sources)}, .updates = {{parameter_, target}}}};
      if (chunk.front().first == 0) share.at_start = {.updates = {{parameter_, std::to_string(chunk.front().second)}}};
      owner_.offer(result_, action, {owner_.add_share(std::move(share))});
    }
  }

  Lineariser& owner_;
  std::size_t parameter_;
  std::string name_;
  std::vector<Place> places_;
  absl::flat_hash_map<Place, std::size_t> numbers_;
  std::map<ProcId, Subnetwork> inner_;
  // By action, and by how many moves on it the source has before this one.
  std::map<std::pair<ActionId, std::size_t>, std::vector<Jump>> jumps_;
  std::vector<std::string> endings_;
  Subnetwork result_;
};

// A summand has a guard for each automaton around it, so deep nesting would cost its square.
Subnetwork Lineariser::build_automaton(ProcId process) {
  constexpr std::size_t kDeepestAutomaton = 32;
  if (depth_ == kDeepestAutomaton) return build_interpreted(process);
  ++depth_;
  Subnetwork network = Automaton(*this, process).build();
  --depth_;
  return network;
}

}  // namespace

void LinearProcess::Effect::add(const Effect& other) {
  choices.insert(choices.end(), other.choices.begin(), other.choices.end());
  guards.insert(guards.end(), other.guards.begin(), other.guards.end());
  for (const auto& [parameter, value] : other.updates) updates[parameter] = value;
}

LinearProcess linearise(Store& store, ProcId process, std::span<PatternTest* const> tests, Budget& budget) {
  return Lineariser(store, process, tests, budget).run(process);
}

}  // namespace ssar
