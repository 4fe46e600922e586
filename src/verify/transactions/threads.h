#pragma once

#include <absl/container/flat_hash_map.h>

#include <string>

#include "verify/transactions/network.h"

namespace ssar::verify {

// The threads of a network, and what the evidence says of their places. All other components are resources.
class Threads {
 public:
  using Local = PlainNetwork::Local;

  struct Move {
    Local from = 0;
    Local to = 0;
    std::uint32_t joint = 0;
  };
  struct Thread {
    std::uint32_t component = 0;
    std::string phases;       // for each place: r at rest, e early, l late
    std::vector<Move> moves;  // in order of `from`
    // By resource, then by place: which of the resource's sets has all the values that it can have there.
    std::map<std::uint32_t, std::vector<std::size_t>> pairs;
    std::vector<std::size_t> outlooks;  // equal for places of which the pairs and the counts say the same
  };

  // Rejects the evidence unless each joint has one thread, and the pairs and the counts are invariants.
  Threads(const PlainNetwork& network, const nlohmann::json& evidence, Budget& budget);

  const std::vector<Thread>& all() const { return threads_; }

  struct Position {
    std::uint32_t thread = 0;
    Local place = 0;
  };
  // Whether the invariants let a resource have this value while two different threads are there.
  bool allows(std::uint32_t resource, Local value, Position one, Position other) const;
  bool excludes(Position one, Position other);

 private:
  // What the threads hold adds up to at most what the resource has lent.
  struct Count {
    std::vector<std::int64_t> lent;               // by value
    std::vector<std::vector<std::int64_t>> held;  // by thread and place; empty for one that holds nothing
  };

  void read_threads(const nlohmann::json& list);
  void read_pairs(std::uint32_t thread, const nlohmann::json& list);
  void read_count(const nlohmann::json& entry);
  void number_outlooks();
  std::size_t size_of(std::size_t component) const { return network_.components[component].terminated.size(); }
  const PlainNetwork::Pairs* pairs_on(std::uint32_t resource, std::uint32_t joint) const;

  const PlainNetwork& network_;
  Budget& budget_;
  std::vector<Thread> threads_;
  std::vector<bool> is_thread_;
  std::vector<std::vector<std::vector<bool>>> sets_;  // by component
  std::vector<std::vector<Count>> counts_;            // by component
  // By component: each change of value, with the thread that makes it, or none where several do.
  std::vector<std::map<std::pair<Local, Local>, std::uint32_t>> changes_;
  absl::flat_hash_map<std::pair<std::size_t, std::size_t>, bool> excluded_;
};

}  // namespace ssar::verify
