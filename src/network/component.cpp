#include "network/component.h"

#include <absl/container/flat_hash_set.h>

#include "base/assertion.h"
#include "base/diagnostic.h"
#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/alphabet.h"
#include "kernel/breadth_first.h"

namespace ssar::network {
namespace {

constexpr std::size_t kSmallBreadth = 16;
// Each move of a child names all the parents around it, so deep nesting would cost its square. What lies deeper is
// open.
constexpr std::size_t kDeepestChild = 32;

// Fills in what is derived from the complete table.
void index_moves(Component& component) {
  constexpr std::size_t kDenseAnyway = std::size_t{1} << 14U;
  constexpr std::size_t kStatesPerMove = 32;
  const std::size_t states = component.states.size();
  std::vector<std::size_t> uses(component.ports.size());
  for (const LocalMove& move : component.moves) ++uses[move.port];
  for (Port port = 0; port < uses.size(); ++port) {
    component.ports[port].frequency = static_cast<float>(uses[port]) / static_cast<float>(states);
    // Components tend to wait in their initial state.
    if (!component.moves_on(0, port).empty()) component.ports[port].frequency += 0.5F;
    if (states * uses.size() <= kDenseAnyway || states <= kStatesPerMove * uses[port]) {
      component.ports[port].answers.assign(states, kRefuses);
    }
  }
  for (LocalState state = 0; state < states; ++state) {
    for (const LocalMove& move : component.slice(component.states[state].moves.value())) {
      if (move.target != state) component.ports[move.port].may_change_state = true;
      std::vector<std::uint32_t>& answers = component.ports[move.port].answers;
      if (!answers.empty()) answers[state] = answers[state] == kRefuses ? state ^ move.target : kSeveral;
    }
  }
}

Port port_of(Component& component, ActionId action, std::optional<ProcId> child) {
  const auto [entry, is_new] =
      component.port_ids.try_emplace(std::pair(action, child), static_cast<Port>(component.ports.size()));
  if (is_new) component.ports.push_back({action, child});
  return entry->second;
}

// A part that runs alone may meet a bad value where its partners keep it from, so that is no error yet.
template <typename Trial>
bool unless_value_is_bad(const Store& store, Trial trial) {
  try {
    return trial();
  } catch (const InputError&) {
    if (!store.processes.has_makers()) throw;
    return false;
  }
}

}  // namespace

std::span<const LocalMove> Component::moves_on(LocalState state, Port port) const {
  const std::span<const LocalMove> row = slice(states[state].moves.value_or(Range{}));
  if (row.empty()) return row;
  // Bisection without a branch on the data, which no processor could predict.
  const LocalMove* first = row.data();
  for (std::size_t length = row.size(); length > 1; length -= length / 2) {
    first += first[length / 2 - 1].port < port ? length / 2 : 0;
  }
  const LocalMove* last = first;
  while (last != row.data() + row.size() && last->port == port) ++last;
  return {first, last};
}

Components::Components(Store& store, ProcId root, Effort effort, Budget& budget)
    : store_(store), rules_(store, budget), effort_(effort), budget_(budget), root_(rules_.normal(root)) {}

std::size_t Components::term_size() {
  if (!term_size_) term_size_ = subterms_with_outlines(store_, root_).size();
  return *term_size_;
}

bool Components::can_spend(std::size_t& spent, std::size_t moves) {
  constexpr std::size_t kSharedShares = 8;
  spent += moves;
  const std::size_t shared = kSharedShares * effort_.free_moves;
  return spent <= shared || spent <= shared + effort_.moves_per_term * term_size();
}

bool Components::is_operator(ProcId term) {
  const Proc node = store_.processes[term];
  if (!node.is_relabelling()) return node.is_composition();
  return store_.processes[node.left].is_static() || !is_small(term);
}

Component& Components::of(ProcId term) {
  if (const auto known = entries_.find(term); known != entries_.end()) {
    Entry& entry = *known->second;
    if (entry.in_progress) {
      // It contains itself, and so do all that lie between. Fixed slots cannot hold that.
      std::for_each(std::ranges::find(in_progress_, &entry), in_progress_.end(),
                    [](Entry* around) { around->is_recursive = true; });
    }
    return entry.component;
  }
  Entry& entry = *(entries_[term] = std::make_unique<Entry>());
  in_progress_.push_back(&entry);
  state_of(entry.component, term);
  const bool listed =
      in_progress_.size() <= kDeepestChild && unless_value_is_bad(store_, [&] { return list_states(entry.component); });
  for (const Component::PortInfo& port : entry.component.ports) {
    if (listed && port.child) visit_operands(*port.child);
  }
  in_progress_.pop_back();
  entry.in_progress = false;
  if (listed && !entry.is_recursive) {
    index_moves(entry.component);
  } else {
    make_open(entry.component, term);
  }
  return entry.component;
}

void Components::visit_operands(ProcId term) {
  guard_stack();
  if (!is_operator(term)) {
    of(term);
    return;
  }
  // One that is still being visited must be entered again, to find the component that closes the cycle.
  if (visited_operators_.contains(term)) return;
  for (const ProcId operand : store_.processes.children(term)) visit_operands(operand);
  visited_operators_.insert(term);
}

bool Components::list_states(Component& component) {
  for (LocalState state = 0; state < component.states.size(); ++state) {
    const ProcId term = component.states[state].term;
    const std::vector<Head> heads = state == component.done ? std::vector<Head>{} : heads_of(term);
    add_row(component, state, heads);
    if (component.moves.size() > effort_.free_moves && !can_spend(spent_on_tables_, heads.size())) return false;

    const Proc node = store_.processes[term];
    const bool has_rest = node.kind == ProcKind::sequence;
    if (heads.size() != 1 || heads.front().child != (has_rest ? node.left : term)) continue;
    const LocalState afterwards = state_of(component, has_rest ? rules_.normal(node.right) : ProcId::done);
    component.states[state].running = component.moves.back().port;
    component.states[state].afterwards = afterwards;
  }
  return true;
}

void Components::make_open(Component& component, ProcId term) {
  budget_.poll();
  component = {.is_open = true};
  state_of(component, term);
  for (const ActionId action : store_.actions.members(alphabet(store_, term))) {
    Component::PortInfo& port = component.ports[port_of(component, action, std::nullopt)];
    port.frequency = 0.5F;
    port.may_change_state = true;
  }
}

void Components::expand(Component& component, LocalState state) {
  // One state of a spawning process can cost as much as thousands of ordinary ones, so ticks are too coarse.
  budget_.poll();
  const std::size_t known_ports = component.ports.size();
  add_row(component, state, plain_heads(component.states[state].term));
  SSAR_ASSERT(component.ports.size() == known_ports, "a move lies outside the alphabet");
}

void Components::add_row(Component& component, LocalState state, const std::vector<Head>& heads) {
  std::vector<LocalMove>& moves = component.moves;
  const auto begin = static_cast<std::uint32_t>(moves.size());
  for (const Head& head : heads) {
    budget_.tick();
    moves.push_back({port_of(component, head.action, head.child), state_of(component, head.target), head.unhidden});
  }
  std::sort(moves.begin() + begin, moves.end());
  moves.erase(std::unique(moves.begin() + begin, moves.end()), moves.end());
  component.states[state].moves = Range{begin, static_cast<std::uint32_t>(moves.size())};
}

LocalState Components::state_of(Component& component, ProcId term) {
  if (const auto known = component.state_ids.find(term); known != component.state_ids.end()) return known->second;
  const bool is_done = rules_.terminated(term);
  const auto [entry, is_new] =
      component.state_ids.try_emplace(is_done ? ProcId::done : term, static_cast<LocalState>(component.states.size()));
  if (is_new) component.states.push_back({term});
  if (is_done) component.done = entry->second;
  return entry->second;
}

// As Rules::moves, but that a child is one move, to the term that starts with that child.
std::vector<Components::Head> Components::heads_of(ProcId term) {
  guard_stack();
  const Proc node = store_.processes[term];
  if (node.kind == ProcKind::action) return {{node.action(), node.action(), std::nullopt, ProcId::done}};
  if (node.kind == ProcKind::choice) return heads_of_choice(term);
  if (node.kind == ProcKind::sequence) {
    std::vector<Head> heads = heads_of(node.left);
    for (Head& head : heads) head.target = rules_.normal(store_.processes.sequence(head.target, node.right));
    return heads;
  }
  if (rules_.terminated(term)) return {};
  if (effort_.nests && node.is_static() && !is_small(term)) return {{ActionId::tau, ActionId::tau, term, term}};
  return plain_heads(term);
}

std::vector<Components::Head> Components::heads_of_choice(ProcId choice) {
  if (const auto known = choice_heads_.find(choice); known != choice_heads_.end()) return known->second;
  std::vector<Head> heads;
  // Each state of an imported transition system is such a choice, and needs neither a search nor the cache.
  const auto is_prefixed = [&](ProcId branch) {
    const Proc node = store_.processes[branch];
    return node.kind == ProcKind::sequence && store_.processes[node.left].kind == ProcKind::action;
  };
  if (std::ranges::all_of(store_.processes.branches(choice), is_prefixed)) {
    heads.reserve(store_.processes.branches(choice).size());
    for (const ProcId branch : store_.processes.branches(choice)) {
      const Proc node = store_.processes[branch];
      const ActionId action = store_.processes[node.left].action();
      heads.push_back({action, action, std::nullopt, node.right});
    }
    // In a loop of its own, so that the cache misses of the targets overlap.
    for (Head& head : heads) {
      if (store_.processes[head.target].kind != ProcKind::call || store_.processes.is_kept(head.target)) continue;
      head.target = store_.processes.called(head.target).body.value_or(head.target);
    }
    for (Head& head : heads) head.target = rules_.normal(head.target);
    return heads;
  }
  const auto nested_branches = [&](ProcId term) {
    std::vector<ProcId> branches;
    if (store_.processes[term].kind == ProcKind::choice) branches = store_.processes.children(term);
    for (ProcId& branch : branches) branch = rules_.normal(branch);
    return branches;
  };
  absl::flat_hash_set<std::tuple<ActionId, ActionId, std::optional<ProcId>, ProcId>> seen;
  for (const ProcId branch : reachable(choice, nested_branches)) {
    budget_.tick();
    if (store_.processes[branch].kind == ProcKind::choice) continue;
    for (const Head& head : heads_of(branch)) {
      if (seen.emplace(head.action, head.unhidden, head.child, head.target).second) heads.push_back(head);
    }
  }
  return choice_heads_[choice] = heads;
}

std::vector<Components::Head> Components::plain_heads(ProcId term) {
  std::vector<Head> heads;
  for (const TermMove& move : rules_.moves(term)) heads.push_back({move.action, move.unhidden, {}, move.target});
  return heads;
}

bool Components::is_small(ProcId term) {
  if (const auto known = small_.find(term); known != small_.end()) return known->second;
  std::vector<ProcId> found{term};
  absl::flat_hash_set<ProcId> seen{term};
  for (std::size_t next = 0; next < found.size(); ++next) {
    budget_.tick();
    if (found.size() > effort_.small_states || !can_spend(spent_on_trials_, 1) ||
        breadth(found[next]) > kSmallBreadth) {
      return small_[term] = false;
    }
    std::vector<TermMove> moves;
    if (!unless_value_is_bad(store_, [&] {
          moves = rules_.moves(found[next]);
          return true;
        }))
      return small_[term] = false;
    for (const TermMove& move : moves) {
      ++spent_on_trials_;
      if (seen.insert(move.target).second) found.push_back(move.target);
    }
  }
  for (const ProcId state : found) small_.try_emplace(state, true);
  return true;
}

// How many operators and operands one step of the plain rules may walk through, up to just over kSmallBreadth.
std::size_t Components::breadth(ProcId term) {
  guard_stack();
  const Proc node = store_.processes[term];
  if (node.is_atom()) return 1;
  if (const auto known = breadths_.find(term); known != breadths_.end()) return known->second;
  std::size_t result = 0;
  if (node.kind == ProcKind::choice) {
    for (const ProcId branch : store_.processes.branches(term))
      result = std::max(result, breadth(rules_.normal(branch)));
  } else if (node.kind == ProcKind::product) {
    result = (breadth(node.left) + 1) * (breadth(node.right) + 1);
  } else {
    result = breadth(node.left) + (node.op().running == 2            ? breadth(node.right)
                                   : node.kind == ProcKind::sequence ? 0
                                                                     : 1);
  }
  return breadths_[term] = std::min(result, kSmallBreadth + 1);
}

}  // namespace ssar::network
