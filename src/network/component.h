#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/rules.h"

namespace ssar::network {

using LocalState = std::uint32_t;  // the initial one is 0
using Port = std::uint32_t;
constexpr std::uint32_t kNone = UINT32_MAX;

constexpr std::uint32_t kRefuses = UINT32_MAX;
constexpr std::uint32_t kSeveral = UINT32_MAX - 1;

struct LocalMove {
  Port port;
  LocalState target;
  ActionId unhidden;

  auto operator<=>(const LocalMove&) const = default;
};

struct Range {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

// The table of a sequential process. A large parallel below its `;` or `+` is a *child*: a network of its own, which
// may move whenever the component can take the child's port.
struct Component {
  struct PortInfo {
    ActionId action = ActionId::tau;
    std::optional<ProcId> child;
    bool may_change_state = false;
    float frequency = 0;  // a guess at how often it is enabled
    // By state: the bits of its number that the one move flips, or kRefuses, or kSeveral. Empty if it would be sparse.
    std::vector<std::uint32_t> answers;
  };
  struct State {
    ProcId term;
    std::optional<Range> moves;     // in order of port; absent until the state is expanded
    Port running = kNone;           // the child that the term starts with
    LocalState afterwards = kNone;  // where the component goes when that child has terminated
  };

  std::span<const LocalMove> slice(Range range) const { return {moves.data() + range.begin, moves.data() + range.end}; }
  std::span<const LocalMove> moves_on(LocalState state, Port port) const;

  // Too large to list beforehand, or infinite: states are added as the network reaches them, and there is no child.
  bool is_open = false;
  LocalState done = kNone;  // all terminated terms are one state
  std::vector<PortInfo> ports;
  std::vector<State> states;
  std::vector<LocalMove> moves;

  absl::flat_hash_map<ProcId, LocalState> state_ids;
  absl::flat_hash_map<std::pair<ActionId, std::optional<ProcId>>, Port> port_ids;
};

// How much is worked out beforehand. Every setting gives the same behaviour.
struct Effort {
  std::size_t small_states = 64;   // a parallel with more states becomes a child, and is not expanded into the table
  std::size_t free_moves = 1000;   // that any component may list
  std::size_t moves_per_term = 8;  // that all together may list beyond those, for each subterm of the process
  bool nests = true;               // else there is no child: every inner parallel is expanded into the table
};

// Splits a process into operators and components, and makes the table of each distinct component once. The work stays
// linear in the size of the term, so a search that ends early has not paid for a huge table.
class Components {
 public:
  Components(Store& store, ProcId root, Effort effort, Budget& budget);

  // The terms below are all normal, like this one.
  ProcId root() const { return root_; }
  // Whether an operand of the network is an operator itself, and not a component.
  bool is_operator(ProcId term);
  Component& of(ProcId term);
  // For a state of an open component.
  void expand(Component& component, LocalState state);
  // The number of subterms of the process.
  std::size_t term_size();

 private:
  struct Head {
    ActionId action;
    ActionId unhidden;
    std::optional<ProcId> child;
    ProcId target;
  };
  struct Entry {
    Component component;
    bool in_progress = true;
    bool is_recursive = false;
  };

  bool list_states(Component& component);
  void visit_operands(ProcId term);
  void make_open(Component& component, ProcId term);
  void add_row(Component& component, LocalState state, const std::vector<Head>& heads);
  LocalState state_of(Component& component, ProcId term);
  std::vector<Head> heads_of(ProcId term);
  std::vector<Head> heads_of_choice(ProcId choice);
  std::vector<Head> plain_heads(ProcId term);
  bool is_small(ProcId term);
  std::size_t breadth(ProcId term);
  bool can_spend(std::size_t& spent, std::size_t moves);

  Store& store_;
  Rules rules_;
  Effort effort_;
  Budget& budget_;
  ProcId root_;
  std::optional<std::size_t> term_size_;
  std::size_t spent_on_tables_ = 0;
  std::size_t spent_on_trials_ = 0;
  absl::flat_hash_map<ProcId, std::unique_ptr<Entry>> entries_;
  std::vector<Entry*> in_progress_;
  absl::flat_hash_set<ProcId> visited_operators_;
  absl::flat_hash_map<ProcId, bool> small_;
  absl::flat_hash_map<ProcId, std::size_t> breadths_;
  absl::flat_hash_map<ProcId, std::vector<Head>> choice_heads_;
};

}  // namespace ssar::network
