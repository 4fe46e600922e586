#include "engine/symbolic/route.h"

#include "base/assertion.h"

namespace ssar::symbolic {

bool find_next(const Plays& plays, const System& system, Position from,
               const std::function<bool(const Position&, const Event*)>& accept) {
  const std::vector<Plays::Link>& links = plays.sites()[from.place].links;
  for (const Plays::Link& link : links) {
    from.place = link.target;
    if (!link.moves && link.guard.contains(from.state) && accept(from, nullptr)) return true;
  }
  for (const Plays::Link& link : links) {
    if (!link.moves || !link.guard.contains(from.state)) continue;
    from.place = link.target;
    for (const std::uint32_t at : system.events(*link.moves)) {
      const Event& event = system.model().events[at];
      if (system.model().relations.find_successor(event.relation, from.state, [&] { return accept(from, &event); })) {
        return true;
      }
    }
  }
  return false;
}

Route::Route(Plays& plays, System& system, Plays::Region targets, std::vector<bool> allowed, std::uint64_t effort)
    : plays_(plays), system_(system), targets_(std::move(targets)), allowed_(std::move(allowed)), effort_left_(effort) {
  restart();
}

void Route::restart() {
  found_.assign(targets_.size(), {});
  history_.assign(targets_.size(), {});
  now_ = 0;
  for (Plays::Place place = 0; place < targets_.size(); ++place) add(place, targets_[place]);
  take_staying_links();
}

bool Route::add(Plays::Place place, const Set& states) {
  const Set grown = found_[place] | states;
  if (grown == found_[place]) return false;
  history_[place].emplace_back(now_, found_[place] = grown);
  return true;
}

void Route::take_staying_links() {
  for (bool grew = true; std::exchange(grew, false);) {
    for (auto place = static_cast<Plays::Place>(found_.size()); place-- > 0;) {
      for (const Plays::Link& link : plays_.sites()[place].links) {
        system_.diagrams().budget().tick();
        ++now_;
        if (allowed_[place] && !link.moves && add(place, found_[link.target] & link.guard)) grew = true;
      }
    }
  }
}

void Route::grow_by_one_move() {
  const Plays::Region last = found_;
  ++now_;
  for (Plays::Place place = 0; place < last.size(); ++place) {
    if (allowed_[place]) add(place, plays_.before(place, last));
  }
}

// Up and down in turn, as a chain of moves that runs against a sweep gains only one in it.
void Route::grow_by_levels(const Position& wanted) {
  for (auto place = static_cast<Plays::Place>(found_.size()); place-- > 0;) {
    for (const Plays::Link& link : plays_.sites()[place].links) {
      if (!allowed_[place] || !link.moves) continue;
      std::vector<Selection> parts = system_.split(*link.moves);
      if (!goes_up_) std::ranges::reverse(parts);
      for (const Selection part : parts) {
        do {
          if (found_[wanted.place].contains(wanted.state)) return;
          ++now_;
        } while (add(place, system_.before(part, found_[link.target], link.guard)));
      }
    }
  }
  goes_up_ = !goes_up_;
}

void Route::cover(const Position& position) {
  while (!found_[position.place].contains(position.state)) {
    if (is_breadth_first_ && effort_left_ == 0) {
      is_breadth_first_ = false;
      restart();
      continue;
    }
    const Plays::Region last = found_;
    const std::uint64_t work = system_.diagrams().work();
    is_breadth_first_ ? grow_by_one_move() : grow_by_levels(position);
    take_staying_links();
    effort_left_ -= std::min(effort_left_, system_.diagrams().work() - work);
    SSAR_ASSERT(found_ != last, "a position that is won has no way to the end of its play");
  }
}

std::size_t Route::time_of(const Position& position) const {
  const auto& sets = history_[position.place];
  const auto first = std::partition_point(sets.begin(), sets.end(),
                                          [&](const auto& entry) { return !entry.second.contains(position.state); });
  return first == sets.end() ? kNotYet : first->first;
}

Position Route::follow(Position from, std::vector<Move>& moves) {
  cover(from);
  for (std::size_t time = time_of(from); time > 0; time = time_of(from)) {
    const bool goes_on = find_next(plays_, system_, from, [&](const Position& next, const Event* event) {
      const auto& sets = history_[next.place];
      const auto later = std::ranges::lower_bound(sets, time, {}, &std::pair<std::size_t, Set>::first);
      if (later == sets.begin() || !std::prev(later)->second.contains(next.state)) return false;
      if (event != nullptr) moves.push_back({event->action, event->unhidden});
      from = next;
      return true;
    });
    SSAR_ASSERT(goes_on, "a position on a route has no way on");
  }
  return from;
}

}  // namespace ssar::symbolic
