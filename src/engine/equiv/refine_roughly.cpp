// Signature refinement (Blom and Orzan, "Distributed Branching Bisimulation Reduction of State Spaces") on sketches of
// the signatures. A sketch has a fixed size, so a round is linear; equal sets have equal sketches, so a collision only
// leaves work for refine_exactly.
#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <bit>

#include "engine/equiv/refine_partition.h"

namespace ssar {
namespace {

constexpr std::uint64_t scramble(std::uint64_t value) {
  value = (value ^ (value >> 31U)) * 0x9e3779b97f4a7c15U;
  value = (value ^ (value >> 29U)) * 0xbf58476d1ce4e5b9U;
  return value ^ (value >> 32U);
}

// Of a set of hashes: a Bloom filter, which tells small sets apart, and the extremes, which go on working when it
// fills.
struct Sketch {
  std::uint64_t filter = 0;
  std::uint32_t least = UINT32_MAX;
  std::uint32_t most = 0;

  static Sketch of(std::uint64_t hash) {
    const auto high = static_cast<std::uint32_t>(hash >> 32U);
    return {std::uint64_t{1} << (hash % 64), high, high};
  }
  void unite(const Sketch& other) {
    filter |= other.filter;
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
  std::uint32_t digest() const {
    return static_cast<std::uint32_t>(scramble(scramble(filter) + (std::uint64_t{least} << 32U | most)));
  }
};

void sketch_round(const Graph& graph, Tau tau, Partition& partition, std::uint64_t salt, Budget& budget) {
  const std::vector<std::uint32_t>& block_of = partition.block_of;
  std::vector<std::uint32_t> sizes(partition.count);
  for (const std::uint32_t block : block_of) ++sizes[block];
  std::vector<Sketch> sketches(graph.size());
  std::vector<std::uint32_t> refined(graph.size());
  absl::flat_hash_map<std::uint64_t, std::uint32_t> numbers;
  std::uint32_t count = 0;
  for (std::size_t state = 0; state < graph.size(); ++state) {
    budget.tick();
    const std::uint32_t block = block_of[state];
    if (sizes[block] == 1) {
      refined[state] = count++;
      continue;
    }
    Sketch sketch;
    for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
      const std::uint32_t target = block_of[index(edge.target)];
      const bool inert = tau == Tau::silent && edge.action == ActionId::tau && target == block;
      sketch.unite(inert ? sketches[index(edge.target)]
                         : Sketch::of(scramble((std::uint64_t{index(edge.action)} << 32U | target) + salt)));
    }
    sketches[state] = sketch;
    const auto [entry, is_new] = numbers.try_emplace(std::uint64_t{block} << 32U | sketch.digest(), count);
    refined[state] = entry->second;
    if (is_new) ++count;
  }
  partition = {std::move(refined), count};
}

}  // namespace

void Partition::renumber() {
  std::vector<std::uint32_t> numbers(count, UINT32_MAX);
  count = 0;
  for (std::uint32_t& block : block_of) {
    if (numbers[block] == UINT32_MAX) numbers[block] = count++;
    block = numbers[block];
  }
}

void refine_roughly(const Graph& graph, Tau tau, Partition& partition, Budget& budget) {
  const auto rounds = static_cast<std::uint64_t>(std::bit_width(graph.size()));
  for (std::uint64_t round = 1; round <= rounds && partition.count < graph.size(); ++round) {
    const std::uint32_t before = partition.count;
    sketch_round(graph, tau, partition, scramble(round), budget);
    if (partition.count == before) return;
  }
}

}  // namespace ssar
