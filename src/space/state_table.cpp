#include "space/state_table.h"

#include <algorithm>
#include <array>
#include <bit>

namespace ssar::network {
namespace {

constexpr std::size_t kIdsPerDraw = 128;

// Takes the cache line from the other cores. A compare-and-swap waits for that, and several cannot wait at once. On
// x86-64 the compiler's own prefetch only reads, unless the whole program is built for a newer processor.
inline void prefetch_for_writing(const std::uint32_t* place) {
#ifdef __x86_64__
  asm volatile("prefetchw %0" : : "m"(*place));
#else
  __builtin_prefetch(place, 1);
#endif
}

// Folds the two halves of a 128-bit product, as wyhash does.
template <typename Width>
std::uint64_t hash_state(const Word* state, Width width) {
  __extension__ using Wide = unsigned __int128;
  std::uint64_t hash = 0x2D358DCCAA6C78A5ULL;
  for (std::size_t at = 0; at < width; ++at) {
    const Wide product = Wide{hash ^ state[at]} * 0x8BB84B93962EACC9ULL;
    hash = static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
  }
  return hash * 0x9E3779B97F4A7C15ULL;
}

template <typename Width>
bool same_state(const Word* one, const Word* other, Width width) {
  Word difference = 0;
  for (std::size_t at = 0; at < width; ++at) difference |= one[at] ^ other[at];
  return difference == 0;
}

}  // namespace

StateTable::StateTable(std::size_t width, ThreadPool& pool, Budget& budget)
    : width_(width), pool_(pool), budget_(budget) {
  budget_.add_states(1);
  size_ = 1;
  reserve(size_);
}

// The index is built anew from the states, so the old one can go first.
void StateTable::reserve(std::size_t size) {
  constexpr std::size_t kFewestSlots = 64;
  constexpr std::size_t kIndexedAlone = std::size_t{1} << 15U;
  if (size <= capacity()) return;
  if (size > INT32_MAX) throw LimitReached(Limit::size, "the state space has over two billion states");
  const std::size_t slots = std::bit_ceil(std::max(2 * size, kFewestSlots));
  budget_.reserve_memory((slots - slots_.size()) * sizeof(std::uint32_t));
  states_.grow_to(slots / 2 * width_);
  slots_ = LargeArray<std::uint32_t>(slots);
  mask_ = static_cast<std::uint32_t>(slots - 1);
  shift_ = 64 - std::countr_zero(slots);
  if (size_ < kIndexedAlone || pool_.size() == 1) return index_states(0, size_, false);
  pool_.run(
      [&](unsigned member) { index_states(size_ * member / pool_.size(), size_ * (member + 1) / pool_.size(), true); });
}

void StateTable::index_states(std::size_t begin, std::size_t end, bool is_shared) {
  std::array<std::uint64_t, 64> hashes{};
  for (; begin < end; begin += hashes.size()) {
    const std::size_t count = std::min(hashes.size(), end - begin);
    for (std::size_t i = 0; i < count; ++i) {
      hashes[i] = hash_state(&states_[(begin + i) * width_], width_);
      prefetch_for_writing(&slots_[home(hashes[i])]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t value = slot_for(hashes[i], begin + i);
      for (std::size_t at = home(hashes[i]);; at = (at + 1) & mask_) {
        std::uint32_t found = slot(at).load(std::memory_order_relaxed);
        if (found != 0 || (is_shared && !slot(at).compare_exchange_strong(found, value))) continue;
        if (!is_shared) slots_[at] = value;
        break;
      }
    }
  }
}

// Finds the states that lie in their first bucket, with no branch on the data, and lists the others as doubtful.
template <typename Width>
void StateTable::find_most(const Word* states, std::size_t count, Batch& batch, Width width) {
  batch.fresh.clear();
  batch.ids.resize(count);
  batch.hashes.resize(count);
  batch.doubtful.resize(count);
  std::uint64_t* const hashes = batch.hashes.data();
  StateId* const ids = batch.ids.data();
  std::uint32_t* const doubtful = batch.doubtful.data();
  std::uint32_t* const slots = slots_.data();
  const Word* const known = states_.data();
  const std::uint32_t mask = mask_;
  // Copies of the members, which the compiler would load again after each store and each atomic load.
  const auto bucket_of = [shift = shift_](std::uint64_t hash) { return hash >> shift & ~(kBucket - 1); };
  for (std::size_t i = 0; i < count; ++i) {
    hashes[i] = hash_state(states + i * width, width);
    __builtin_prefetch(slots + bucket_of(hashes[i]));
  }
  for (std::size_t i = 0; i < count; ++i) {
    std::uint32_t* const bucket = slots + bucket_of(hashes[i]);
    const std::uint32_t tag = static_cast<std::uint32_t>(hashes[i]) & ~mask;
    // Without the tag, a slot that has it is its id, and any other is larger than every id.
    std::uint32_t least = UINT32_MAX;
#pragma GCC unroll 4
    for (std::size_t at = 0; at < kBucket; ++at) {
      least = std::min(least, (std::atomic_ref(bucket[at]).load(std::memory_order_acquire) ^ tag) - 1);
    }
    const std::uint32_t likely = least & -static_cast<std::uint32_t>(least < mask);
    ids[i] = id_at<StateId>(likely);
    __builtin_prefetch(known + likely * width);
  }
  std::size_t doubts = 0;
  for (std::uint32_t i = 0; i < count; ++i) {
    doubtful[doubts] = i;
    doubts += same_state(known + index(ids[i]) * width, states + i * width, width) ? 0 : 1;
  }
  batch.doubtful.resize(doubts);
}

// One more than the id of the state; or 0, with `at` moved on to a free slot.
template <typename Width>
inline std::uint32_t StateTable::probe(const Word* state, std::uint64_t hash, std::size_t& at, Width width) {
  for (;; at = (at + 1) & mask_) {
    const std::uint32_t found = slot(at).load(std::memory_order_acquire);
    if (found == 0) return 0;
    if ((found ^ static_cast<std::uint32_t>(hash)) > mask_) continue;
    if (same_state(&states_[((found & mask_) - 1) * width], state, width)) return found & mask_;
  }
}

void StateTable::insert(const Word* states, std::size_t count, Batch& batch) {
  reserve(size_ + count);
  with_width(width_, [&](auto width) {
    find_most(states, count, batch, width);
    for (const std::uint32_t i : batch.doubtful) {
      const std::uint64_t hash = batch.hashes[i];
      std::size_t at = home(hash);
      std::uint32_t found = probe(states + i * width, hash, at, width);
      if (found == 0) {
        budget_.add_states(1);
        copy_state(states + i * width, &states_[size_ * width], width);
        slots_[at] = slot_for(hash, size_);
        batch.fresh.push_back(i);
        found = static_cast<std::uint32_t>(++size_);
      }
      batch.ids[i] = id_at<StateId>(found - 1);
    }
  });
}

std::size_t StateTable::begin_sharing() {
  // The budget is looked at only between rounds, so one round must not take much memory.
  constexpr std::size_t kWordsPerRound = std::size_t{1} << 22U;
  const std::size_t least = kIdsPerDraw * pool_.size();
  reserve(size_ + least);
  shared_bound_ = std::min(capacity(), size_ + least + kWordsPerRound / width_);
  drawn_ = size_;
  return shared_bound_;
}

bool StateTable::draw_ids(Batch& batch) {
  const std::size_t first = drawn_.fetch_add(kIdsPerDraw, std::memory_order_relaxed);
  if (first >= shared_bound_) return false;
  batch.next_id = static_cast<std::uint32_t>(first);
  batch.end_id = static_cast<std::uint32_t>(std::min(first + kIdsPerDraw, shared_bound_));
  return true;
}

// A state is written under an id of this thread's own, and then published by one compare-and-swap on the slot.
bool StateTable::insert_shared(const Word* states, std::size_t count, Batch& batch) {
  return with_width(width_, [&](auto width) {
    find_most(states, count, batch, width);
    for (const std::uint32_t i : batch.doubtful) prefetch_for_writing(&slots_[home(batch.hashes[i])]);
    for (const std::uint32_t i : batch.doubtful) {
      const std::uint64_t hash = batch.hashes[i];
      std::size_t at = home(hash);
      std::uint32_t found = 0;
      while ((found = probe(states + i * width, hash, at, width)) == 0) {
        if (batch.next_id == batch.end_id && !draw_ids(batch)) return false;
        copy_state(states + i * width, &states_[batch.next_id * width], width);
        if (!slot(at).compare_exchange_strong(found, slot_for(hash, batch.next_id))) continue;
        batch.fresh.push_back(i);
        found = ++batch.next_id;
        break;
      }
      batch.ids[i] = id_at<StateId>(found - 1);
    }
    return true;
  });
}

void StateTable::end_sharing(std::span<Batch* const> batches, const std::function<void(StateId, StateId)>& moved) {
  std::vector<std::size_t> unused;
  for (Batch* batch : batches) {
    while (batch->next_id != batch->end_id) unused.push_back(batch->next_id++);
  }
  std::sort(unused.begin(), unused.end());
  const std::size_t drawn = std::min(drawn_.load(), shared_bound_);
  const std::size_t size = drawn - unused.size();
  auto hole = unused.begin();
  for (std::size_t id = size; id < drawn; ++id) {
    if (std::binary_search(unused.begin(), unused.end(), id)) continue;
    const Word* state = &states_[id * width_];
    const std::uint64_t hash = hash_state(state, width_);
    std::size_t at = home(hash);
    probe(state, hash, at, width_);
    slots_[at] = slot_for(hash, *hole);
    copy_state(state, &states_[*hole * width_], width_);
    moved(id_at<StateId>(id), id_at<StateId>(*hole++));
  }
  budget_.add_states(size - std::exchange(size_, size));
}

}  // namespace ssar::network
