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
#include "kernel/print.h"
#include "kernel/rules.h"
#include "kernel/spawning.h"
#include "network/offers.h"

namespace ssar {
namespace {

using Effect = LinearProcess::Effect;
using Summand = LinearProcess::Summand;
using Summands = LinearProcess::Summands;

std::string any_of_conditions(const std::vector<std::string>& conditions) {
  if (conditions.empty()) return "false";
  return conditions.size() == 1 ? conditions.front() : "(" + absl::StrJoin(conditions, " || ") + ")";
}

std::string both_conditions(std::string one, const std::string& other) {
  if (one == "false" || other == "true") return one;
  if (other == "false" || one == "true") return other;
  one.append(" && ").append(other);
  return one;
}

// The moves of a subterm, over the parameters from `first_parameter` up to `end_parameter`.
struct Subnetwork {
  network::Interface interface;
  std::string terminated = "true";
  std::size_t first_parameter = 0;
  std::size_t end_parameter = 0;
};

class Lineariser {
 public:
  Lineariser(Store& store, ProcId root, Budget& budget)
      : store_(store), budget_(budget), rules_(store, budget), interpreter_(store), offers_(store, budget) {
    for (const ProcId term : growing_terms(store.processes, root)) growing_.insert(term);
  }

  LinearProcess run(ProcId root) {
    Subnetwork whole = build(root);
    result_.summands = summands_of(whole);
    result_.terminated = std::move(whole.terminated);
    result_.data = interpreter_.declarations(budget_);
    return std::move(result_);
  }

 private:
  // A control state: `head; rest`, where the head is no call and no sequence, unless it is growing.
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

  Place settle(ProcId head, ProcId rest) {
    for (;;) {
      budget_.tick();
      const Proc node = store_.processes[head];
      if (rules_.terminated(head)) {
        if (rest == ProcId::done) return {ProcId::done, ProcId::done};
        head = std::exchange(rest, ProcId::done);
      } else if (growing_.contains(head) || (node.kind != ProcKind::call && node.kind != ProcKind::sequence)) {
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
    return {offers_.apply(node, std::move(left.interface), std::move(right.interface)),
            both_conditions(std::move(left.terminated), right.terminated)};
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
    std::map<ActionId, std::size_t> uses;
    std::set<Place> seen;
    for (std::vector<Place> pending{start}; !pending.empty();) {
      const auto [head, rest] = pending.back();
      pending.pop_back();
      if (!seen.emplace(head, rest).second) continue;
      const Proc node = owner_.store_.processes[head];
      if (owner_.is_network(head)) {
        enter_network({head, rest}, from, state == 0 && !leaving);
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

LinearProcess linearise(Store& store, ProcId process, Budget& budget) {
  return Lineariser(store, process, budget).run(process);
}

}  // namespace ssar
