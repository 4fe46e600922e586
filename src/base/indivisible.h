#pragma once

namespace ssar {

// Engines that race take turns, and a turn may end at any look at the budget. While one of these lives, its thread's
// turn does not. Work that ticks a budget while something that engines share is half changed must hold one.
class Indivisible {
 public:
  Indivisible() { ++depth(); }
  Indivisible(const Indivisible&) = delete;
  Indivisible& operator=(const Indivisible&) = delete;
  ~Indivisible() { --depth(); }

  static bool is_held() { return depth() > 0; }

 private:
  static unsigned& depth() {
    thread_local unsigned count = 0;
    return count;
  }
};

}  // namespace ssar
