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

// It might not with a greater stake.
class TooCostly : public Declined {
 public:
  using Declined::Declined;
};

// The rule is one method among several, so it stops long before the claim's budget does. A unit is about one look-up.
class Effort {
 public:
  Effort(Budget& budget, std::uint64_t units) : budget_(budget), left_(units) {}

  void spend(std::uint64_t units = 1) {
    if (units > left_) give_up();
    left_ -= units;
    budget_.tick();
  }
  // For the search, once the analysis has shown that it is worth it.
  void renew(std::uint64_t units) {
    left_ = units;
    is_renewed_ = true;
  }
  Budget& budget() const { return budget_; }

 private:
  [[noreturn]] void give_up() const {
    constexpr const char* kReason = "its analysis would cost more than it can save";
    if (is_renewed_) throw Declined(kReason);
    throw TooCostly(kReason);
  }

  Budget& budget_;
  std::uint64_t left_;
  bool is_renewed_ = false;
};

}  // namespace ssar::transaction
