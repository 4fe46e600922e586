#pragma once

#include <memory>

#include "space/packed_network.h"
#include "space/repeat_filter.h"
#include "space/state_space.h"
#include "space/state_table.h"
#include "space/successors.h"

namespace ssar::network {

// The state space of a compiled network. It keeps states and no moves: making them again is cheaper than storing them.
class NetworkSpace final : public StateSpace {
 public:
  NetworkSpace(std::unique_ptr<PackedNetwork> network, Budget& budget);

  void moves(StateId state, std::vector<Move>& out) override;
  void batch_moves(std::span<const StateId> states, std::vector<Move>& out, std::vector<std::uint32_t>& ends) override;
  bool terminated(StateId state) override { return network_->terminated(table_[state]); }
  ProcId term(StateId state) override { return network_->term(table_[state]); }
  bool passes(StateId state, CallTest& test) override { return network_->passes(table_[state], test); }
  std::size_t size() const override { return table_.size(); }

  // For the searches, which work below this interface.
  const PackedNetwork& network() const { return *network_; }
  StateTable& table() { return table_; }
  ThreadPool& pool() { return pool_; }
  // Successors::add that cannot fail, for one thread at a time.
  void add_successors(StateId state, Successors& successors);

 private:
  std::unique_ptr<PackedNetwork> network_;
  Budget& budget_;
  ThreadPool pool_;
  StateTable table_;
  Successors successors_;
  StateTable::Batch batch_;
  RepeatFilter filter_;
  std::vector<std::uint32_t> unwanted_ends_;
};

// Nothing where PackedNetwork::compile gives nothing.
std::unique_ptr<NetworkSpace> compile_space(Store& store, ProcId process, Budget& budget, Effort effort = {});

}  // namespace ssar::network
