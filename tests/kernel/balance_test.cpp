#include "kernel/balance.h"

#include <gtest/gtest.h>

#include <map>

#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/rules.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

// Its sets are mostly the common actions of the two sides, and each operand shares a few actions with its neighbours.
ProcId random_row(Store& store, Random& random, unsigned seed) {
  Processes& processes = store.processes;
  const bool is_ccs = random.one_in(2);
  const auto link = [](std::size_t at) { return "link" + std::to_string(at); };
  std::vector<ActionId> blocked;
  ProcId row = ProcId::done;
  for (std::size_t at = 0, count = 3 + random.below(4); at < count; ++at) {
    std::vector<std::string> labels{link(at), (is_ccs ? "'" : "") + link(at + 1), "own"};
    if (random.one_in(4)) labels.push_back((is_ccs && random.one_in(2) ? "'" : "") + link(random.below(count)));
    const ProcId operand = RandomTerms(store, seed * 8 + at, labels).process({.depth = 1});
    if (!random.one_in(4)) blocked.push_back(store.actions.from_label(link(at)));
    SetId set = store.actions.intersect(alphabet(store, row), alphabet(store, operand));
    set = store.actions.subtract(set, store.actions.set({ActionId::tau, store.actions.from_label("own")}));
    if (random.one_in(8)) set = store.actions.set({store.actions.from_label(random.one_in(2) ? "own" : link(at))});
    const auto [left, right] = random.one_in(3) ? std::pair(operand, row) : std::pair(row, operand);
    row = at == 0 ? operand : is_ccs ? processes.ccs(left, right) : processes.parallel(left, set, right);
  }
  return is_ccs ? processes.restrict(store.actions.set(blocked), row) : row;
}

// Certificates name states and moves by position, so bisimilarity would not be enough.
TEST(Balance, KeepsTheStatesAndTheOrderOfTheirMoves) {
  std::size_t regrouped_rows = 0;
  for_each_seed(1000, [&](unsigned seed) {
    Store store;
    Budget budget;
    Rules rules(store, budget);
    Random random(seed);
    const ProcId original = rules.normal(random_row(store, random, seed));
    const ProcId regrouped = balanced(store, original, budget, 3);
    Random::show([&] { return show_process(store, original, 1000) + "\n" + show_process(store, regrouped, 1000); });
    ASSERT_EQ(rules.normal(regrouped), regrouped);
    regrouped_rows += regrouped != original ? 1 : 0;
    std::map<ProcId, ProcId> images{{original, regrouped}};
    std::vector<ProcId> states{original};
    for (std::size_t at = 0; at < states.size() && at < 40; ++at) {
      const ProcId image = images.at(states[at]);
      ASSERT_EQ(unbalanced(store.processes, original, regrouped, image, budget), states[at]);
      ASSERT_EQ(rules.terminated(image), rules.terminated(states[at]));
      const std::vector<TermMove> theirs = rules.moves(states[at]);
      const std::vector<TermMove> ours = rules.moves(image);
      ASSERT_EQ(ours.size(), theirs.size());
      for (std::size_t move = 0; move < ours.size(); ++move) {
        const auto [entry, is_new] = images.emplace(theirs[move].target, ours[move].target);
        ASSERT_EQ(ours[move], (TermMove{theirs[move].action, theirs[move].unhidden, entry->second}));
        if (is_new) states.push_back(theirs[move].target);
      }
    }
  });
  EXPECT_GT(regrouped_rows, 400);
}

TEST(Balance, AMoveOfALongRowMakesFewTerms) {
  constexpr std::size_t kLength = 512;
  Store store;
  Budget budget;
  Processes& processes = store.processes;
  const auto link = [&](std::size_t at) { return store.actions.make("link", {std::to_string(at)}); };
  std::vector<ActionId> links;
  ProcId row = processes.action(store.actions.co(link(0)));
  for (std::size_t at = 0; at < kLength; ++at) {
    links.push_back(link(at));
    row = processes.ccs(
        row, processes.sequence(processes.action(link(at)), processes.action(store.actions.co(link(at + 1)))));
  }
  Rules rules(store, budget);
  ProcId state = balanced(store, processes.restrict(store.actions.set(links), row), budget);
  const std::size_t before = processes.size();
  for (std::size_t at = 0; at < kLength; ++at) state = rules.moves(state).at(0).target;
  EXPECT_LT(processes.size() - before, 100 * kLength);
}

TEST(Alphabet, NestedHidingMakesNoSetForEachLevel) {
  Store store;
  ProcId term = ProcId::done;
  for (std::size_t at = 0; at < 1000; ++at) {
    const ActionId hidden = store.actions.make("h", {std::to_string(at)});
    const ProcId shown = store.processes.action(store.actions.make("b", {std::to_string(at)}));
    term = store.processes.hide(store.actions.set({hidden}),
                                store.processes.choice({store.processes.action(hidden), shown, term}));
  }
  const std::size_t before = store.actions.weight();
  EXPECT_EQ(store.actions.members(alphabet(store, term)).size(), 1001);
  EXPECT_LT(store.actions.weight() - before, 2000);
}

}  // namespace
}  // namespace ssar
