#pragma once

#include <cstdint>
#include <stdexcept>

#include "base/limits.h"

namespace ssar::transaction {

// The rule leaves this goal to the next method. The message is a clause that says why.
class Declined : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The rule is one method among several, so it stops long before the claim's budget does. A unit is about one look-up.
class Effort {
 public:
  Effort(Budget& budget, std::uint64_t units) : budget_(budget), left_(units) {}

  void spend(std::uint64_t units = 1) {
    if (units > left_) throw Declined("its analysis would cost more than it can save");
    left_ -= units;
    budget_.tick();
  }
  // For the search, once the analysis has shown that it is worth it.
  void renew(std::uint64_t units) { left_ = units; }
  Budget& budget() const { return budget_; }

 private:
  Budget& budget_;
  std::uint64_t left_;
};

}  // namespace ssar::transaction
