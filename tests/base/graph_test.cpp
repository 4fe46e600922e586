#include "base/graph.h"

#include <gtest/gtest.h>

#include "base/assertion.h"
#include "support/random.h"

namespace ssar {
namespace {

TEST(StrongComponents, AgreeWithTheTransitiveClosure) {
  for_each_seed(500, [&](unsigned seed) {
    Random random(seed);
    const std::size_t size = 1 + random() % 12;
    std::vector<std::vector<std::uint32_t>> edges(size);
    std::vector<std::vector<bool>> reaches(size, std::vector<bool>(size));
    for (std::size_t count = random() % (2 * size); count > 0; --count) {
      const std::size_t from = random() % size;
      edges[from].push_back(random() % 5 == 0 ? kSkipped : static_cast<std::uint32_t>(random() % size));
      if (edges[from].back() != kSkipped) reaches[from][edges[from].back()] = true;
    }
    for (std::size_t via = 0; via < size; ++via) {
      for (std::vector<bool>& row : reaches) {
        for (std::size_t to = 0; to < size; ++to) row[to] = row[to] || (row[via] && reaches[via][to]);
      }
    }
    Budget budget;
    const auto successor = [&](std::uint32_t node, std::uint32_t at) {
      return at < edges[node].size() ? edges[node][at] : kNoMoreEdges;
    };
    const StrongComponents found = strong_components(size, successor, budget);
    for (std::size_t from = 0; from < size; ++from) {
      EXPECT_EQ(found.cyclic[from], reaches[from][from]);
      for (std::size_t to = 0; to < size; ++to) {
        EXPECT_EQ(found.component[from] == found.component[to], from == to || (reaches[from][to] && reaches[to][from]));
        EXPECT_TRUE(!reaches[from][to] || found.component[from] >= found.component[to]);
      }
    }
  });
}

TEST(Assertion, SaysWhatWentWrongAndWhere) {
  const auto check = [](int value) { SSAR_ASSERT(value > 0, "it is " + std::to_string(value)); };
  check(1);
  try {
    check(0);
    FAIL();
  } catch (const std::logic_error& error) {
    EXPECT_TRUE(std::string(error.what()).starts_with("it is 0 (graph_test.cpp:"));
  }
}

}  // namespace
}  // namespace ssar
