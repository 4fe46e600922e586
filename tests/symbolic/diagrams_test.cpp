// The diagrams against sets of vectors, and the relations against sets of pairs.

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

#include "engine/symbolic/order.h"
#include "engine/symbolic/recurrence.h"
#include "engine/symbolic/saturation.h"
#include "samples.h"

namespace ssar::symbolic {
namespace {

using Vectors = std::set<Vector>;
using Pairs = std::set<std::pair<Vector, Vector>>;

class World {
 public:
  explicit World(unsigned seed) : random_(seed) {
    for (Value code = 0; code < 24; ++code) all.push_back({0, code % 3, 0, code / 3 % 2, code / 6});
  }

  Vectors random_vectors() {
    Vectors chosen;
    const std::size_t density = random_() % 8;
    std::ranges::copy_if(all, std::inserter(chosen, chosen.end()),
                         [&](const Vector&) { return random_() % 7 < density; });
    return chosen;
  }
  Relation random_relation(Level level = 4) {
    if (level == 0) return kStay;
    if (random_() % 2 == 0) return random_relation(level - 1);
    std::vector<Edge> edges(1 + random_() % 3);
    for (Edge& edge : edges) edge = {value(level), value(level), random_relation(level - 1)};
    return relations.make(level, edges);
  }
  Set set_of(const Vectors& vectors) {
    Set set;
    for (const Vector& vector : vectors) set = set | Set(diagrams, diagrams.singleton(vector));
    return set;
  }
  Pairs pairs_of(const std::vector<Relation>& members) {
    Pairs pairs;
    for (const Relation member : members) {
      for (const Vector& from : all) {
        Vector to = from;
        relations.find_successor(member, to, [&] { return pairs.emplace(from, to).second && false; });
      }
    }
    return pairs;
  }

  Budget budget;
  Diagrams diagrams{budget};
  Relations relations{{1, 3, 1, 2, 4}, budget};
  Drafts drafts{relations};
  std::vector<Vector> all;

 private:
  Value value(Level level) { return static_cast<Value>(random_() % relations.size(level)); }

  Random random_;
};

Vectors naive_image(const Pairs& pairs, const Vectors& from, const Vectors& within) {
  Vectors image;
  for (const auto& [source, target] : pairs) {
    if (from.contains(source) && within.contains(target)) image.insert(target);
  }
  return image;
}

Vectors naive_closure(const Pairs& pairs, Vectors found, const Vectors& within) {
  for (std::size_t size = 0; std::exchange(size, found.size()) != found.size();)
    found.merge(naive_image(pairs, found, within));
  return found;
}

TEST(Diagrams, AreSetsAlsoAfterACollection) {
  for_each_seed(200, [&](unsigned seed) {
    World world(seed);
    const Vectors left = world.random_vectors();
    const Vectors right = world.random_vectors();
    const Set one = world.set_of(left);
    world.diagrams.collect();
    const Set other = world.set_of(right);
    const Set either = one | other;
    const Set both = one & other;
    world.diagrams.collect();
    for (const Vector& vector : world.all) {
      ASSERT_EQ(either.contains(vector), left.contains(vector) || right.contains(vector)) << seed;
      ASSERT_EQ(both.contains(vector), left.contains(vector) && right.contains(vector)) << seed;
      ASSERT_EQ((one - other).contains(vector), left.contains(vector) && !right.contains(vector)) << seed;
    }
    ASSERT_TRUE(world.set_of(left) == one && ((one - other) | both) == one) << seed;
  });
}

TEST(Relations, AreSetsOfPairs) {
  for_each_seed(200, [&](unsigned seed) {
    World world(seed);
    const Relation first = world.random_relation();
    const Relation second = world.random_relation();
    const Pairs later = world.pairs_of({second});
    Pairs composed;
    Pairs inverted;
    for (const auto& [from, via] : world.pairs_of({first})) {
      inverted.emplace(via, from);
      for (const Vector& to : naive_image(later, {via}, {world.all.begin(), world.all.end()}))
        composed.emplace(from, to);
    }
    ASSERT_EQ(world.pairs_of({world.relations.unite(first, second)}), world.pairs_of({first, second})) << seed;
    ASSERT_EQ(world.pairs_of({world.relations.compose(first, second)}), composed) << seed;
    ASSERT_EQ(world.pairs_of({world.relations.inverse(first)}), inverted) << seed;
  });
}

TEST(Saturation, IsThePlainClosure) {
  for_each_seed(300, [&](unsigned seed) {
    World world(seed);
    std::vector<Relation> members(1 + seed % 6);
    for (Relation& member : members) member = world.random_relation();
    const Pairs pairs = world.pairs_of(members);
    Moves moves(world.diagrams, world.relations, world.drafts, members);
    Vectors within = world.random_vectors();
    const Vectors from{world.all[seed % 24], world.all[seed * 7 % 24]};
    ASSERT_TRUE(moves.image(world.set_of(within), world.set_of(within)) ==
                world.set_of(naive_image(pairs, within, within)))
        << seed;
    ASSERT_TRUE(moves.closure(world.set_of(from)) ==
                world.set_of(naive_closure(pairs, from, {world.all.begin(), world.all.end()})))
        << seed;
    if (seed % 2 == 0) world.diagrams.collect();
    within.insert(from.begin(), from.end());
    ASSERT_TRUE(moves.closure(world.set_of(from), world.set_of(within)) ==
                world.set_of(naive_closure(pairs, from, within)))
        << seed;
  });
}

TEST(Recurrence, KeepsEachMoveOnACycleAndAddsNone) {
  std::size_t dropped = 0;
  for_each_seed(100, [&](unsigned seed) {
    World world(seed);
    std::vector<Relation> members(1 + seed % 5);
    for (Relation& member : members) member = world.random_relation();
    const Pairs pairs = world.pairs_of(members);
    const Pairs kept = world.pairs_of(recurring_parts(world.relations, members, world.budget));
    ASSERT_TRUE(std::ranges::includes(pairs, kept)) << seed;
    for (const auto& [from, to] : pairs) {
      if (kept.contains({from, to})) continue;
      ++dropped;
      ASSERT_FALSE(naive_closure(pairs, {to}, {world.all.begin(), world.all.end()}).contains(from)) << seed;
    }
  });
  EXPECT_GT(dropped, 100U);
}

TEST(Order, StraightensAShuffledChainFromItsStart) {
  Budget budget;
  std::vector<std::uint32_t> chain(60);
  std::iota(chain.begin(), chain.end(), 0);
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::shuffle(chain.begin(), chain.end(), std::mt19937(seed));
    std::vector<Meeting> meetings;
    for (std::size_t at = 1; at < chain.size(); ++at) meetings.push_back({chain[at - 1], chain[at]});
    EXPECT_EQ(order_components(60, meetings, {chain.front()}, budget), chain) << seed;
  }
}

}  // namespace
}  // namespace ssar::symbolic
