#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "elaborate/patterns.h"

namespace ssar {

class ProcessElaborator;

// The actions of the process that some steps are applied to. Asked only for a step with `?x`.
using LeafSource = std::function<std::vector<ActionId>()>;

// Evaluates resolved steps. It leaves their bodies to the ProcessElaborator that owns it.
class StepElaborator {
 public:
  StepElaborator(Loading& loading, Evaluator& values, ProcessElaborator& bodies);
  ~StepElaborator();
  StepElaborator(const StepElaborator&) = delete;
  StepElaborator& operator=(const StepElaborator&) = delete;

  // Adds the single substitutions of a list of steps, in order.
  void append(const Node& list, Frame& frame, std::vector<Step>& steps, const LeafSource& leaves);
  LeafSource leaves_of(ProcId process) const;
  // Those that are left, or new, after the steps.
  std::vector<ActionId> leaves_after(const LeafSource& leaves, std::span<const Step> steps);
  // `red`, for steps that have a meaning on the process.
  ProcId refine(ProcId process, std::span<const Step> steps);
  // Throws InputError for steps that have no meaning on the process.
  void require_meaning(ProcId process, std::span<const Step> steps);

 private:
  void add(const Node& node, Frame& frame, const std::string& name, std::size_t group, std::vector<Step>& steps,
           const LeafSource& leaves);
  std::vector<std::pair<ActionId, Frame>> matches(const Node& pattern, Frame frame, std::span<const ActionId> leaves);
  Step substitution(const Node& node, ActionId action, Frame& frame);
  Step replacement(const Node& node, Frame& frame);
  void require_components(ProcId process, std::span<const Step> replacements);
  void refuse_bare_families(ProcId process, std::span<const Step> steps);

  Loading& loading_;
  Store& store_;
  Evaluator& values_;
  Patterns patterns_;
  ProcessElaborator& bodies_;
  // New components are elaborated apart, as a step can stand in a process that is not finished.
  std::unique_ptr<ProcessElaborator> components_;
  const StepElaborator* outer_ = nullptr;  // whose new component these steps stand in
  std::pair<const Node*, Frame> open_replacement_;
  absl::flat_hash_set<const Declaration*> open_steps_;
  std::size_t groups_ = 0;
};

}  // namespace ssar
