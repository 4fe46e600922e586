#pragma once

#include <string>
#include <vector>

#include "evidence/sequent_proof.h"

namespace ssar::sequent {

// The sequent, then an equation for each fixed point that it names.
std::vector<std::string> show_goal(const Store& store, const Sequent& sequent);

// A proof for people. Runs of logical rules are folded into the sequent that they start from.
struct Outline {
  struct Premise {
    std::size_t entry = 0;
    std::string moves;  // such as "x1 -a-> x1'"
    bool goes_back = false;
  };
  struct Entry {
    std::string sequent;
    std::string rules;
    std::vector<Premise> premises;
  };
  std::vector<Entry> entries;
  std::vector<std::string> equations;
};

Outline outline_of(const Store& store, const Proof& proof);

// The processes of a counterexample, as declarations.
std::vector<std::string> show_instance(Store& store, const Instance& instance, const std::string& name);

}  // namespace ssar::sequent
