#include "network/network.h"

#include <algorithm>

#include "base/backwards.h"
#include "base/stack.h"
#include "kernel/alphabet.h"
#include "kernel/breadth_first.h"

namespace ssar::network {

class Network::Builder {
 public:
  Builder(Store& store, Network& network, Budget& budget)
      : store_(store), network_(network), components_(network.components_.get()), offers_(store, budget) {}

  void run(ProcId root) {
    root_ = root;
    unfolded_size(root);
    network_.interface = add_group(root, kNone);
    network_.offers = offers_.release();
  }

 private:
  // The operator that an operand of the network is, if it is not a component.
  std::optional<Proc> as_operator(ProcId term) {
    const Processes& processes = store_.processes;
    while (components_ == nullptr && processes[term].kind == ProcKind::call) term = processes.body(term);
    const bool is_operator = components_ != nullptr ? components_->is_operator(term) : processes[term].is_static();
    return is_operator ? std::optional(processes[term]) : std::nullopt;
  }

  const std::vector<Component::PortInfo>& ports_of(ProcId term) {
    if (components_ != nullptr) return components_->of(term).ports;
    const auto [entry, is_new] = alphabets_.try_emplace(term);
    if (is_new) {
      for (const ActionId action : store_.actions.members(alphabet(store_, term))) entry->second.push_back({action});
    }
    return entry->second;
  }

  // Terms are DAGs, so a short one can have more leaves than any machine holds, and still have few states.
  void require_modest(std::size_t size) {
    constexpr std::size_t kPerTerm = 8;
    const std::size_t anyway = components_ != nullptr ? 2'000'000 : 10'000'000;
    if (size <= anyway) return;
    if (!term_size_) term_size_ = subterms_with_outlines(store_, root_).size();
    if (size > anyway + kPerTerm * *term_size_) {
      throw LimitReached(Limit::size, "the components can move together in too many ways to list them");
    }
  }

  std::size_t unfolded_size(ProcId term) {
    guard_stack();
    if (const auto known = sizes_.find(term); known != sizes_.end()) return known->second;
    std::size_t size = 1;
    if (const auto node = as_operator(term)) {
      size += unfolded_size(node->left);
      if (node->is_composition()) size += unfolded_size(node->right);
    } else {
      for (const Component::PortInfo& port : ports_of(term)) size += port.child ? unfolded_size(*port.child) : 1;
    }
    require_modest(size);
    return sizes_[term] = size;
  }

  Interface add_group(ProcId term, LeafId parent) {
    network_.groups.push_back({.term = term, .parent = parent});
    return add_operand(term, static_cast<GroupId>(network_.groups.size() - 1));
  }

  Interface add_operand(ProcId term, GroupId group) {
    guard_stack();
    const std::optional<Proc> node = as_operator(term);
    if (!node) return add_leaf(term, group);
    Interface left = add_operand(node->left, group);
    Interface right = node->is_composition() ? add_operand(node->right, group) : Interface{};
    require_modest(offers_.all().size() / 2);
    return offers_.apply(*node, std::move(left), std::move(right));
  }

  Interface add_leaf(ProcId term, GroupId group) {
    const std::vector<Component::PortInfo>& own = ports_of(term);
    const auto leaf = static_cast<LeafId>(network_.leaves.size());
    const auto first = static_cast<PortId>(network_.ports.size());
    const Range range{first, first + static_cast<PortId>(own.size())};
    network_.leaves.push_back({term, components_ != nullptr ? &components_->of(term) : nullptr, group, range});
    network_.groups[group].leaves.push_back(leaf);
    for (Port port = 0; port < own.size(); ++port) network_.ports.push_back({leaf, port, own[port].action});
    Interface offered;
    for (Port port = 0; port < own.size(); ++port) {
      const OfferId offer = offers_.port(first + port);
      if (const std::optional<ProcId> child = own[port].child) {
        network_.ports[first + port].child = static_cast<GroupId>(network_.groups.size());
        offered = offers_.unite(std::move(offered), offers_.nest(offer, add_group(*child, leaf)));
      } else {
        offered.by_action[own[port].action].push_back(offer);
      }
    }
    return offered;
  }

