#pragma once

#include <set>

#include "elaborate/steps.h"
#include "elaborate/subject.h"

namespace ssar {

inline constexpr const char* kRunsHelp = "refine the process alone, and speak of its own actions: `P[S] |= allruns(…)`";

// Where a formula is read.
enum class Reading : std::uint8_t { state, run };

// Turns resolved formulas about one process into negation normal form. After an InputError it must not be used again.
class FormulaElaborator {
 public:
  FormulaElaborator(Loading& loading, Evaluator& values, StepElaborator& steps, Subject& subject)
      : loading_(loading),
        store_(loading.store()),
        formulas_(store_.formulas),
        values_(values),
        steps_(steps),
        subject_(subject) {}

  // The formula after `own_steps`, which its process does not share.
  FormulaId elaborate(const Node& formula, Frame frame, Reading reading, std::span<const Step> own_steps = {});
  // The first `allruns` or `someruns` so far, if any.
  const Node* run_quantifier() const { return run_quantifier_; }
  // See Claim::split_in_boxes.
  std::vector<ActionId> split_in_boxes() const { return {split_in_boxes_.begin(), split_in_boxes_.end()}; }

 private:
  struct Context {
    bool is_positive = true;
    Reading reading = Reading::state;
    std::optional<SetId> replaced;  // by the refinements around it

    Context negated() const { return {!is_positive, reading, replaced}; }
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
  FormulaId refinement(const Node& operand, std::span<const Step> steps, Frame& frame, Context context);
  void note_split_boxes(FormulaId formula, std::span<const Step> steps);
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
  using CallKey = std::tuple<Instance, bool, Reading, std::optional<SetId>>;
  absl::flat_hash_map<CallKey, FormulaId> calls_;
  absl::flat_hash_set<Instance> open_;
  const Node* run_quantifier_ = nullptr;
  std::set<ActionId> split_in_boxes_;
};

}  // namespace ssar
