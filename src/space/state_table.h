#pragma once

#include <atomic>
#include <functional>
#include <span>
#include <vector>

#include "base/large_array.h"
#include "base/limits.h"
#include "evidence/trace.h"
#include "space/packed.h"
#include "space/thread_pool.h"

namespace ssar::network {

// Numbers packed states. They lie in one array, in order of id. The index is a table of 32-bit slots with linear
// probing, each an id with some bits of the hash above it, so a state costs its words and 8 to 16 bytes. Whole states
// are compared: nothing is lost to a collision. A batch is probed in stages, which overlaps its cache misses.
class StateTable {
 public:
  // The results and the scratch space of a batch. One for each thread.
  struct Batch {
    std::vector<StateId> ids;
    std::vector<std::uint32_t> fresh;  // the places in the batch that added a state
    std::vector<std::uint64_t> hashes;
    std::vector<std::uint32_t> doubtful;
    std::uint32_t next_id = 0;  // the ids that this thread has drawn and not used
    std::uint32_t end_id = 0;
  };

  // Holds the initial state at first.
  StateTable(std::size_t width, ThreadPool& pool, Budget& budget);

  std::size_t size() const { return size_; }
  const Word* operator[](StateId id) const { return &states_[index(id) * width_]; }
  // Charges each new state to the budget, and stays sound when that throws.
  void insert(const Word* states, std::size_t count, Batch& batch);

  // Between begin_sharing and end_sharing, threads may call insert_shared and operator[], and the table does not grow.
  // Returns the bound on the ids that it will give out.
  std::size_t begin_sharing();
  // False if the table ran out of room. Only `fresh` and its ids are valid then.
  bool insert_shared(const Word* states, std::size_t count, Batch& batch);
  // Makes the ids dense again by moving a few of the new states, and charges all of them to the budget.
  void end_sharing(std::span<Batch* const> batches, const std::function<void(StateId from, StateId to)>& moved);

 private:
  static constexpr std::size_t kBucket = 4;  // a probe starts at a multiple of this

  template <typename Width>
  void find_most(const Word* states, std::size_t count, Batch& batch, Width width);
  template <typename Width>
  std::uint32_t probe(const Word* state, std::uint64_t hash, std::size_t& at, Width width);
  std::size_t home(std::uint64_t hash) const { return hash >> shift_ & ~(kBucket - 1); }
  std::uint32_t slot_for(std::uint64_t hash, std::size_t id) const {
    return (static_cast<std::uint32_t>(hash) & ~mask_) | static_cast<std::uint32_t>(id + 1);
  }
  std::atomic_ref<std::uint32_t> slot(std::size_t at) { return std::atomic_ref(slots_[at]); }
  std::size_t capacity() const { return slots_.size() / 2; }
  void reserve(std::size_t size);
  void index_states(std::size_t begin, std::size_t end, bool is_shared);
  bool draw_ids(Batch& batch);

  std::size_t width_;
  ThreadPool& pool_;
  Budget& budget_;
  LargeArray<Word> states_;
  LargeArray<std::uint32_t> slots_;  // 0 is free
  std::uint32_t mask_ = 0;           // of a place among the slots, and of the id in a slot
  unsigned shift_ = 0;
  std::size_t size_ = 0;
  std::size_t shared_bound_ = 0;
  alignas(64) std::atomic<std::size_t> drawn_ = 0;
};

}  // namespace ssar::network
