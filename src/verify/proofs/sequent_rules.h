#pragma once

#include "evidence/sequent_proof.h"
#include "kernel/claim.h"

namespace ssar::verify {

// Derives each node's premises from its rule, and finds a link that covers each. Throws Rejected.
void check_inferences(Store& store, const Claim& claim, sequent::Proof& proof, Budget& budget);

// Every endless path of a proof with correct inferences must make some ordinal descend for ever. Throws Rejected.
void check_discharge(const Store& store, const sequent::Proof& proof, Budget& budget);

// The ordinals of a node's premises and their order: its own, and one more if it unfolds a least fixed point.
sequent::Sequent ordinals_of_premises(const Store& store, const sequent::Node& node);

}  // namespace ssar::verify
