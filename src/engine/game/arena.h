#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>

#include "engine/game/move_cache.h"
#include "engine/game/rule_book.h"

namespace ssar::game {

// A rule at a state. The two constants have one position each, whatever the state.
using Position = std::uint32_t;
constexpr Position kTrue = 0;
constexpr Position kFalse = 1;

enum class Status : std::uint8_t {
  unseen,
  queued,     // on the frontier
  expanding,  // its options are being listed
  open,       // each option is decided or was seen
  pending,    // these three are open positions while a clean sweep is tried; see clean_sweep.cpp
  assumed,
  gained,
  proved,
  refuted,
};

using Pages = std::vector<std::uint32_t>;

constexpr bool is_decided(Status status) { return status >= Status::proved; }
constexpr Status won_by(Player player) { return player == Player::prover ? Status::proved : Status::refuted; }

struct Option {
  static constexpr Label kStays = UINT32_MAX;

  Position position;
  RuleId rule;
  StateId state;
  Label label = kStays;
  FormulaId modality = FormulaId::truth;

  bool is_move() const { return label != kStays; }
};

// The explored part of the game, without edges. Positions come in pages of one rule and 16 successive states. A formula
// of few rules thus has dense arrays, and one of thousands pays only for the pages that it touches.
class Arena {
 public:
  static constexpr unsigned kPageBits = 4;
  static constexpr std::uint32_t kPageMask = (1U << kPageBits) - 1;

  Arena(const Store& store, StateSpace& space, Budget& budget);

  Position position(RuleId rule, StateId state) {
    if (rule <= RuleId::falsity) return index(rule);
    const std::uint32_t block = index(state) >> kPageBits;
    const bool listed = index(rule) < kListedRules && block < listed_pages_[index(rule)].size();
    std::uint32_t page = listed ? listed_pages_[index(rule)][block] : 0;
    if (page == 0) page = find_page(rule, block);
    return page << kPageBits | (index(state) & kPageMask);
  }
  // All positions are below this.
  std::size_t size() const { return status_.size(); }
  RuleId rule_id(Position position) const {
    return position <= kFalse ? id_at<RuleId>(position) : pages_[position >> kPageBits].rule;
  }
  const Rule& rule(Position position) { return rules_[rule_id(position)]; }
  StateId state(Position position) const {
    return id_at<StateId>(pages_[position >> kPageBits].block << kPageBits | (position & kPageMask));
  }

  Status status(Position position) const { return status_[position]; }
  void set_status(Position position, Status status) { status_[position] = status; }
  // Of a position that its owner wins, the winning option. Of an undecided one, the position that found it.
  Position link(Position position) const { return links_[position]; }
  void set_link(Position position, Position link) { links_[position] = link; }

  // Offers the options until `accept` takes one, and says whether it did. They must be ready.
  template <typename Accept>
  bool find_option(Position from, Accept accept) {
    const RuleId id = rule_id(from);
    const StateId source = state(from);
    const Rule& own = rules_[id];
    for (const RuleId next : own.here) {
      if (accept(Option{position(next, source), next, source})) return true;
    }
    return !own.modalities.empty() && find_move(id, own, source, accept);
  }
  // The same, among the moves only.
  template <typename Accept>
  bool find_move(RuleId id, const Rule& own, StateId source, Accept accept) {
    // All moves in turn, or only those that an index has picked.
    std::optional<std::vector<MoveCache::Place>> picked;
    if (moves_.is_wide(source) && own.broad.empty()) [[unlikely]]
      picked = moves_.places_of(source, own.by_action);
    std::size_t taken = 0;
    const auto next_picked = [&] { return taken < picked->size() ? (*picked)[taken++] : MoveCache::kEnd; };
    for (MoveCache::Place place = picked ? next_picked() : moves_.first(source); place != MoveCache::kEnd;) {
      const MoveCache::Entry move = moves_.read(source, place);
      const ContinuationRange range = rules_.continuations(id, own, move.label);
      for (std::uint32_t at = range.begin; at < range.end; ++at) {
        const Continuation next = rules_.continuation(at);
        if (accept(Option{position(next.rule, move.target), next.rule, move.target, move.label, next.modality})) {
          return true;
        }
      }
      place = picked ? next_picked() : move.next;
    }
    return false;
  }
  template <typename Visit>
  void for_each_option(Position from, Visit visit) {
    find_option(from, [&](const Option& option) {
      visit(option);
      return false;
    });
  }
  // Whether the options of a position can be read. One that an option at the same state decided never needed its moves.
  bool has_options_ready(Position position) { return rule(position).modalities.empty() || moves_.has(state(position)); }

  MoveCache& moves() { return moves_; }
  RuleBook& rules() { return rules_; }

 private:
  static constexpr std::uint32_t kListedRules = 64;

  struct Page {
    RuleId rule;
    std::uint32_t block;
  };

  std::uint32_t find_page(RuleId rule, std::uint32_t block);
  std::uint32_t add_page(RuleId rule, std::uint32_t block);

  MoveCache moves_;
  RuleBook rules_;
  LargeArray<Page> pages_;
  std::array<LargeArray<std::uint32_t>, kListedRules> listed_pages_;
  absl::flat_hash_map<std::pair<RuleId, std::uint32_t>, std::uint32_t> hashed_pages_;
  LargeArray<Status> status_;
  LargeArray<Position> links_;
};

}  // namespace ssar::game
