#pragma once

#include "evidence/note.h"
#include "evidence/sequent_proof.h"
#include "kernel/claim.h"

namespace ssar {

Note proof_note(const Store& store, const sequent::Proof& proof, bool with_picture);

Note instances_note(Store& store, const Claim& claim, const std::vector<sequent::Instance>& instances);

}  // namespace ssar
