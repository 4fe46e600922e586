#include "engine/linear/advice.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "kernel/alphabet.h"
#include "kernel/print.h"

namespace ssar {
namespace {

// An assumption to add.
struct Proposal {
  Fairness::Kind kind = Fairness::Kind::progress;
  std::vector<ActionId> actions;
  std::string family;  // the bare name that stands for them, if they are several
};
using Proposals = std::vector<Proposal>;

// A class for each action that the loop never takes, though it could, in order of label.
Proposals starved_actions(const Goal& goal, linear::Checker& checker, const linear::Witness& witness) {
  const std::vector<Move>& loop = witness.run.loop;
  std::map<ActionId, std::size_t> chances;
  for (const Move& step : loop) {
    std::set<ActionId> enabled;
    for (const Move& move : checker.moves(step.target)) enabled.insert(move.action);
    for (const ActionId action : enabled) ++chances[action];
  }
  for (const Move& step : loop) chances.erase(step.action);
  if (linear::assumes(goal.claim.fairness, Fairness::Kind::progress)) chances.erase(ActionId::tau);
  Proposals starved;
  for (const auto& [action, count] : chances) {
    starved.push_back({count == loop.size() ? Fairness::Kind::weak : Fairness::Kind::strong, {action}, {}});
  }
  std::ranges::sort(starved, {}, [&](const Proposal& one) { return goal.store().actions.label(one.actions.front()); });
  return starved;
}

// The name that stands for all actions like this one; empty if there is none.
std::string family_of(const Action& action) {
  const auto is_plain = [](char letter) { return letter == '_' || absl::ascii_isalnum(letter); };
  const bool has_family = !action.is_co && !action.arguments.empty() && !action.name.empty() &&
                          absl::ascii_islower(action.name.front()) && std::ranges::all_of(action.name, is_plain);
  return has_family ? action.name : "";
}

// Checks the claim again under further assumptions. The bounds count states and edges, so the advice does not depend on
// the machine.
class FairnessTrials {
 public:
  explicit FairnessTrials(const Goal& goal)
      : goal_(goal),
        store_(goal.store()),
        budget_(limits(goal)),
        space_(make_state_space(store_, goal.process, budget_)) {}

  // Adds what each further counterexample starves. Says whether the claim holds in the end.
  bool extend(Proposals& classes) {
    for (Proposals more; !holds_with(classes, &more); more.clear()) {
      if (more.empty()) return false;
      classes.insert(classes.end(), more.begin(), more.end());
    }
    return true;
  }

  // The claim holds with `classes` at any time.
  void simplify(Proposals& classes) {
    trim(classes, 0, classes.size());
    std::set<std::string> families;
    for (const Proposal& one : classes) families.insert(family_of(store_.actions[one.actions.front()]));
    families.erase("");
    for (const std::string& family : families) join(classes, family);
  }

  // Not if that is only because no run is left.
  bool holds_with(const Proposals& proposals, Proposals* starved = nullptr) {
    if (work_ > kMostWork) throw LimitReached(Limit::size, "the trials take too long");
    std::vector<Fairness> fairness = goal_.claim.fairness;
    for (const Proposal& one : proposals) fairness.push_back({one.kind, store_.actions.set(one.actions)});
    linear::Checker checker(store_, *space_, fairness, budget_, kMostWork);
    const bool holds = checker.decide(goal_.formula);
    work_ += checker.work() + fairness.size();
    if (holds) return checker.has_fair_run() == true;
    if (starved == nullptr) return false;
    const std::optional<linear::Witness> witness = checker.witness();
    if (witness && !witness->decided_after) *starved = starved_actions(goal_, checker, *witness);
    return false;
  }

 private:
  static constexpr std::uint64_t kMostStates = 20'000;
  static constexpr std::size_t kMostWork = 4'000'000;

  static Limits limits(const Goal& goal) {
    Limits result = goal.options.limits;
    result.max_states = std::min({result.max_states, kMostStates, 1000 + 16 * goal.budget.states()});
    return result;
  }

  // Drops each class of the range that is not needed, the last first. By halves, as most are not, and a trial is
  // costly.
  void trim(Proposals& classes, std::size_t begin, std::size_t end) {
    if (end - begin < classes.size()) {
      Proposals fewer = classes;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(begin), fewer.begin() + static_cast<std::ptrdiff_t>(end));
      if (holds_with(fewer)) {
        classes = std::move(fewer);
        return;
      }
    }
    if (end - begin <= 1) return;
    const std::size_t middle = begin + (end - begin) / 2;
    trim(classes, middle, end);
    trim(classes, begin, middle);
  }

  void join(Proposals& classes, const std::string& family) {
    const auto is_member = [&](ActionId action) { return family_of(store_.actions[action]) == family; };
    Proposal whole{Fairness::Kind::weak, {}, family};
    Proposals joined;
    for (const Proposal& one : classes) {
      if (!is_member(one.actions.front())) {
        joined.push_back(one);
      } else if (one.kind == Fairness::Kind::strong) {
        whole.kind = one.kind;
      }
    }
    if (joined.size() + 1 == classes.size()) return;
    for (const ActionId action : store_.actions.members(alphabet(store_, goal_.process))) {
      if (is_member(action) || store_.actions.label(action) == family) whole.actions.push_back(action);
    }
    joined.push_back(std::move(whole));
    if (holds_with(joined)) classes = std::move(joined);
  }

