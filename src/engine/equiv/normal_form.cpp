#include "engine/equiv/normal_form.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

namespace ssar {
namespace {

bool is_smaller_offer(const std::vector<ActionId>& one, const std::vector<ActionId>& other) {
  return one.size() != other.size() ? one.size() < other.size() : one < other;
}

}  // namespace

NormalForm::NormalForm(const Graph& graph, Budget& budget)
    : graph_(&graph),
      budget_(budget),
      closure_(std::in_place, graph, budget),
      on_cycle_(tau_components(graph, budget).on_cycle) {
  node_of({StateSpace::kInitial});
}

NormalForm::NormalForm(StateSpace& space, std::size_t most_work, Budget& budget)
    : space_(&space), budget_(budget), work_left_(most_work) {
  node_of({StateSpace::kInitial});
}

std::span<const Graph::Edge> NormalForm::edges_of(StateId state) {
  if (graph_ != nullptr) return graph_->edges_of(state);
  const auto [entry, is_new] = asked_.try_emplace(state);
  std::vector<Graph::Edge>& edges = entry->second;
  if (is_new) {
    std::vector<Move> moves;
    space_->moves(state, moves);
    edges.reserve(moves.size());
    for (const Move& move : moves) edges.push_back({move.action, move.target});
    std::ranges::sort(edges);
  }
  const std::size_t work = 1 + (is_new ? edges.size() : 0);
  if (work > work_left_) throw OutOfWork{};
  work_left_ -= work;
  return edges;
}

std::span<const Graph::Edge> NormalForm::edges_on(StateId state, ActionId action) {
  const std::span<const Graph::Edge> edges = edges_of(state);
  return {std::ranges::lower_bound(edges, action, {}, &Graph::Edge::action),
          std::ranges::upper_bound(edges, action, {}, &Graph::Edge::action)};
}

void NormalForm::close(std::vector<StateId>& states) {
  if (closure_) return closure_->close(states);
  absl::flat_hash_set<StateId> seen;
  std::erase_if(states, [&](StateId state) { return !seen.insert(state).second; });
  for (std::size_t next = 0; next < states.size(); ++next) {
    for (const Graph::Edge& edge : edges_on(states[next], ActionId::tau)) {
      if (seen.insert(edge.target).second) states.push_back(edge.target);
    }
  }
}

bool NormalForm::has_tau_cycle(const std::vector<StateId>& closed) {
  if (graph_ != nullptr) return std::ranges::any_of(closed, [&](StateId state) { return on_cycle_[index(state)]; });
  Graph part;
  for (const StateId state : closed) {
    for (const Graph::Edge& edge : edges_on(state, ActionId::tau)) {
      const auto number = std::ranges::lower_bound(closed, edge.target) - closed.begin();
      part.edges.push_back({ActionId::tau, id_at<StateId>(static_cast<std::size_t>(number))});
    }
    part.finish_state(false);
  }
  if (part.edges.empty()) return false;
  const std::vector<bool> on_cycle = tau_components(part, budget_).on_cycle;
  return std::find(on_cycle.begin(), on_cycle.end(), true) != on_cycle.end();
}

NormalForm::Node NormalForm::node_of(const std::vector<StateId>& seeds) {
  constexpr std::size_t kStatesPerSeed = 8;
  if (const auto known = by_seeds_.find(seeds); known != by_seeds_.end()) return known->second;
  std::vector<StateId> closed = seeds;
  close(closed);
  std::ranges::sort(closed);
  const Node node = add_node(std::move(closed));
  if (states(node).size() >= kStatesPerSeed * seeds.size()) by_seeds_.emplace(seeds, node);
  return node;
}

NormalForm::Node NormalForm::add_node(std::vector<StateId> closed) {
  const auto [known, is_new] = numbers_.try_emplace(std::move(closed), nodes_.size());
  if (!is_new) return known->second;
  Entry& entry = nodes_.emplace_back(Entry{&known->first, has_tau_cycle(known->first)});
  for (const StateId state : known->first) {
    if (!edges_on(state, ActionId::tau).empty()) continue;
    std::vector<ActionId>& offer = entry.offers.emplace_back();
    for (const Graph::Edge& edge : edges_of(state)) {
      if (offer.empty() || offer.back() != edge.action) offer.push_back(edge.action);
    }
  }
  std::ranges::sort(entry.offers, is_smaller_offer);
  entry.offers.erase(std::unique(entry.offers.begin(), entry.offers.end()), entry.offers.end());
  return known->second;
}

std::optional<NormalForm::Node> NormalForm::after(Node node, ActionId action) {
  const auto [entry, is_new] = successors_.try_emplace({node, action});
  if (!is_new) return entry->second;
  const std::vector<StateId> targets = targets_of(node, action);
  if (!targets.empty()) entry->second = node_of(targets);
  return entry->second;
}

std::vector<StateId> NormalForm::targets_of(Node node, ActionId action) {
  constexpr std::size_t kQuestionsWithoutIndex = 32;
  Entry& entry = nodes_[node];
  std::vector<StateId> targets;
  if (++entry.questions <= kQuestionsWithoutIndex) {
    for (const StateId state : states(node)) {
      budget_.tick();
      for (const Graph::Edge& edge : edges_on(state, action)) targets.push_back(edge.target);
    }
    return targets;
  }
  if (entry.questions == kQuestionsWithoutIndex + 1) {
    for (const StateId state : states(node)) std::ranges::copy(edges_of(state), std::back_inserter(entry.edges));
    std::ranges::sort(entry.edges);
  }
  auto edge = std::ranges::lower_bound(entry.edges, action, {}, &Graph::Edge::action);
  for (; edge != entry.edges.end() && edge->action == action; ++edge) targets.push_back(edge->target);
  return targets;
}

const std::vector<ActionId>& NormalForm::initials(Node node) {
  if (nodes_[node].initials) return *nodes_[node].initials;
  std::vector<ActionId> actions;
  for (const StateId state : states(node)) {
    budget_.tick();
    for (const Graph::Edge& edge : edges_of(state)) {
      if (edge.action != ActionId::tau) actions.push_back(edge.action);
    }
  }
  std::ranges::sort(actions);
  actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
  return nodes_[node].initials.emplace(std::move(actions));
}

std::optional<std::vector<ActionId>> NormalForm::forbidden_refusal(Node node,
                                                                   const std::vector<ActionId>& offered) const {
  const auto& offers = nodes_[node].offers;
  if (std::ranges::binary_search(offers, offered, is_smaller_offer)) return std::nullopt;
  for (const std::vector<ActionId>& offer : offers) {
    budget_.tick();
    if (std::ranges::includes(offered, offer)) return std::nullopt;
  }
  std::vector<ActionId> refusal;
  for (const std::vector<ActionId>& offer : offers) {
    if (std::ranges::find_first_of(offer, refusal) != offer.end()) continue;
    refusal.push_back(
        *std::ranges::find_if(offer, [&](ActionId action) { return !std::ranges::binary_search(offered, action); }));
  }
  return refusal;
}

Graph normalised(const Graph& graph, Budget& budget) {
  NormalForm form(graph, budget);
  for (NormalForm::Node node = 0; node < form.size(); ++node) {
    budget.add_states(1);
    for (const ActionId action : form.initials(node)) form.after(node, action);
  }
  Graph result;
  std::vector<std::pair<NormalForm::Node, const std::vector<ActionId>*>> stable;
  const auto add_edges = [&](NormalForm::Node node, const std::vector<ActionId>& actions) {
    for (const ActionId action : actions)
      result.edges.push_back({action, id_at<StateId>(form.after(node, action).value())});
  };
  for (NormalForm::Node node = 0; node < form.size(); ++node) {
    add_edges(node, form.initials(node));
    if (form.diverges(node)) result.edges.push_back({ActionId::tau, id_at<StateId>(node)});
    const std::size_t first = stable.size();
    for (const std::vector<ActionId>& offer : form.offers(node)) {
      budget.tick();
      const auto is_within = [&](const auto& smaller) { return std::ranges::includes(offer, *smaller.second); };
      if (std::ranges::any_of(std::span(stable).subspan(first), is_within)) continue;
      if (offer == form.initials(node) && !form.diverges(node)) break;
      result.edges.push_back({ActionId::tau, id_at<StateId>(form.size() + stable.size())});
      stable.emplace_back(node, &offer);
    }
    const auto has_ended = [&](StateId state) { return graph.terminated[index(state)]; };
    result.finish_state(std::ranges::all_of(form.states(node), has_ended));
  }
  for (const auto& [node, offer] : stable) {
    add_edges(node, *offer);
    result.finish_state(false);
  }
  return result;
}

}  // namespace ssar
