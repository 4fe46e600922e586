#include "engine/game/explorer.h"

#include <algorithm>

#include "base/assertion.h"
#include "base/stack.h"

namespace ssar::game {
namespace {

constexpr std::size_t kFirstRound = 8;
constexpr std::size_t kLargeGame = std::size_t{1} << 18U;
constexpr std::size_t kFewOptions = 2;
constexpr std::size_t kLargestBatch = 64;
constexpr std::uint8_t kTooManyToCount = UINT8_MAX;
constexpr PerPlayer<bool> kBoth{true, true};

}  // namespace

void Explorer::decide(Position root) {
  const auto is_done = [&] { return is_decided(arena_.status(root)); };
  if (arena_.status(root) == Status::unseen) enqueue(root);
  // A game that has stayed undecided for long will most likely be built to the end, so it is solved less often.
  for (std::size_t round = kFirstRound; !is_done(); round = work_ * (work_ < kLargeGame ? 2 : 4)) {
    try {
      explore_round(root, round);
    } catch (const LimitReached& limit) {
      if (limit.limit() != Limit::states) throw;
      settle_for(kBoth);
      if (!is_done()) throw;
    }
    if (is_done()) return;
    if (frontier_.empty()) {
      if (undecided_.size() < work_) undecided_ = {};  // no longer needed, and the peak of memory comes now
      settle_for(kBoth);
      SSAR_ASSERT(is_done(), "a complete game was left unsolved");
      return;
    }
    // A player who has had no choice cannot win yet: the other can lead the play to the frontier.
    settle_for({has_chosen_.prover || !has_chosen_.refuter, has_chosen_.refuter || !has_chosen_.prover});
    if (has_chosen_.prover && has_chosen_.refuter && !is_done()) drop_irrelevant(root);
  }
}

// A large game whose frontier shrinks is probably near its end, and gets some more time to reach it.
void Explorer::explore_round(Position root, std::size_t round) {
  std::size_t widest = 0;
  while (!frontier_.empty() && !is_decided(arena_.status(root))) {
    widest = std::max(widest, frontier_.size());
    const bool is_ending = round > kLargeGame && frontier_.size() < widest - widest / 16;
    if (work_ >= (is_ending ? 2 * round : round)) return;
    expand_batch(root);
  }
}

// Each root starts from an empty frontier, and so is as local as a first one. Many roots could then search the same
// positions and leave them undecided each time. Once that has cost more than the arena holds, as much again is spent
// on a search that does not stop at the root.
void Explorer::decide_next(Position root) {
  if (is_decided(arena_.status(root))) return;
  work_ = 0;
  has_chosen_ = {};
  const bool goes_beyond = wasted_ > 2 * arena_.size();
  if (goes_beyond) explore_beyond(root, wasted_);
  decide(root);
  const std::size_t dropped = drop_irrelevant(root);
  wasted_ = goes_beyond ? 0 : wasted_ + dropped;
}

void Explorer::explore_beyond(Position root, std::size_t expansions) {
  enqueue(root);
  const std::size_t end = expansions_ + expansions;
  try {
    while (expansions_ < end && !frontier_.empty()) expand_batch(std::nullopt);
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::states) throw;
  }
  settle_for(kBoth);
  drop_irrelevant(kTrue);
  work_ = 0;
}

// Undecided positions that the root does not depend on become unseen again, so that the search does not go on below
// them. Returns their number.
std::size_t Explorer::drop_irrelevant(Position root) {
  relevant_.grow_to(arena_.size() >> Arena::kPageBits);
  const auto bit = [](Position position) { return 1U << (position & Arena::kPageMask); };
  std::deque<Position> pending;
  const auto reach = [&](Position position) {
    std::uint16_t& bits = relevant_[position >> Arena::kPageBits];
    if ((bits & bit(position)) != 0 || is_decided(arena_.status(position))) return;
    bits |= bit(position);
    if (arena_.status(position) == Status::open) pending.push_back(position);
  };
  for (reach(root); !pending.empty(); pending.pop_front()) {
    budget_.tick();
    arena_.for_each_option(pending.front(), [&](const Option& option) { reach(option.position); });
  }
  std::size_t dropped = 0;
  for (const std::uint32_t page : live_pages_) {
    const std::uint16_t bits = std::exchange(relevant_[page], 0);
    is_live_[page] = bits != 0;
    for (Position offset = 0; offset <= Arena::kPageMask; ++offset) {
      const Position position = page << Arena::kPageBits | offset;
      const Status status = arena_.status(position);
      if ((bits & bit(position)) != 0 || status == Status::unseen || is_decided(status)) continue;
      arena_.set_status(position, Status::unseen);
      ++dropped;
    }
  }
  std::erase_if(live_pages_, [&](std::uint32_t page) { return !is_live_[page]; });
  std::erase_if(frontier_, [&](Position position) { return arena_.status(position) != Status::queued; });
  return dropped;
}

