#include "carry/transaction/solver.h"

#include <cmath>
#include <numeric>

#include "base/statistics.h"

namespace ssar::transaction {
namespace {

// Enough to meet most unmet conditions, and little enough to start again.
constexpr std::size_t kStatesBeforeProbing = 500;
constexpr std::size_t kStatesOfFewThreads = 2000;
constexpr std::size_t kMostObservers = 2;
constexpr std::size_t kStartsForCycles = 8;
// A stored state costs several times what it does in the packed network, so a small gain is worth only a small search.
constexpr double kBitsOfACrowd = 24;
constexpr double kGainWorthAnySearch = 5;
constexpr std::size_t kStatesForSmallGain = 20'000;

}  // namespace

Study::Study(Store& store, const Parts& network, Question asked, const Substitution& substitution, Effort& effort)
    : parts(network),
      question(std::move(asked)),
      system(make_system(parts, question, effort)),
      invariants(system, effort),
      movers(system, invariants, effort),
      bodies(find_bodies(store, parts, system, substitution, effort)) {
  for (const Body& body : bodies) {
    if (const auto split = find_split(body, movers)) splits.push_back(*split);
  }
}

Solver::Solver(const Store& store, Study& study, SolverOptions options, Effort& effort)
    : study_(study),
      system_(study.system),
      options_(options),
      effort_(effort),
      probe_(store, study.parts, study.system, study.question, effort) {
  for (const Thread& thread : system_.threads) pinned_.emplace_back(thread.size());
}

std::size_t Solver::states() const {
  return std::max<std::size_t>(1, states_of_few_ + (serial_ ? serial_->states_at_rest() : 0));
}

void Solver::solve() {
  const PhaseTimer timer("serial system");
  if (system_.threads.size() < 2 && options_.least_gain > 0) throw Declined("there is only one thread");
  find_all_phases();
  effort_.renew(options_.units);
  search_few_threads();
  while (!failure_ && run_round()) find_all_phases();
  if (failure_ && failure_->kind == Failure::Kind::breach) failure_->run = probe_.trimmed(failure_->run);
  timer.count("states", states());
}

void Solver::find_all_phases() {
  serial_.reset();
  study_.phases.clear();
  gain_ = crowding_ = 0;
  for (ThreadId id = 0; id < system_.threads.size(); ++id) {
    const Thread& thread = system_.threads[id];
    pinned_[id][0] = pinned_[id][0] || !options_.conditions.two_phase;
    const std::vector<Phase>& phases = study_.phases.emplace_back(
        options_.conditions.two_phase ? find_phases(system_, study_.movers, id, pinned_[id], effort_)
                                      : phases_between(system_, study_.movers, id, pinned_[id]));
    std::set<Place> entered{0};
    for (const ThreadMove& move : thread.moves) entered.insert(move.to);
    const auto rests = std::ranges::count_if(entered, [&](Place place) { return phases[place] == Phase::rest; });
    crowding_ += std::log2(static_cast<double>(rests));
    gain_ += std::log2(static_cast<double>(entered.size()) / static_cast<double>(rests));
  }
  if (gain_ < options_.least_gain) throw Declined("too few of the moves commute for it to save much");
}

std::size_t Solver::cap_on_states() const {
  return std::min({options_.most_states, gain_ < kGainWorthAnySearch ? kStatesForSmallGain : SIZE_MAX,
                   crowding_ > kBitsOfACrowd ? options_.most_states_if_crowded : SIZE_MAX});
}

// The threads that a split names, and a few that the claim observes.
void Solver::search_few_threads() {
  if (study_.splits.empty()) return;
  const Split& split = study_.splits.front();
  std::set<ThreadId> few{split.commit.thread, study_.movers[split.commit].against_right.with.thread,
                         study_.movers[split.offender].against_left.with.thread};
  few.erase(kAbsent);
  std::set<ThreadId> observers;
  for (const Resource& resource : system_.resources) {
    if (resource.monitor != kAbsent) observers.insert(resource.users.begin(), resource.users.end());
  }
  if (observers.size() <= kMostObservers) few.merge(observers);
  if (system_.threads.back().part == kAbsent) few.insert(static_cast<ThreadId>(system_.threads.size() - 1));
  if (few.size() == system_.threads.size()) return;
  diagnosis_.few_threads.assign(few.begin(), few.end());
  Serial serial(system_, study_.question, study_.phases, diagnosis_.few_threads, effort_);
  serial.explore(std::min(kStatesOfFewThreads, options_.most_states));
  diagnosis_.is_found_by_few = probe_suspects(serial);
  if (failure_) states_of_few_ = serial.states_at_rest();
}

// Returns whether places were pinned, so that another round is due.
bool Solver::run_round() {
  std::vector<ThreadId> all(system_.threads.size());
  std::iota(all.begin(), all.end(), 0);
  serial_ = std::make_unique<Serial>(system_, study_.question, study_.phases, std::move(all), effort_);
  if (study_.question.needs_progress()) {
    study_.waits = make_wait_graph(system_, study_.invariants, study_.movers, study_.phases, effort_);
    if (diagnosis_.cycle.empty() && !study_.waits.cycles.empty()) diagnosis_.cycle = study_.waits.cycles.front();
  }
  for (std::size_t most = kStatesBeforeProbing;; most = 2 * serial_->states_at_rest() + 1) {
    serial_->explore(std::min(most, cap_on_states()));
    if (probe_suspects(*serial_) || probe_cycles()) return false;
    if (serial_->is_complete() && !(serial_->has_late_dead_end() && options_.conditions.finishes)) judge_targets();
    if (failure_) return false;
    if (pin_offenders()) return true;
    if (serial_->is_complete()) break;
    if (serial_->states_at_rest() >= cap_on_states()) throw Declined("the serial system is too large");
  }
  holds_ = true;
  for (std::uint32_t target = 0; target < study_.question.targets.size(); ++target) {
    holds_ = holds_ && !serial_->hopeless(target);
  }
  return false;
}

bool Solver::probe_suspects(const Serial& serial) {
  if (serial.breach()) failure_ = {Failure::Kind::breach, *serial.breach()};
  for (const Run& run : serial.suspects()) {
    if (!failure_ && study_.question.needs_progress() && options_.conditions.probes) failure_ = probe_.after(run);
  }
  if (!failure_ && serial.deadlock()) failure_ = {Failure::Kind::deadlock, *serial.deadlock()};
  return failure_.has_value();
}

bool Solver::probe_cycles() {
  for (const Serial::Id start : serial_->first_at_rest(kStartsForCycles)) {
    for (const std::vector<Hindrance>& cycle : study_.waits.cycles) {
      if (options_.conditions.probes)
        failure_ = probe_.around(probe_.trimmed(serial_->run_to(start)), study_.waits, cycle);
      if (!failure_) continue;
      diagnosis_.cycle = cycle;
      return diagnosis_.is_found_by_cycle = true;
    }
  }
  return false;
}

// This needs `two_phase` and `finishes` alone.
void Solver::judge_targets() {
  for (std::uint32_t target = 0; target < study_.question.targets.size() && !failure_; ++target) {
    const auto state = serial_->hopeless(target);
    if (!state) continue;
    Run run = serial_->run_to(*state);
    failure_ = probe_.judge(run);
    if (!failure_ && probe_.is_asked(target, run)) failure_ = {Failure::Kind::hopeless, std::move(run), target};
  }
}

// A place at rest has no condition to meet.
bool Solver::pin_offenders() {
  bool has_pinned = false;
  for (const auto& [thread, place] : serial_->dead_ends()) {
    const bool is_late = study_.phases[thread][place] == Phase::late;
    if (!(is_late ? options_.conditions.finishes : options_.conditions.never_waits)) continue;
    if (!diagnosis_.dead_end) {
      diagnosis_.dead_end = {thread, place};
      diagnosis_.is_dead_end_late = is_late;
    }
    pinned_[thread][place] = has_pinned = true;
  }
  for (const Wait& wait : study_.waits.waits) {
    if (!wait.is_tangled || !options_.conditions.ordered) continue;
    for (const Place place : wait.places) pinned_[wait.thread][place] = has_pinned = true;
  }
  return has_pinned;
}

}  // namespace ssar::transaction
