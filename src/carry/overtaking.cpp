#include "carry/overtaking.h"

#include <new>

#include "base/indivisible.h"
#include "engine/choice/choice.h"
#include "space/search.h"

namespace ssar {
namespace {

// Each search may spend this many times what the last did, so all together cost little more than the last.
constexpr std::uint64_t kGrowthOfSearch = 3;
constexpr double kStatesPerSecond = 2'000'000;
// Before this, what an engine reports does not depend on the clock.
constexpr double kSecondsLeftAlone = 0.25;

// Unwinds the engine. It is no LimitReached, which some work takes in its stride.
struct EngineOvertaken : std::exception {
  explicit EngineOvertaken(const void* winner) : by(winner) {}
  const void* by;
};

class Pursuit {
 public:
  Pursuit(const Goal& goal, ProcId process, Overtaker overtaker)
      : goal_(goal), process_(process), overtaker_(overtaker), before_(goal.budget), is_timed_(lists_no_states(goal)) {}
  Pursuit(const Pursuit&) = delete;
  Pursuit& operator=(const Pursuit&) = delete;
  ~Pursuit() { goal_.budget.watch(before_.limits().on_progress); }

  std::optional<Decision> run(Onward onward) {
    if (is_timed_ && overtaker_.looks_first && has_won(kStatesOfSmallModel, false)) return std::nullopt;
    goal_.budget.watch([this](const Progress& progress) { look(progress); });
    try {
      Decision decision = onward(goal_);
      // Progress is told by the clock, and the report must not depend on that.
      if (!is_timed_ && goal_.budget.states() > before_.states() + kStatesOfSmallModel)
        look({goal_.budget.states(), goal_.budget.seconds()});
      return decision;
    } catch (const EngineOvertaken& overtaken) {
      if (overtaken.by != this) throw;
    } catch (const LimitReached& limit) {
      if ((limit.limit() != Limit::states && limit.limit() != Limit::memory) || !wins_after_all()) throw;
    } catch (const std::bad_alloc&) {
      if (!wins_after_all()) throw;
    }
    goal_.budget = before_;
    return_free_memory();
    return std::nullopt;
  }

 private:
  void look(const Progress& progress) {
    if (before_.limits().on_progress) before_.limits().on_progress(progress);
    const double seconds = before_.seconds() - began_;
    const std::uint64_t work = !is_timed_ ? progress.states - std::min(progress.states, before_.states())
                               : seconds < kSecondsLeftAlone ? 0
                                                             : static_cast<std::uint64_t>(seconds * kStatesPerSecond);
    if (work <= due_ || Indivisible::is_held()) return;
    while (work > due_ * kGrowthOfSearch) due_ *= kGrowthOfSearch;
    if (has_won(std::exchange(due_, due_ * kGrowthOfSearch), !is_timed_)) throw EngineOvertaken(this);
  }

  bool wins_after_all() {
    return_free_memory();
    return has_won(kBoundlessWork, !is_timed_ && goal_.budget.states() > before_.states() + kStatesOfSmallModel);
  }

  bool has_won(std::uint64_t work, bool is_large) {
    // A search that a limit ends is not tried again.
    if (std::exchange(is_over_, true)) return false;
    const Search outcome = overtaker_.search(work);
    is_over_ = outcome != Search::wants_more;
    return outcome == Search::succeeded && (is_large || !is_small_model(goal_, process_));
  }

  const Goal& goal_;
  ProcId process_;
  Overtaker overtaker_;
  const Budget before_;
  double began_ = before_.seconds();
  bool is_timed_;
  std::uint64_t due_ = kStatesOfSmallModel;
  bool is_over_ = false;
};

}  // namespace

bool is_small_model(const Goal& goal, ProcId process) {
  Limits limits = goal.options.limits;
  limits.max_states = kStatesOfSmallModel;
  limits.threads = 1;
  limits.on_progress = nullptr;
  Budget budget(limits);
  try {
    count_states(goal.store(), process, budget);
    return true;
  } catch (const InputError&) {
    return true;  // the engine will say whether the verdict needs that value
  } catch (const LimitReached&) {
    return false;
  }
}

bool lists_no_states(const Goal& goal) { return goal.options.engine != "local" && goal.options.engine != kAutomatic; }

std::optional<Decision> decide_unless_overtaken(const Goal& goal, ProcId process, Onward onward, Overtaker overtaker) {
  return Pursuit(goal, process, overtaker).run(onward);
}

}  // namespace ssar
