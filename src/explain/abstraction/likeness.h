#pragma once

#include "verify/transactions/network.h"

namespace ssar::abstraction {

// The components of a process by the plain transition rules, with the store that names their actions.
struct Listing {
  Listing(Store& terms, ProcId process, Budget& budget);

  const Store& store;
  verify::PlainNetwork network;
};

// Whether the same components move together on the same labels, and each is bisimilar to its counterpart, with the same
// termination. It explores no state of the whole.
bool are_alike(const Listing& one, const Listing& other, Budget& budget);

}  // namespace ssar::abstraction