  Store& store_;
  Network& network_;
  Components* components_;
  Offers offers_;
  ProcId root_ = ProcId::done;
  std::optional<std::size_t> term_size_;
  absl::flat_hash_map<ProcId, std::size_t> sizes_;
  absl::flat_hash_map<ProcId, std::vector<Component::PortInfo>> alphabets_;
};

Network Network::tabulate(Store& store, ProcId process, Budget& budget, Effort effort) {
  Network network;
  network.components_ = std::make_unique<Components>(store, process, effort, budget);
  Builder(store, network, budget).run(network.components_->root());
  return network;
}

Network Network::outline(Store& store, ProcId process, Budget& budget) {
  Network network;
  Builder(store, network, budget).run(process);
  return network;
}

std::vector<SynchronisationVector> Network::vectors(Budget& budget) const { return expand(offers, interface, budget); }

Dependencies Network::dependencies(std::span<const PortId> taking_part) const {
  const auto may_end = [&](LeafId id) { return leaves[id].table->is_open || leaves[id].table->done != kNone; };
  Dependencies result;
  for (const PortId id : taking_part) {
    const LeafPort& port = ports[id];
    const Component* table = leaves[port.leaf].table;
    result.reads.push_back(port.leaf);
    if (table == nullptr || table->ports[port.port].may_change_state) result.writes.push_back(port.leaf);
    if (port.child == 0 || !std::ranges::all_of(groups[port.child].leaves, may_end)) continue;
    for (std::vector<LeafId>* list : {&result.reads, &result.writes}) {
      list->push_back(port.leaf);
      list->insert(list->end(), groups[port.child].leaves.begin(), groups[port.child].leaves.end());
    }
  }
  for (std::vector<LeafId>* list : {&result.reads, &result.writes}) {
    std::ranges::sort(*list);
    list->erase(std::unique(list->begin(), list->end()), list->end());
  }
  return result;
}

std::optional<LeafId> Network::complete_tables(Budget& budget, std::size_t most_states) const {
  absl::flat_hash_set<const Component*> seen;
  for (LeafId id = 0; id < leaves.size(); ++id) {
    Component& table = *leaves[id].table;
    if (!seen.insert(&table).second) continue;
    for (LocalState state = 0; state < table.states.size(); ++state) {
      budget.tick();
      if (table.states[state].moves) continue;
      if (table.states.size() > most_states) return id;
      components_->expand(table, state);
    }
  }
  return std::nullopt;
}

void Network::successors(std::span<const LocalState> state, const SynchronisationVector& vector,
                         std::vector<std::vector<LocalState>>& targets) const {
  const auto moves = [&](PortId id) {
    return leaves[ports[id].leaf].table->moves_on(state[ports[id].leaf], ports[id].port);
  };
  if (std::ranges::any_of(vector.ports, [&](PortId id) { return moves(id).empty(); })) return;
  const std::size_t first = targets.size();
  targets.emplace_back(state.begin(), state.end());
  for (const PortId id : vector.ports) {
    const std::span<const LocalMove> own = moves(id);
    const std::size_t last = targets.size();
    for (std::size_t at = first; at < last; ++at) {
      for (const LocalMove& move : own.subspan(1)) {
        std::vector<LocalState> copy = targets[at];
        copy[ports[id].leaf] = move.target;
        targets.push_back(std::move(copy));
      }
      targets[at][ports[id].leaf] = own.front().target;
    }
  }
  // A child's ports follow its parent's, so this ends the innermost first.
  for (const PortId id : backwards(vector.ports)) {
    const LeafPort& port = ports[id];
    for (std::size_t at = first; port.child != 0 && at < targets.size(); ++at) {
      std::vector<LocalState>& target = targets[at];
      if (!terminated(target, port.child)) continue;
      for (const LeafId inner : groups[port.child].leaves) target[inner] = 0;
      target[port.leaf] = leaves[port.leaf].table->states[target[port.leaf]].afterwards;
    }
  }
}

bool Network::terminated(std::span<const LocalState> state, GroupId group) const {
  return std::ranges::all_of(groups[group].leaves, [&](LeafId id) { return state[id] == leaves[id].table->done; });
}

ProcId Network::term(Store& store, absl::FunctionRef<LocalState(LeafId)> state, GroupId group) const {
  const LeafId* next_leaf = groups[group].leaves.data();
  return rebuild(store, groups[group].term, next_leaf, state);
}

ProcId Network::rebuild(Store& store, ProcId original, const LeafId*& next_leaf,
                        absl::FunctionRef<LocalState(LeafId)> state) const {
  guard_stack();
  Processes& processes = store.processes;
  if (components_->is_operator(original)) {
    Proc node = processes[original];
    node.left = rebuild(store, node.left, next_leaf, state);
    if (node.is_composition()) node.right = rebuild(store, node.right, next_leaf, state);
    return processes.make(node);
  }
  const LeafId id = *next_leaf++;
  const Component::State& own = leaves[id].table->states[state(id)];
  if (own.running == kNone) return own.term;
  const ProcId running = term(store, state, ports[leaves[id].ports.begin + own.running].child);
  const Proc node = processes[own.term];
  return node.kind == ProcKind::sequence ? processes.sequence(running, node.right) : running;
}

}  // namespace ssar::network
