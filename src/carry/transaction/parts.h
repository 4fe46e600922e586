#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "carry/transaction/effort.h"
#include "kernel/refine/substitution.h"

namespace ssar::transaction {

// A network with all its tables and synchronisation vectors spelt out. Each part starts in state 0.
struct Parts {
  struct Transition {
    std::uint32_t from = 0;
    std::uint32_t to = 0;
    ActionId unhidden = ActionId::tau;
  };
  struct Part {
    std::string name;
    Span span;                                   // of its definition
    std::vector<bool> terminated;                // by state
    std::vector<ActionId> actions;               // by port
    std::vector<std::vector<Transition>> ports;  // the transitions of each
    std::vector<ActionId> refined;               // the actions that it had before the steps, and that these refine
    std::vector<ActionId> unrefined;             // the others that it had
  };
  struct Port {
    std::uint32_t part = 0;
    std::uint32_t port = 0;
  };
  struct Vector {
    ActionId action = ActionId::tau;
    std::optional<ActionId> unhidden;  // else that of the transition of its one port
    std::vector<Port> ports;
  };

  std::vector<Part> parts;
  std::vector<Vector> vectors;

  // The actions of the vectors, each once and in order.
  std::vector<ActionId> shown() const;

  // What may still happen from some state, if each part could be in all the states that it can get to at once.
  struct Prospect {
    std::vector<std::vector<bool>> states;  // by part
    std::vector<bool> vectors;
  };
  Prospect prospect(std::span<const std::uint32_t> state, Effort& effort) const;
  // Drops the transitions and vectors that are out of prospect from the start.
  void prune(Effort& effort);
};

// Throws Declined if a component is too large to list.
Parts parts_of(Store& store, ProcId process, std::size_t most_states, Effort& effort);

// As reports call them. Namesakes are numbered.
std::vector<std::string> names_of_components(const Store& store, std::span<const ProcId> terms);

// Gives the parts their names, and says what `bodies` has refined in each. `unrefined` is the process before that.
void describe_parts(Store& store, Parts& parts, ProcId unrefined, const Substitution& bodies, Budget& budget);

}  // namespace ssar::transaction
