#include "base/limits.h"

#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "base/machine.h"
#include "base/stack.h"

namespace ssar {
namespace {

constexpr double kSecondsPerMemoryPoll = 0.01;

std::uint64_t page_size() { return static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE)); }

std::uint64_t resident_memory() {
  std::uint64_t mapped_pages = 0;
  std::uint64_t resident_pages = 0;
  std::ifstream("/proc/self/statm") >> mapped_pages >> resident_pages;
  return resident_pages * page_size();
}

std::uint64_t machine_memory() {
  return std::min(static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * page_size(), control_group_memory());
}

void require_memory(const Limits& limits, std::uint64_t bytes) {
  static const std::uint64_t default_cap = machine_memory() / 4 * 3;
  const std::uint64_t cap = limits.max_memory.value_or(default_cap);
  if (bytes > cap) {
    throw LimitReached(Limit::memory, fmt::format("the memory limit of {} MiB was reached (--max-memory)", cap >> 20U));
  }
}

}  // namespace

void return_free_memory() {
  constexpr std::uint64_t kWorthReturning = 4U << 20U;
  static std::atomic<std::uint64_t> kept = 0;
  if (resident_memory() < kept + kWorthReturning) return;
  release_unused_stack();
  malloc_trim(0);
  kept = resident_memory();
}

Budget::Budget(Limits limits) : limits_(std::move(limits)) {}

double Budget::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Budget::poll() {
  ticks_to_poll_ = kTicksPerPoll;
  if (limits_.cancelled != nullptr && limits_.cancelled->load()) throw LimitReached(Limit::cancelled, "interrupted");
  const double elapsed = seconds();
  if (limits_.timeout && elapsed > *limits_.timeout) {
    throw LimitReached(Limit::time, fmt::format("the time limit of {} s was reached (--timeout)", *limits_.timeout));
  }
  if (elapsed < next_memory_poll_) return;
  next_memory_poll_ = elapsed + kSecondsPerMemoryPoll;
  const std::uint64_t memory = resident_memory();
  require_memory(limits_, memory);
  if (limits_.on_progress) limits_.on_progress({states_, elapsed, memory});
}

void Budget::reserve_memory(std::uint64_t bytes) const {
  constexpr std::uint64_t kWorthAsking = 1U << 20U;
  if (bytes >= kWorthAsking) require_memory(limits_, resident_memory() + bytes);
}

void Budget::refuse_states() {
  states_ = limits_.max_states;
  throw LimitReached(Limit::states, fmt::format("the limit of {} states was reached (--max-states)", states_));
}

}  // namespace ssar