void Explorer::mark_seen(Position position, Status status) {
  arena_.set_status(position, status);
  const std::uint32_t page = position >> Arena::kPageBits;
  is_live_.grow_to(page + 1);
  if (!std::exchange(is_live_[page], true)) live_pages_.push_back(page);
}

void Explorer::enqueue(Position position) {
  mark_seen(position, Status::queued);
  frontier_.push_back(position);
}

// Batches start small, so that an early verdict has not paid for states that it does not need.
void Explorer::expand_batch(std::optional<Position> root) {
  const std::size_t size = std::min({frontier_.size(), kLargestBatch, 1 + work_ / 512});
  batch_.clear();
  for (std::size_t i = 0; i < size; ++i) {
    const Position position = frontier_[i];
    const StateId state = arena_.state(position);
    if (size > 1 && !arena_.moves().has(state) && !arena_.rule(position).atom) batch_.push_back(state);
  }
  std::sort(batch_.begin(), batch_.end());
  batch_.erase(std::unique(batch_.begin(), batch_.end()), batch_.end());
  if (!batch_.empty()) arena_.moves().fetch(batch_);
  for (std::size_t i = 0; i < size && !(root && is_decided(arena_.status(*root))); ++i) {
    const Position position = frontier_.front();
    frontier_.pop_front();
    if (arena_.status(position) == Status::queued) expand(position);
  }
}

void Explorer::expand(Position position) {
  budget_.tick();
  ++work_;
  ++expansions_;
  mark_seen(position, Status::expanding);
  const Rule& rule = arena_.rule(position);
  const StateId state = arena_.state(position);
  if (rule.atom) return pass_back(position, holds_at(state, *rule.atom) ? Player::prover : Player::refuter, kTrue);

  // Refining `<true>true` adds an option at the same state for each body with a choice. One move often spares them all.
  if (rule.may_win_in_one && rule.here.size() > kFewOptions && arena_.moves().has(state)) {
    const Position winning = rule.owner == Player::prover ? kTrue : kFalse;
    const auto wins = [&](const Option& option) { return option.position == winning; };
    if (arena_.find_move(arena_.rule_id(position), rule, state, wins)) return pass_back(position, rule.owner, winning);
  }
  // Otherwise the options at the same state come first: they cost no move, and may spare all moves.
  for (const RuleId next : rule.here) {
    const Position option = arena_.position(next, state);
    if (arena_.status(option) <= Status::queued) {
      guard_stack();
      if (arena_.status(option) == Status::unseen) arena_.set_link(option, position);
      expand(option);
    }
    if (arena_.status(option) == won_by(rule.owner)) return pass_back(position, rule.owner, option);
    if (!is_decided(arena_.status(option)) && rule.here.size() + rule.modalities.size() > 1)
      has_chosen_[rule.owner] = true;
  }
  if (!arena_.has_options_ready(position)) arena_.moves().fetch({&state, 1});
  list_options(position, rule.owner);
}

void Explorer::list_options(Position position, Player owner) {
  std::size_t undecided = 0;
  Position last = kTrue;
  unseen_.clear();
  const bool owner_wins = arena_.find_option(position, [&](const Option& option) {
    ++work_;
    last = option.position;
    const Status status = arena_.status(last);
    if (status == Status::unseen) unseen_.push_back(last);
    if (!is_decided(status)) ++undecided;
    return status == won_by(owner);
  });
  if (owner_wins || undecided == 0) return pass_back(position, owner_wins ? owner : opponent(owner), last);
  for (const Position option : unseen_) {
    if (arena_.status(option) != Status::unseen) continue;
    arena_.set_link(option, position);
    enqueue(option);
  }
  if (undecided > 1) has_chosen_[owner] = true;
  undecided_.grow_to(arena_.size());
  undecided_[position] = static_cast<std::uint8_t>(std::min<std::size_t>(undecided, kTooManyToCount));
  arena_.set_status(position, Status::open);
}

void Explorer::pass_back(Position position, Player winner, Position choice) {
  while (true) {
    const Position finder = arena_.link(position);
    arena_.set_status(position, won_by(winner));
    arena_.set_link(position, choice);
    if (arena_.status(finder) != Status::open) return;
    if (arena_.rule(finder).owner != winner && (undecided_[finder] == kTooManyToCount || --undecided_[finder] > 0)) {
      return;
    }
    choice = position;
    position = finder;
  }
}

bool Explorer::holds_at(StateId state, FormulaId atom) {
  switch (store_.formulas[atom].kind) {
    case FormulaKind::truth: return true;
    case FormulaKind::falsity: return false;
    case FormulaKind::terminated: return space_.terminated(state);
    case FormulaKind::not_terminated: return !space_.terminated(state);
    case FormulaKind::at: return space_.passes(state, store_.formulas.test(atom));
    case FormulaKind::not_at: return !space_.passes(state, store_.formulas.test(atom));
    default: SSAR_ASSERT(oracle_, "a path formula was checked without an oracle"); return oracle_(state, atom);
  }
}

}  // namespace ssar::game
