#include "carry/transaction/parts.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>

#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "network/network.h"
#include "verify/steps/operands.h"

namespace ssar::transaction {
namespace {

constexpr std::size_t kLongestPartName = 28;

Parts::Part part_of(const network::Component& table, Effort& effort) {
  effort.spend(8 * (table.states.size() + table.moves.size()));
  Parts::Part part;
  for (const network::Component::PortInfo& port : table.ports) part.actions.push_back(port.action);
  part.ports.resize(table.ports.size());
  for (network::LocalState state = 0; state < table.states.size(); ++state) {
    part.terminated.push_back(state == table.done);
    for (const network::LocalMove& move : table.slice(table.states[state].moves.value())) {
      part.ports[move.port].push_back({state, move.target, move.unhidden});
    }
  }
  return part;
}

// A port is ready once a state that has it is reached, and open once all ports of one of its vectors are ready.
class ProspectSearch {
 public:
  ProspectSearch(const Parts& parts, Effort& effort)
      : parts_(parts), prospect_{{}, std::vector<bool>(parts.vectors.size())} {
    for (const Parts::Part& part : parts.parts) {
      prospect_.states.emplace_back(part.terminated.size());
      ports_.emplace_back(part.ports.size());
      auto& moves = moves_.emplace_back(part.terminated.size());
      for (std::uint32_t port = 0; port < part.ports.size(); ++port) {
        effort.spend(4 * part.ports[port].size());
        for (const Parts::Transition& one : part.ports[port]) moves[one.from].emplace_back(port, one.to);
      }
    }
    for (std::uint32_t at = 0; at < parts.vectors.size(); ++at) {
      effort.spend(parts.vectors[at].ports.size());
      missing_.push_back(parts.vectors[at].ports.size());
      for (const Parts::Port port : parts.vectors[at].ports) ports_[port.part][port.port].vectors.push_back(at);
    }
  }

  Parts::Prospect from(std::span<const std::uint32_t> state) {
    for (std::uint32_t part = 0; part < state.size(); ++part) pending_.emplace_back(part, state[part]);
    while (!pending_.empty()) {
      const auto [part, local] = pending_.back();
      pending_.pop_back();
      if (prospect_.states[part][local]) continue;
      prospect_.states[part][local] = true;
      for (const auto& [port, target] : moves_[part][local]) offer({part, port}, target);
    }
    return std::move(prospect_);
  }

 private:
  struct PortState {
    std::vector<std::uint32_t> vectors;
    std::vector<std::uint32_t> targets;  // that wait for it to open
    bool is_ready = false;
    bool is_open = false;
  };

  void offer(Parts::Port port, std::uint32_t target) {
    PortState& own = ports_[port.part][port.port];
    own.targets.push_back(target);
    if (own.is_open) return open(port);
    if (std::exchange(own.is_ready, true)) return;
    for (const std::uint32_t vector : own.vectors) {
      if (--missing_[vector] > 0) continue;
      prospect_.vectors[vector] = true;
      for (const Parts::Port partner : parts_.vectors[vector].ports) open(partner);
    }
  }

  void open(Parts::Port port) {
    PortState& own = ports_[port.part][port.port];
    own.is_open = true;
    for (const std::uint32_t target : own.targets) pending_.emplace_back(port.part, target);
    own.targets.clear();
  }

  const Parts& parts_;
  Parts::Prospect prospect_;
  std::vector<std::vector<PortState>> ports_;
  std::vector<std::vector<std::vector<std::pair<std::uint32_t, std::uint32_t>>>> moves_;  // ports and targets
  std::vector<std::size_t> missing_;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pending_;
};

}  // namespace

std::vector<ActionId> Parts::shown() const {
  std::vector<ActionId> actions;
  actions.reserve(vectors.size());
  for (const Vector& vector : vectors) actions.push_back(vector.action);
  std::ranges::sort(actions);
  actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
  return actions;
}

Parts::Prospect Parts::prospect(std::span<const std::uint32_t> state, Effort& effort) const {
  return ProspectSearch(*this, effort).from(state);
}

void Parts::prune(Effort& effort) {
  const Prospect possible = prospect(std::vector<std::uint32_t>(parts.size()), effort);
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (std::vector<Transition>& port : parts[part].ports) {
      std::erase_if(port, [&](const Transition& one) { return !possible.states[part][one.from]; });
    }
  }
  std::vector<Vector> kept;
  for (std::size_t at = 0; at < vectors.size(); ++at) {
    if (possible.vectors[at]) kept.push_back(std::move(vectors[at]));
  }
  vectors = std::move(kept);
}

Parts parts_of(Store& store, ProcId process, std::size_t most_states, Effort& effort) {
  const network::Network network = network::Network::tabulate(store, process, effort.budget(), {.nests = false});
  if (network.complete_tables(effort.budget(), most_states)) throw TooCostly("a component has too many states");
  Parts parts;
  for (const network::Leaf& leaf : network.leaves) parts.parts.push_back(part_of(*leaf.table, effort));
  for (const network::SynchronisationVector& vector : network.vectors(effort.budget())) {
    effort.spend(8 * vector.ports.size());
    Parts::Vector& own = parts.vectors.emplace_back(Parts::Vector{vector.action, vector.unhidden});
    for (const network::PortId id : vector.ports) own.ports.push_back({network.ports[id].leaf, network.ports[id].port});
  }
  parts.prune(effort);
  return parts;
}

std::vector<std::string> names_of_components(const Store& store, std::span<const ProcId> terms) {
  std::vector<std::string> names;
  absl::flat_hash_map<std::string, std::size_t> namesakes;
  for (const ProcId term : terms) {
    std::string& name = names.emplace_back(store.processes[term].kind == ProcKind::call
                                               ? store.processes.called(term).name
                                               : "`" + show_process(store, term, kLongestPartName) + "`");
    if (const std::size_t count = ++namesakes[name]; count > 1) name += fmt::format(" #{}", count);
  }
  return names;
}

void describe_parts(Store& store, Parts& parts, ProcId unrefined, const Substitution& bodies, Budget& budget) {
  const std::vector<ProcId> terms = verify::Operands(store, unrefined, budget).terms();
  const std::vector<std::string> names = names_of_components(store, terms);
  for (std::size_t at = 0; at < parts.parts.size(); ++at) {
    Parts::Part& part = parts.parts[at];
    part.name = terms.size() == parts.parts.size() ? names[at] : fmt::format("component {}", at + 1);
    if (terms.size() != parts.parts.size()) continue;
    if (store.processes[terms[at]].kind == ProcKind::call) part.span = store.processes.called(terms[at]).span;
    for (const ActionId action : store.actions.members(leaf_actions(store, terms[at]))) {
      (bodies.changes(action) ? part.refined : part.unrefined).push_back(action);
    }
  }
}

}  // namespace ssar::transaction
