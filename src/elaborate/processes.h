#pragma once

#include <deque>
#include <vector>

#include "elaborate/guardedness.h"
#include "elaborate/operators.h"
#include "elaborate/steps.h"

namespace ssar {

// What elaborating some text met, beside its term.
struct Uses {
  std::vector<std::size_t> recursions;  // that it calls
  std::vector<ActionId> refined;        // by a refinement in it
  const Node* hole = nullptr;
};

struct GroundProcess {
  ProcId term = ProcId::done;
  // Through calls:
  std::vector<ActionId> refined;
  const Node* hole = nullptr;
};

// Turns resolved processes into terms. Each instance and each `fix` becomes a definition, depth first. After an
// InputError it must not be used again.
//
// An instance is left to the InstanceMaker if it leads to too many others. A bad value becomes an error only when a run
// reaches it, so the maker also stands in for the body, or the rest of a sequence, that has one.
//
// A refinement, and a set that depends on an alphabet, need all that their operand calls. Tarjan's numbering of
// strongly connected components tells whether it reaches a definition that is still being built. If so, the operator
// gets a definition of its own, whose body is made again, when the component is complete, until no set changes.
class ProcessElaborator {
 public:
  ProcessElaborator(Loading& loading, Evaluator& values)
      : loading_(loading),
        store_(loading.store()),
        values_(values),
        patterns_(loading, values),
        steps_(loading, values, *this),
        guardedness_(store_, loading.budget) {}

  GroundProcess elaborate(const Node& process, Frame frame);
  // The body of an instance on demand, or a part of it: all its calls are on demand too.
  ProcId on_demand(const Node& process, Frame frame, const std::string& instance);
  // The body of a step. Its calls are put in place, and only a loop gets a definition.
  ProcId body(const Node& process, Frame& frame);
  StepElaborator& steps() { return steps_; }
  // In any process so far: a parallel or a relabelling.
  bool has_met_operator() const { return has_met_operator_; }

 private:
  static constexpr std::size_t kComplete = SIZE_MAX;

  // An instance or a `fix`.
  struct Recursion {
    ProcId call;
    std::size_t low = 0;  // the oldest unfinished recursion that it reaches, or kComplete
    Uses uses;
  };
  struct Reach {
    std::size_t low = kComplete;
    const Node* call = nullptr;  // of an unfinished instance
  };
  struct Provisional {
    DefinitionId definition;
    const Node* node;
    Frame frame;
    std::vector<ProcId> operands;
  };

  ProcId process(const Node& node, Frame& frame);
  ProcId deferring(const Node& node, Frame& frame);
  ProcId branch(const Node& node, Frame& frame);
  ProcId call_on_demand(const Node& use, const Instance& instance);
  ProcId leaf(const Node& node, const Frame& frame);
  ProcId hole(const Node& use);
  ProcId combination(const Node& node, Frame& frame);
  ProcId call(const Node& use, const Frame& frame);
  ProcId call_in_place(const Node& use, const Frame& frame);
  ProcId loop_in_place(const Node& fix, Frame& frame);
  ProcId declare_loop(std::string name, Span span);
  void refuse_open_loops(ProcId term, Span place) const;
  void require_allowed_in_body(const Node& node) const;
  ProcId fix(const Node& node, Frame& frame);
  ProcId operation(const Node& node, Frame& frame);
  ProcId refinement(const Node& node, Frame& frame);
  std::size_t declare(std::string name, Span span, bool is_kept = false);
  std::size_t declare_instance(const Instance& instance);
  void define(std::size_t recursion, const Node& body, Frame& frame);
  ProcId refer(std::size_t recursion, const Node& place);
  void merge(Reach other);
  void settle(std::size_t first_provisional);
  GroundProcess gather(ProcId term, const Uses& uses) const;

  Loading& loading_;
  Store& store_;
  Evaluator& values_;
  Patterns patterns_;
  StepElaborator steps_;
  Guardedness guardedness_;
  std::deque<Recursion> recursions_;
  absl::flat_hash_map<Instance, std::size_t> instances_;
  absl::flat_hash_map<const Declaration*, ProcId> holes_;
  std::vector<std::size_t> unfinished_;
  std::vector<Provisional> provisional_;
  RowAlphabets rows_;
  // While an instance is being unfolded it has no value, or a call if it was reached again.
  absl::flat_hash_map<Instance, std::optional<ProcId>> in_place_;
  bool has_met_loop_ = false;
  bool is_in_body_ = false;
  bool is_on_demand_ = false;
  const std::string* instance_ = nullptr;  // the name of the one that is being made
  Span outermost_call_;                    // in a body
  Reach reach_;
  Uses* uses_ = nullptr;
  std::size_t first_of_term_ = 0;
  bool met_refinement_or_hole_ = false;
  bool has_met_operator_ = false;
};

}  // namespace ssar
