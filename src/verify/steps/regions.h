#pragma once

#include <memory>
#include <set>
#include <string_view>

#include "verify/states.h"
#include "verify/steps/operands.h"

// The shortening rule on the components of a flat process. docs/abstraction.md has the argument.
namespace ssar::verify {

// A proposal for one component. The places that share an exit, and are not that exit, are the body of one step.
struct Regions {
  std::size_t component = 0;
  std::shared_ptr<PlainSystem> table;     // explored in full
  std::vector<PlainSystem::State> exits;  // by place; of one that stays, itself

  bool stays(PlainSystem::State place) const { return exits[place] == place; }
};

// The names of the rule's conditions that the proposals do not meet. With none, they keep the verdict.
std::set<std::string_view> unmet_conditions(const Obligation& obligation, Operands& operands,
                                            std::span<const Regions> proposals);

// The component with each way into a region led to its exit: by place, the call that stands for it.
std::vector<ProcId> cut_component(Store& store, ProcId written, const Regions& regions);

// The claim with this process, and without steps.
Claim flat_claim(const Claim& claim, ProcId process);

// For evidence of the kind "abstracted": the process with the bodies of its steps cut out. Throws Rejected unless the
// steps give each component back, and meet the conditions.
ProcId abstracted_process(const Obligation& obligation, const nlohmann::json& components);

}  // namespace ssar::verify
