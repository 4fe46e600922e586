#include "base/statistics.h"

#include <algorithm>
#include <utility>

namespace ssar {
namespace {

thread_local PhaseRecorder* current_recorder = nullptr;

}  // namespace

PhaseRecorder::PhaseRecorder() : outer_(std::exchange(current_recorder, this)) {}

PhaseRecorder::~PhaseRecorder() { current_recorder = outer_; }

void PhaseRecorder::charge_running_phase() {
  const auto now = std::chrono::steady_clock::now();
  if (!running_.empty())
    phases_[running_.back()].seconds += std::chrono::duration<double>(now - charged_until_).count();
  charged_until_ = now;
}

PhaseTimer::PhaseTimer(const char* name) : recorder_(current_recorder) {
  if (recorder_ == nullptr) return;
  std::vector<PhaseRecord>& phases = recorder_->phases_;
  phase_ = static_cast<std::size_t>(std::ranges::find(phases, name, &PhaseRecord::name) - phases.begin());
  if (phase_ == phases.size()) phases.push_back({name});
  ++phases[phase_].calls;
  recorder_->charge_running_phase();
  recorder_->running_.push_back(phase_);
}

PhaseTimer::~PhaseTimer() {
  if (recorder_ == nullptr) return;
  recorder_->charge_running_phase();
  recorder_->running_.pop_back();
}

void PhaseTimer::count(const char* what, std::uint64_t amount) const {
  if (recorder_ != nullptr) recorder_->phases_[phase_].counts[what] += amount;
}

}  // namespace ssar
