#include "engine/game/move_cache.h"

#include <gtest/gtest.h>

namespace ssar::game {
namespace {

// Two states have moves, with many labels, to states on both sides of the distance that fits into one word.
class FarApart final : public StateSpace {
 public:
  static constexpr std::uint32_t kLast = (1U << 22U) + 150;

  void moves(StateId state, std::vector<Move>& out) override {
    for (std::uint32_t i = 0; i < 300 && index(state) % kLast == 0; ++i) {
      const auto unhidden = id_at<ActionId>(2 + i / 2);
      out.push_back(
          {i % 2 == 0 ? unhidden : ActionId::tau, unhidden, id_at<StateId>(state == kInitial ? kLast - i : i)});
    }
  }
  bool terminated(StateId) override { return false; }
  ProcId term(StateId) override { return ProcId::stop; }
  std::size_t size() const override { return kLast + 1; }
};

TEST(MoveCache, GivesBackMovesWithAnyLabelAndAnyDistance) {
  FarApart space;
  MoveCache cache(space);
  const std::vector<StateId> states{id_at<StateId>(FarApart::kLast), id_at<StateId>(7), StateSpace::kInitial};
  cache.fetch(states);
  EXPECT_FALSE(cache.has(id_at<StateId>(8)));
  for (const StateId state : states) {
    std::vector<Move> expected;
    space.moves(state, expected);
    std::vector<Move> found;
    for (MoveCache::Place place = cache.first(state); place != MoveCache::kEnd;) {
      const MoveCache::Entry entry = cache.read(state, place);
      found.push_back(cache.move(entry.label, entry.target));
      place = entry.next;
    }
    EXPECT_EQ(found, expected);
  }
}

}  // namespace
}  // namespace ssar::game