  const Goal& goal_;
  Store& store_;
  Budget budget_;
  std::unique_ptr<StateSpace> space_;
  std::size_t work_ = 0;
};

// The first few, where a wide network has hundreds.
std::string list_some(std::span<const std::string> items, std::size_t most) {
  return absl::StrJoin(items.first(std::min(most, items.size())), ", ") + (items.size() > most ? ", …" : "");
}

// Three or more classes in a row, such as those of a(1), a(2) and a(3), become one assumption with `for`.
std::vector<std::string> print_each(const Actions& actions, const Proposals& proposals) {
  using Entry = std::tuple<std::string, Fairness::Kind, std::optional<int>, std::string>;  // name, kind, number, text
  std::set<Entry> entries;
  for (const Proposal& one : proposals) {
    if (one.kind == Fairness::Kind::progress) return {"progress"};  // which is proposed alone
    const Action& action = actions[one.actions.front()];
    const std::string text = one.family.empty() ? print_action(actions, one.actions.front()) : one.family;
    int number = 0;
    const bool is_numbered = action.arguments.size() == 1 && absl::SimpleAtoi(action.arguments.front(), &number) &&
                             text == fmt::format("{}({})", action.name, number);
    entries.emplace(action.name, one.kind, is_numbered ? std::optional(number) : std::nullopt, text);
  }
  std::vector<std::string> printed;
  for (auto first = entries.begin(); first != entries.end();) {
    const auto& [name, kind, number, text] = *first;
    const char* keyword = kind == Fairness::Kind::weak ? "weak" : "strong";
    auto end = std::next(first);
    std::int64_t last = number.value_or(0);
    for (; number && end != entries.end(); ++end, ++last) {
      if (std::get<0>(*end) != name || std::get<1>(*end) != kind || std::get<2>(*end) != last + 1) break;
    }
    const bool is_row = std::distance(first, end) >= 3;
    printed.push_back(is_row ? fmt::format("{} {{{}(i)}} for i in {}..{}", keyword, name, number.value_or(0), last)
                             : fmt::format("{} {{{}}}", keyword, text));
    first = is_row ? end : std::next(first);
  }
  return printed;
}

std::string print_proposals(const Goal& goal, const Proposals& proposals) {
  const std::string list = list_some(print_each(goal.store().actions, proposals), 16);
  return goal.claim.fairness.empty() ? fmt::format("`assuming {}`", list) : fmt::format("`{}` assumed as well", list);
}

void advise_on_starving(const Goal& goal, const Proposals& starved, std::vector<std::string>& lines) {
  Proposals classes = starved;
  std::optional<bool> is_enough;
  try {
    FairnessTrials trials(goal);
    is_enough = trials.extend(classes);
    if (*is_enough) trials.simplify(classes);
  } catch (const LimitReached&) {  // NOLINT(bugprone-empty-catch): what is known by now is still worth saying
  }
  std::vector<std::string> labels;
  labels.reserve(starved.size());
  for (const Proposal& one : starved) {
    labels.push_back(fmt::format("`{}`", goal.store().actions.label(one.actions.front())));
  }
  lines.push_back(fmt::format("The loop could take {} again and again, and never does.", list_some(labels, 5)));
  lines.push_back(is_enough == true ? fmt::format("The claim holds with {}.", print_proposals(goal, classes))
                                    : fmt::format("This run is ruled out with {}.", print_proposals(goal, starved)));
  if (is_enough == false) lines.emplace_back("But the claim then fails on another, which starves no action.");
}

void advise_on_divergence(const Goal& goal, std::vector<std::string>& lines) {
  const Proposals progress{Proposal{}};
  try {
    if (!FairnessTrials(goal).holds_with(progress)) return;
  } catch (const LimitReached&) {
    return;
  }
  lines.push_back(
      fmt::format("The loop is silent. Read on weak moves, the claim holds with {}.", print_proposals(goal, progress)));
}

}  // namespace

std::optional<Note> suggest_fairness(const Goal& goal, linear::Checker& checker, const linear::Witness& witness) {
  if (witness.decided_after) return std::nullopt;
  Note note{.key = "suggested_assumption", .title = "Fairness"};
  if (const Proposals starved = starved_actions(goal, checker, witness); !starved.empty()) {
    advise_on_starving(goal, starved, note.lines);
  }
  // The process has tau then, so the formula's open modalities hold it, as `progress` needs.
  const auto is_silent = [](const Move& move) { return move.action == ActionId::tau; };
  if (std::ranges::all_of(witness.run.loop, is_silent) &&
      !linear::assumes(goal.claim.fairness, Fairness::Kind::progress)) {
    advise_on_divergence(goal, note.lines);
  }
  return note.lines.empty() ? std::nullopt : std::optional(std::move(note));
}

}  // namespace ssar
