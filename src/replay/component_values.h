#pragma once

#include <absl/container/flat_hash_map.h>

#include <string>
#include <vector>

#include "kernel/rules.h"
#include "kernel/specification.h"

namespace ssar {

// What one sequential component of a state is.
struct ComponentState {
  std::string process;  // the name of the `proc` that it is just at; else the text of its term
  std::vector<std::pair<std::string, std::string>> values;  // of its parameters, with their names

  bool operator==(const ComponentState&) const = default;
};

// Reads the values back out of states, in which most calls are unfolded. Of calls with equal bodies it names the first.
class ComponentValues {
 public:
  ComponentValues(const Specification& specification, Rules& rules, ProcId process);

  // In the order of the text.
  std::vector<ComponentState> of(ProcId state);

 private:
  void add(ProcId term, std::vector<ComponentState>& components);

  Rules& rules_;
  Store& store_;
  std::map<Span, std::vector<std::string>> parameters_;  // by the place of a `proc`
  absl::flat_hash_map<ProcId, ProcId> calls_;            // by their normal form
};

}  // namespace ssar
