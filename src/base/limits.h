#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>

namespace ssar {

struct Progress {
  std::uint64_t states = 0;
  double seconds = 0;
  std::uint64_t memory = 0;
};

struct Limits {
  std::uint64_t max_states = UINT64_MAX;
  std::optional<std::uint64_t> max_memory;  // bytes; three quarters of the machine's when absent
  std::optional<double> timeout;            // seconds
  unsigned threads = 1;
  const std::atomic<bool>* cancelled = nullptr;
  std::function<void(const Progress&)> on_progress;  // called about a hundred times a second
};

enum class Limit { states, memory, time, depth, size, cancelled };

// Ends the work on one claim, whose verdict is then `unknown` with this message as its reason.
class LimitReached : public std::runtime_error {
 public:
  LimitReached(Limit limit, const std::string& reason) : std::runtime_error(reason), limit_(limit) {}
  Limit limit() const { return limit_; }

 private:
  Limit limit_;
};

// The memory limit counts what the whole program holds, so call this when a claim's memory has been freed: it hands
// the free pages back to the system. It is cheap unless the program has grown since the last time.
void return_free_memory();

// What one claim may still spend. Each method throws LimitReached. For one thread at a time.
class Budget {
 public:
  explicit Budget(Limits limits = {});

  // Call once per small unit of work, in every loop whose length the input decides.
  void tick() {
    if (--ticks_to_poll_ == 0) poll();
  }
  // Looks at the clock, the memory and the cancel flag now.
  void poll();
  // Call with the number of newly found process states. They add up over all state spaces of the claim.
  void add_states(std::uint64_t count) {
    if (count > limits_.max_states - states_) refuse_states();
    states_ += count;
    tick();
  }
  // Call before one allocation that is large enough to matter.
  void reserve_memory(std::uint64_t bytes) const;
  // Takes the place of Limits::on_progress.
  void watch(std::function<void(const Progress&)> on_progress) { limits_.on_progress = std::move(on_progress); }

  std::uint64_t states() const { return states_; }
  double seconds() const;
  const Limits& limits() const { return limits_; }

 private:
  static constexpr unsigned kTicksPerPoll = 256;
  [[noreturn]] void refuse_states();

  Limits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_memory_poll_ = 0.005;
  std::uint64_t states_ = 0;
  unsigned ticks_to_poll_ = kTicksPerPoll;
};

}  // namespace ssar
