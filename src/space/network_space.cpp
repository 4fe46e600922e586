#include "space/network_space.h"

namespace ssar::network {

NetworkSpace::NetworkSpace(std::unique_ptr<PackedNetwork> network, Budget& budget)
    : network_(std::move(network)),
      budget_(budget),
      pool_(budget.limits().threads),
      table_(network_->width, pool_, budget),
      successors_(*network_, budget) {}

void NetworkSpace::add_successors(StateId state, Successors& successors) {
  // Ticks are too coarse where a state has thousands of moves or words.
  constexpr std::size_t kWordsPerPoll = 1024;
  while (!successors.add(table_[state])) network_->prepare(table_[state]);
  successors.words() >= kWordsPerPoll ? budget_.poll() : budget_.tick();
}

void NetworkSpace::moves(StateId state, std::vector<Move>& out) {
  unwanted_ends_.clear();
  batch_moves({&state, 1}, out, unwanted_ends_);
}

void NetworkSpace::batch_moves(std::span<const StateId> states, std::vector<Move>& out,
                               std::vector<std::uint32_t>& ends) {
  for (std::size_t next = 0; next < states.size();) {
    successors_.clear();
    while (next < states.size() && !successors_.is_full()) add_successors(states[next++], successors_);
    table_.insert(successors_.targets(), successors_.size(), batch_);
    std::size_t size = out.size();
    out.resize(size + successors_.size());
    std::size_t at = 0;
    for (const std::uint32_t end : successors_.ends()) {
      const bool may_repeat = !filter_.has_distinct_actions(successors_.labels(at, end));
      if (may_repeat) filter_.start(end - at);
      for (; at < end; ++at) {
        out[size] = {successors_.label(at).action, successors_.label(at).unhidden, batch_.ids[at]};
        size += !may_repeat || filter_.is_new(out[size]) ? 1 : 0;
      }
      ends.push_back(static_cast<std::uint32_t>(size));
    }
    out.resize(size);
  }
}

std::unique_ptr<NetworkSpace> compile_space(Store& store, ProcId process, Budget& budget, Effort effort) {
  std::unique_ptr<PackedNetwork> network = PackedNetwork::compile(store, process, budget, effort);
  return network ? std::make_unique<NetworkSpace>(std::move(network), budget) : nullptr;
}

}  // namespace ssar::network
