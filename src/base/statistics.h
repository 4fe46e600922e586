#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

// What --stats prints. The recorder belongs to the thread, so that a pass needs no parameter to be measured.

namespace ssar {

struct PhaseRecord {
  std::string name;
  std::uint64_t calls = 0;
  double seconds = 0;  // without the phases inside it
  std::map<std::string, std::uint64_t> counts;
};

// While it lives, it takes the phases of its thread.
class PhaseRecorder {
 public:
  PhaseRecorder();
  PhaseRecorder(const PhaseRecorder&) = delete;
  PhaseRecorder& operator=(const PhaseRecorder&) = delete;
  ~PhaseRecorder();

  // In the order in which they first began.
  const std::vector<PhaseRecord>& phases() const { return phases_; }

 private:
  friend class PhaseTimer;
  void charge_running_phase();

  PhaseRecorder* outer_;
  std::vector<PhaseRecord> phases_;
  std::vector<std::size_t> running_;
  std::chrono::steady_clock::time_point charged_until_;
};

// Its life is one call of a phase. It does nothing without a recorder, and with one it reads the clock twice, so it is
// for passes and not for inner loops.
class PhaseTimer {
 public:
  explicit PhaseTimer(const char* name);
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;
  ~PhaseTimer();

  // `what` is a plural: "states".
  void count(const char* what, std::uint64_t amount) const;

 private:
  PhaseRecorder* recorder_;
  std::size_t phase_ = 0;
};

}  // namespace ssar
