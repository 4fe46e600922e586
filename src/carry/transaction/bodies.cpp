#include "carry/transaction/bodies.h"

#include <set>

#include "kernel/rules.h"

namespace ssar::transaction {
namespace {

class BodyFinder {
 public:
  BodyFinder(Store& store, const System& system, const Substitution& substitution, Effort& effort)
      : system_(system), substitution_(substitution), effort_(effort), rules_(store, effort.budget()) {}

  void add_refined(ThreadId id, const Parts::Part& part, std::vector<Body>& bodies) {
    const Thread& thread = system_.threads[id];
    absl::flat_hash_map<ActionId, std::vector<ActionId>> starting_with;
    for (const ActionId action : part.refined) {
      for (const TermMove& move : moves_of(substitution_.body(action).value()))
        starting_with[move.action].push_back(action);
    }
    std::vector<bool> is_between(thread.size());
    for (std::vector<Place> pending{0}; !pending.empty();) {
      const Place place = pending.back();
      pending.pop_back();
      if (is_between[place]) continue;
      is_between[place] = true;
      std::set<ActionId> candidates;
      for (std::uint32_t at = thread.starts[place]; at < thread.starts[place + 1]; ++at) {
        const ActionId action = system_.operation({id, at}).named;
        if (std::ranges::binary_search(part.unrefined, action)) pending.push_back(thread.moves[at].to);
        candidates.insert(starting_with[action].begin(), starting_with[action].end());
      }
      for (const ActionId action : candidates) {
        Body body = follow({action, id}, place, pending);
        if (!body.edges.empty()) bodies.push_back(std::move(body));
      }
    }
  }

 private:
  const std::vector<TermMove>& moves_of(ProcId term) {
    const auto [entry, is_new] = moves_.try_emplace(term);
    if (is_new) entry->second = rules_.moves(term);
    return entry->second;
  }

  // The product of the body and the thread. Other bodies may start alike, so only the ways to its end are kept.
  Body follow(Body body, Place start, std::vector<Place>& ends) {
    const Thread& thread = system_.threads[body.thread];
    std::vector<std::pair<ProcId, Place>> nodes{{substitution_.body(body.action.value()).value(), start}};
    absl::flat_hash_map<std::pair<ProcId, Place>, std::uint32_t> numbers;
    std::vector<bool> can_end;
    for (std::uint32_t node = 0; node < nodes.size(); ++node) {
      const auto [term, place] = nodes[node];
      can_end.push_back(rules_.terminated(term));
      if (can_end.back()) ends.push_back(place);
      for (const TermMove& move : moves_of(term)) {
        effort_.spend(thread.starts[place + 1] - thread.starts[place] + 8);
        for (std::uint32_t at = thread.starts[place]; at < thread.starts[place + 1]; ++at) {
          if (system_.operation({body.thread, at}).named != move.action) continue;
          const auto [entry, is_new] = numbers.try_emplace({move.target, thread.moves[at].to}, nodes.size());
          if (is_new) nodes.push_back(entry->first);
          body.edges.push_back({node, entry->second, {body.thread, at}});
        }
      }
    }
    for (bool has_grown = true; std::exchange(has_grown, false);) {
      effort_.spend(body.edges.size());
      for (auto edge = body.edges.rbegin(); edge != body.edges.rend(); ++edge) {
        if (can_end[edge->to] && !can_end[edge->from]) can_end[edge->from] = has_grown = true;
      }
    }
    std::erase_if(body.edges, [&](const Body::Edge& edge) { return !can_end[edge.to]; });
    body.nodes = static_cast<std::uint32_t>(nodes.size());
    return body;
  }

  const System& system_;
  const Substitution& substitution_;
  Effort& effort_;
  Rules rules_;
  absl::flat_hash_map<ProcId, std::vector<TermMove>> moves_;
};

Body whole_thread(const System& system, ThreadId id) {
  const Thread& thread = system.threads[id];
  const auto end = static_cast<std::uint32_t>(thread.size());
  Body body{std::nullopt, id, end + 1};
  for (std::uint32_t at = 0; at < thread.moves.size(); ++at) {
    body.edges.push_back({thread.moves[at].from, thread.moves[at].to == 0 ? end : thread.moves[at].to, {id, at}});
  }
  return body;
}

}  // namespace

std::vector<Body> find_bodies(Store& store, const Parts& parts, const System& system, const Substitution& substitution,
                              Effort& effort) {
  BodyFinder finder(store, system, substitution, effort);
  const bool is_flat = std::ranges::all_of(parts.parts, [](const Parts::Part& part) { return part.refined.empty(); });
  std::vector<Body> bodies;
  for (ThreadId id = 0; id < system.threads.size(); ++id) {
    if (system.threads[id].part == kAbsent) continue;
    const Parts::Part& part = parts.parts[system.threads[id].part];
    if (is_flat) bodies.push_back(whole_thread(system, id));
    if (!part.refined.empty()) finder.add_refined(id, part, bodies);
  }
  return bodies;
}

std::vector<MoveId> commits_before(const Body& body, const Movers& movers) {
  std::vector<MoveId> commits(body.nodes);
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (const Body::Edge& edge : body.edges) {
      if (commits[edge.to].exists() || (!commits[edge.from].exists() && movers[edge.move].is_right)) continue;
      commits[edge.to] = commits[edge.from].exists() ? commits[edge.from] : edge.move;
      has_grown = true;
    }
  }
  return commits;
}

std::optional<Split> find_split(const Body& body, const Movers& movers) {
  const std::vector<MoveId> commits = commits_before(body, movers);
  for (const Body::Edge& edge : body.edges) {
    if (commits[edge.from].exists() && !movers[edge.move].is_left) return Split{&body, commits[edge.from], edge.move};
  }
  return std::nullopt;
}

}  // namespace ssar::transaction
