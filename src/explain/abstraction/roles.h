#pragma once

#include <map>
#include <set>
#include <string>

#include "base/limits.h"
#include "kernel/specification.h"

namespace ssar::abstraction {

// What the actions of one name do in a claim. Going by names lets one step stand for all instances of a process.
struct Role {
  bool is_observed = false;
  bool is_relabelled = false;  // a co-action, or named by `rename`, `restrict` or `only`: no step may have it
  bool is_shared = false;
  bool moves_right = true;
  bool moves_left = true;
};

struct Roles {
  std::map<std::string, Role> by_name;  // of all the actions at the leaves
  // Why shared actions cannot go into a step, as a clause. Empty if whole transactions can.
  std::string against_transactions;
  std::set<Span> resources;  // the definitions of the components that are no threads

  Role of(const std::string& name) const { return by_name.contains(name) ? by_name.at(name) : Role{}; }
};

// With no transactions, and so without exploring.
Roles find_private_roles(Store& store, const Claim& claim, Budget& budget);
Roles find_roles(Specification& specification, const Claim& claim, Budget& budget);

}  // namespace ssar::abstraction
