#include <gmock/gmock.h>

#include <map>
#include <set>

#include "kernel/alphabet.h"
#include "kernel/breadth_first.h"
#include "kernel/print.h"
#include "kernel/rules.h"
#include "kernel/synchronisation.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

using ActionSet = std::set<ActionId>;

ActionSet shown_by(Store& store, ProcId id, std::map<ProcId, ActionSet>& known) {
  const Proc node = store.processes[id];
  ActionSet labels;
  if (node.kind == ProcKind::action) return {node.action()};
  if (node.kind == ProcKind::product) {
    ActionSet left = known[node.left];
    ActionSet right = known[node.right];
    left.insert(ActionId::idle);
    right.insert(ActionId::idle);
    for (const ActionId one : left) {
      for (const ActionId other : right) labels.insert(store.actions.pair(one, other));
    }
    labels.erase(store.actions.pair(ActionId::idle, ActionId::idle));
    return labels;
  }
  for (const ProcId child : store.processes.children(id)) {
    for (const ActionId action : known[child]) {
      for (const ActionId shown : node.is_relabelling() ? relabel(store, node, action) : Shown{action})
        labels.insert(shown);
    }
  }
  if (node.kind != ProcKind::ccs) return labels;
  for (const ActionId action : known[node.left]) {
    const ActionId partner = store.actions.co(action);
    if (partner != action && known[node.right].contains(partner)) labels.insert(ActionId::tau);
  }
  return labels;
}

ActionSet naive_alphabet(Store& store, ProcId root) {
  std::map<ProcId, ActionSet> known;
  for (std::map<ProcId, ActionSet> before{{root, {}}}; before != known;) {
    before = known;
    for (const ProcId id : subterms(store.processes, root)) known[id] = shown_by(store, id, known);
    if (known.size() == 1) break;
  }
  return known[root];
}

TEST(Alphabet, AgreesWithPlainIteration) {
  for_each_seed(1000, [&](unsigned seed) {
    Store store;
    const ProcId process = RandomTerms(store, seed).process({.ccs = true, .product = true});
    const auto members = store.actions.members(alphabet(store, process));
    ASSERT_EQ(ActionSet(members.begin(), members.end()), naive_alphabet(store, process));
  });
}

TEST(Alphabet, FollowsRecursionThroughARenaming) {
  Store store;
  const ActionId a = store.actions.make("a");
  const ActionId b = store.actions.make("b");
  const ActionId c = store.actions.make("c");
  const DefinitionId x = store.processes.declare("x");
  const ProcId again = store.processes.rename({{a, b}, {b, c}}, store.processes.call(x));
  store.processes.define(x, store.processes.sequence(store.processes.action(a), again));
  EXPECT_EQ(print_set(store.actions, alphabet(store, store.processes.call(x))), "{a, b, c}");
}

TEST(Negation, FlipsEveryState) {
  for_each_seed(500, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random.process();
    const FormulaId formula = random.formula(alphabet(store, process));
    const auto graph = plain_graph(store, process, 40);
    if (!graph) return;
    std::vector<bool> expected = naive_denotation(store, *graph, formula);
    expected.flip();
    ASSERT_EQ(naive_denotation(store, *graph, negate(store.formulas, formula)), expected);
  });
}

TEST(Labels, ThatPrintAlikeAreOneAction) {
  Actions actions;
  EXPECT_EQ(actions.from_label("r1(d1, true)"), actions.make("r1", {"d1", "true"}));
  EXPECT_EQ(actions.from_label("'a"), actions.co(actions.make("a")));
  EXPECT_EQ(actions.from_label("(a, _)"), actions.pair(actions.make("a"), ActionId::idle));
  EXPECT_EQ(actions.from_label("tau"), ActionId::tau);
  EXPECT_NE(actions.from_label("_"), ActionId::idle);
  EXPECT_EQ(actions.label(actions.from_label("odd (text")), "odd (text");
}

TEST(Rules, AHiddenMoveRemembersItsAction) {
  Store store;
  const ActionId a = store.actions.make("a");
  Budget budget;
  const auto moves =
      Rules(store, budget).moves(store.processes.hide(store.actions.set({a}), store.processes.action(a)));
  ASSERT_EQ(moves.size(), 1U);
  EXPECT_EQ(moves[0].action, ActionId::tau);
  EXPECT_EQ(moves[0].unhidden, a);
}

TEST(Rules, ExponentiallyManyMovesEndAtTheTimeLimit) {
  Store store;
  Processes& processes = store.processes;
  const ActionId a = store.actions.make("a");
  const ProcId leaf = processes.action(a);
  const ProcId part = processes.choice({leaf, processes.sequence(leaf, leaf)});
  ProcId all = part;
  for (int count = 0; count < 60; ++count) all = processes.parallel(all, store.actions.set({a}), part);
  Budget budget({.timeout = 0.01});
  EXPECT_THROW(Rules(store, budget).moves(all), LimitReached);
}

// Ids are given in order of creation, so two stores are alike if the same terms get the same ids in both.
TEST(Store, RollingBackLeavesNoTrace) {
  const auto fill = [](Store& store, unsigned seed) {
    RandomTerms random(store, seed);
    const ProcId process = random.process({.ccs = true, .product = seed % 3 == 0});
    const SetId shown = alphabet(store, process);
    const FormulaId formula = random.formula(shown);
    return std::tuple(process, shown, formula, print_set(store.actions, shown), store.weight());
  };
  for_each_seed(500, [&](unsigned seed) {
    Store rolled;
    Store plain;
    ASSERT_EQ(fill(rolled, seed), fill(plain, seed));
    const Store::Mark mark = rolled.mark();
    for (unsigned other = 1; other < 6; ++other) fill(rolled, seed + other);
    rolled.roll_back(mark);
    for (const unsigned next : {seed + 3, seed, seed + 1}) ASSERT_EQ(fill(rolled, next), fill(plain, next));
  });
}

TEST(Rules, AMillionNestedSequencesFitOnTheStack) {
  Store store;
  const ProcId a = store.processes.action(store.actions.make("a"));
  ProcId process = a;
  for (int count = 0; count < 1'000'000; ++count) process = store.processes.sequence(process, a);
  Budget budget;
  EXPECT_EQ(Rules(store, budget).moves(process).size(), 1U);
}

TEST(Subterms, BreadthFirstFindsTheSameOnes) {
  Store store;  // one for all, so that a walk is small beside it at some seeds and large at others
  for_each_seed(500, [&](unsigned seed) {
    const ProcId process = RandomTerms(store, seed).process({.depth = 4, .ccs = true, .product = true});
    std::vector<ProcId> expected = subterms(store.processes, process);
    std::vector<ProcId> found = subterms_breadth_first(store.processes, process);
    std::ranges::sort(expected);
    std::ranges::sort(found);
    ASSERT_EQ(found, expected);
  });
}

}  // namespace
}  // namespace ssar
