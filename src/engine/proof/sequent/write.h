#pragma once

#include <string>
#include <vector>

#include "evidence/sequent_proof.h"
#include "kernel/claim.h"

// The evidence of the kind "sequent", as JSON text.
namespace ssar::sequent {

// Names only those of the lemmas whose terms or formulas the proof uses, and spells out the formulas that none has.
std::string write_proof(const Store& store, const Claim& claim, const std::vector<const Claim*>& lemmas,
                        const Proof& proof);

// `games` holds the evidence for each assertion, with the instances in its holes.
std::string write_counterexample(const Store& store, const std::vector<Instance>& instances,
                                 const std::vector<std::string>& games);

}  // namespace ssar::sequent
