#pragma once

#include <deque>
#include <set>

#include "elaborate/split_actions.h"
#include "elaborate/steps.h"
#include "elaborate/subject.h"
#include "kernel/refine/reduce.h"

namespace ssar {

inline constexpr const char* kRunsHelp = "refine the process alone, and speak of its own actions: `P[S] |= allruns(…)`";

// Where a formula is read.
enum class Reading : std::uint8_t { state, run };

// A fixed point with parameters cannot be spelt out.
class TooManyInstances : public InputError {
 public:
  using InputError::InputError;
};

// Turns resolved formulas about one process into negation normal form. After an InputError it must not be used again.
class FormulaElaborator {
 public:
  FormulaElaborator(Loading& loading, Evaluator& values, StepElaborator& steps, Subject& subject, LeafSource leaves)
      : loading_(loading),
        store_(loading.store()),
        formulas_(store_.formulas),
        values_(values),
        steps_(steps),
        subject_(subject),
        leaves_(std::move(leaves)) {}

  // The formula after `own_steps`, which its process does not share.
  FormulaId elaborate(const Node& formula, Frame frame, Reading reading, std::span<const Step> own_steps = {});
  // From now on no fixed point gets a body. Each instance, and each place with a bad value, is a variable for `body`.
  void make_on_demand() { on_demand_ = true; }
  FormulaId body(VariableId instance);
  // Whether there was a fixed point with parameters, so that an error may lie in an instance that no run needs.
  bool has_met_parameters() const { return has_met_parameters_; }
  // The first `allruns` or `someruns` so far, if any.
  const Node* run_quantifier() const { return run_quantifier_; }
  // See Claim::split_in_boxes.
  const SplitActions& split() const { return split_; }
  // From now on a refinement gives what Claim::interruptible has.
  void let_bodies_be_interrupted() { is_interruptible_ = true; }

 private:
  // One around a formula on demand, whose instances go through it when they are made.
  struct Refinement {
    std::vector<Step> steps;
    Polarity polarity;
    const Refinement* outer;
  };
  struct Context {
    bool is_positive = true;
    Reading reading = Reading::state;
    std::optional<SetId> replaced;  // by the refinements around it
    bool prunes = false;            // leaves out what `val` has settled, as is done under a fixed point with parameters
    const Refinement* refinement = nullptr;

    Context negated() const { return {!is_positive, reading, replaced, prunes, refinement}; }
  };
  struct Family;
  struct Unmade {
    const Family* family;
    Frame frame;
    VariableId variable;
  };
  // The instances of one equation. A slot of a frame holds twice the id of a variable, or one more than twice the
  // position of a family.
  struct Family {
    const Node* equation;
    Frame frame;
    Context context;
    std::uint32_t rank;
    std::vector<Unmade>* unmade;  // of its system, while that is being spelt out
    absl::flat_hash_map<Frame, FormulaId> instances;
  };
  // What the parts of one modality share.
  struct Modality {
    bool is_diamond = true;
    Span span;
    absl::flat_hash_map<const Node*, VariableId> loops;
    absl::flat_hash_map<const Node*, Labels> labels;
  };

  FormulaId formula(const Node& node, Frame& frame, Context context);
  FormulaId translate(const Node& node, Frame& frame, Context context);
  FormulaId junction(const Node& node, Frame& frame, Context context);
  FormulaId call(const Node& use, const Frame& frame, Context context);
  FormulaId equations(const Node& node, Frame& frame, Context context);
  FormulaId families(const Node& node, Frame& frame, Context context);
  FormulaId instance(Family& family, std::span<Node* const> arguments, const Frame& caller);
  bool is_settled_by_values(const Node& junction, const Frame& frame);
  FormulaId deferring(const Node& node, Frame& frame, Context context);
  FormulaId at(const Node& node, const Frame& frame, Context context);
  FormulaId refinement(const Node& operand, std::span<const Step> steps, Frame& frame, Context context);
  FormulaId quantified_runs(const Node& node, Frame& frame, Context context);
  FormulaId temporal(const Node& node, Frame& frame, Context context);
  FormulaId strong_modality(const Node& node, Frame& frame, Context context);
  FormulaId weak_modality(const Node& node, Frame& frame, Context context);
  void prepare(const Node& regular, Frame& frame, Context context, Modality& modality);
  FormulaId follow(const Node& regular, FormulaId then, const Modality& modality);

  FormulaId join(bool is_disjunction, std::vector<FormulaId> operands, Span span);
  FormulaId move(bool is_diamond, Labels labels, FormulaId then, Span span);
  VariableId declare(bool is_least, Span span, std::string name = {});
  FormulaId placed(FormulaId formula, Span span);

  Loading& loading_;
  Store& store_;
  Formulas& formulas_;
  Evaluator& values_;
  StepElaborator& steps_;
  Subject& subject_;
  LeafSource leaves_;
  using CallKey = std::tuple<Instance, bool, Reading, std::optional<SetId>, const Refinement*>;
  absl::flat_hash_map<CallKey, FormulaId> calls_;
  absl::flat_hash_set<Instance> open_;
  const Node* run_quantifier_ = nullptr;
  SplitActions split_;
  bool is_interruptible_ = false;

  std::deque<Family> families_;
  std::size_t instances_ = 0;
  std::size_t first_weight_ = values_.table().weight();
  bool has_met_parameters_ = false;
  bool on_demand_ = false;
  std::deque<Refinement> refinements_;
  absl::flat_hash_map<VariableId, Unmade> unmade_;
  absl::flat_hash_map<VariableId, Diagnostic> errors_;
};

}  // namespace ssar
