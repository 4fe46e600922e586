#include "engine/sweep/stored_moves.h"

namespace ssar::sweep {

void StoredMoves::add(unsigned member, std::span<const StateId> sources, const network::Successors& moves,
                      std::span<const StateId> targets) {
  Log& log = logs_[member];
  const std::size_t first_row = log.rows.size();
  const std::size_t first = log.targets.size();
  log.rows.grow_to(first_row + sources.size());
  log.targets.grow_to(first + targets.size());
  log.matches.grow_to(first + targets.size());
  for (std::uint32_t at = 0, begin = 0; at < sources.size(); begin = moves.ends()[at++]) {
    log.rows[first_row + at] = {sources[at], moves.ends()[at] - begin};
  }
  std::ranges::copy(targets, log.targets.data() + first);
  // Through pointers of its own, as a store of a byte would make the compiler load all members again.
  std::uint8_t* out = log.matches.data() + first;
  const Bits* const matching = formula_.matching_by_action();
  for (const network::Label label : moves.labels(0, targets.size()))
    *out++ = static_cast<std::uint8_t>(matching[index(label.action)]);
}

// What one thread finds alone, batch by batch, is joined into rounds of some size.
void StoredMoves::close_round(std::size_t states) {
  constexpr std::size_t kMovesAlone = 1U << 16U;
  bool is_shared = false;
  for (Log& log : logs_) {
    rows_ += log.rows.size() - log.ends.back().first;
    moves_ += log.targets.size() - log.ends.back().second;
    is_shared = is_shared || (&log != logs_.data() && log.rows.size() > log.ends.back().first);
    if (renumbered_.empty()) continue;
    for (StateId& target : log.targets.span().subspan(log.ends.back().second)) {
      if (index(target) >= states) target = renumbered_.at(target);
    }
  }
  renumbered_.clear();
  const bool joins = !is_shared && !is_shared_.empty() && !is_shared_.back() &&
                     slice(0, is_shared_.size() - 1).targets.size() < kMovesAlone;
  if (!joins) is_shared_.push_back(is_shared);
  for (Log& log : logs_) {
    log.ends.resize(is_shared_.size() + 1);
    log.ends.back() = {log.rows.size(), log.targets.size()};
  }
}

StoredMoves::Slice StoredMoves::slice(unsigned member, std::size_t round) const {
  const Log& log = logs_[member];
  const auto [first_row, first] = log.ends[round];
  const auto [end_row, end] = log.ends[round + 1];
  return {{log.rows.data() + first_row, end_row - first_row},
          {log.targets.data() + first, end - first},
          {log.matches.data() + first, end - first}};
}

void StoredMoves::for_each_slice(absl::FunctionRef<void(const Slice&)> visit, Budget& budget) {
  for (std::size_t round = is_shared_.size(); round-- > 0;) {
    budget.poll();
    is_shared_[round] ? pool_.run([&](unsigned member) { visit(slice(member, round)); }) : visit(slice(0, round));
  }
}

}  // namespace ssar::sweep
