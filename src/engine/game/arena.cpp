#include "engine/game/arena.h"

namespace ssar::game {

Arena::Arena(const Store& store, StateSpace& space, Budget& budget) : moves_(space), rules_(store, moves_, budget) {
  add_page(RuleId::truth, 0);
  status_[kTrue] = Status::proved;
  status_[kFalse] = Status::refuted;
}

std::uint32_t Arena::find_page(RuleId rule, std::uint32_t block) {
  const bool listed = index(rule) < kListedRules;
  if (listed) listed_pages_[index(rule)].grow_to(block + 1);
  std::uint32_t& page = listed ? listed_pages_[index(rule)][block] : hashed_pages_[std::pair(rule, block)];
  if (page == 0) page = add_page(rule, block);
  return page;
}

std::uint32_t Arena::add_page(RuleId rule, std::uint32_t block) {
  const std::size_t positions = (pages_.size() + 1) << kPageBits;
  if (positions >= UINT32_MAX) throw LimitReached(Limit::size, "the game has too many positions");
  status_.grow_to(positions);
  links_.grow_to(positions);
  pages_.push_back({rule, block});
  return static_cast<std::uint32_t>(pages_.size() - 1);
}

}  // namespace ssar::game
