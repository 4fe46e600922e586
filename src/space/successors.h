#pragma once

#include <vector>

#include "base/large_array.h"
#include "space/packed_network.h"

namespace ssar::network {

// The moves of a batch of states, with their targets still packed. A move may be listed twice. One for each thread.
class Successors {
 public:
  Successors(const PackedNetwork& network, const Budget& budget) : network_(network), budget_(budget) {}

  // Adds the moves of a state. Adds nothing, and returns false, if the state needs PackedNetwork::prepare first.
  bool add(const Word* state);
  void clear();
  // Enough to hide the latency of the state table, and few enough to stay in the fastest cache.
  bool is_full() const { return words() >= kFullWords && size_ >= kFullMoves; }

  std::size_t size() const { return size_; }
  std::size_t words() const { return size_ * network_.width; }
  const Word* targets() const { return targets_.data(); }
  Label label(std::size_t move) const { return labels_[move]; }
  std::span<const Label> labels(std::size_t begin, std::size_t end) const {
    return {labels_.data() + begin, end - begin};
  }
  // The size after each state.
  const std::vector<std::uint32_t>& ends() const { return ends_; }

 private:
  static constexpr std::size_t kFullWords = 256;
  static constexpr std::size_t kFullMoves = 128;

  static constexpr std::uint32_t kUsualSteps = 4;  // of one leaf

  bool gather(const PackedGroup& group);
  bool gather_any(const Row& row);
  template <typename Width>
  void take_steps(Width width);
  void join(const Step& step);
  bool is_enabled(const PackedOffer& offer) const;
  void apply(const PackedOffer& offer, std::size_t first);
  void extend(const PackedOffer& offer, std::size_t first, std::size_t last);
  Word* target(std::size_t move) { return &targets_[move * network_.width]; }
  void make_room(std::size_t more) {
    if (size_ + more > labels_.size()) grow(size_ + more);
  }
  void grow(std::size_t size);

  const PackedNetwork& network_;
  const Budget& budget_;
  const Word* source_ = nullptr;
  std::vector<std::uint32_t> steps_ =
      std::vector<std::uint32_t>(kUsualSteps);  // that the source may take: the first step_count_
  std::size_t step_count_ = 0;
  std::vector<Pattern> endings_;  // of the children that may move at the source
  std::size_t size_ = 0;
  LargeArray<Word> targets_;
  LargeArray<Label> labels_;
  std::vector<std::uint32_t> ends_;
};

}  // namespace ssar::network
