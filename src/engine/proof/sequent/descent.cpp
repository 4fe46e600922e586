#include "engine/proof/sequent/descent.h"

#include <algorithm>
#include <set>

#include "base/reachable.h"

namespace ssar::sequent {
namespace {

using Rows = std::vector<Descent::Row>;

Rows chain(const Rows& first, const Rows& second) {
  Rows result(first.size());
  for (std::size_t from = 0; from < first.size(); ++from) {
    for (std::size_t via = 0; via < second.size(); ++via) {
      if ((first[from].at_most >> via & 1U) == 0) continue;
      result[from].at_most |= second[via].at_most;
      result[from].less |= (first[from].less >> via & 1U) != 0 ? second[via].at_most : second[via].less;
    }
  }
  return result;
}

bool repeats_without_descent(const Rows& loop) {
  for (std::size_t ordinal = 0; ordinal < loop.size(); ++ordinal) {
    if ((loop[ordinal].less >> ordinal & 1U) != 0) return false;
  }
  return chain(loop, loop) == loop;
}

// Breadth first over the paths from `head` that stay among `inside`, so that the cycle is a short one.
std::vector<std::size_t> bad_cycle_through(std::size_t head, const std::vector<std::vector<Descent>>& links,
                                           const std::set<std::size_t>& inside, Budget& budget) {
  struct Path {
    std::size_t end;
    const Rows* rows;  // null for the empty path
    std::size_t shorter;
  };
  std::set<std::pair<std::size_t, Rows>> seen;
  std::vector<Path> paths{{head, nullptr, 0}};
  for (std::size_t next = 0; next < paths.size(); ++next) {
    const Path path = paths[next];
    if (path.end == head && path.rows != nullptr && repeats_without_descent(*path.rows)) {
      std::vector<std::size_t> cycle;
      for (std::size_t at = next; at != 0; at = paths[at].shorter) cycle.push_back(paths[at].end);
      return cycle;
    }
    for (const Descent& link : links[path.end]) {
      if (!inside.contains(link.target)) continue;
      budget.add_states(1);
      const auto [entry, is_new] =
          seen.emplace(link.target, path.rows == nullptr ? link.rows : chain(*path.rows, link.rows));
      if (is_new) paths.push_back({link.target, &entry->second, next});
    }
  }
  return {};
}

}  // namespace

std::vector<std::size_t> find_bad_cycle(const std::vector<std::vector<Descent>>& links, Budget& budget) {
  std::vector<std::vector<std::size_t>> sources(links.size());
  for (std::size_t node = 0; node < links.size(); ++node) {
    for (const Descent& link : links[node]) sources[link.target].push_back(node);
  }
  // The innermost cycles first: they are the cheapest to check and to repair.
  for (std::size_t head = links.size(); head-- > 0;) {
    const auto later_sources = [&](std::size_t node) {
      std::vector<std::size_t> later;
      std::ranges::copy_if(sources[node], std::back_inserter(later),
                           [&](std::size_t source) { return source >= head; });
      return later;
    };
    if (later_sources(head).empty()) continue;
    const std::vector<std::size_t> inside = reachable(head, later_sources);
    if (auto cycle = bad_cycle_through(head, links, {inside.begin(), inside.end()}, budget); !cycle.empty())
      return cycle;
  }
  return {};
}

}  // namespace ssar::sequent
