#include "space/successors.h"

#include <algorithm>
#include <bit>
#include <string_view>

#include "kernel/wide_states.h"

namespace ssar::network {
namespace {

// For any thread, as it leaves the budget alone. The copy throws before it would report progress.
void throw_if_stopped(const Budget& budget) {
  const Limits& limits = budget.limits();
  const bool is_cancelled = limits.cancelled != nullptr && limits.cancelled->load();
  if (is_cancelled || (limits.timeout && budget.seconds() > *limits.timeout)) Budget(budget).poll();
}

}  // namespace

void Successors::clear() {
  size_ = 0;
  ends_.clear();
}

void Successors::grow(std::size_t size) {
  if (size > INT32_MAX) throw LimitReached(Limit::size, "one state has over two billion moves");
  // One state can have exponentially many moves, so the limits cannot wait until it is done.
  constexpr std::size_t kScratchPerMove = 64;  // in the state table and the repeat filter
  budget_.reserve_memory(size * (network_.width * sizeof(Word) + sizeof(Label) + kScratchPerMove));
  throw_if_stopped(budget_);
  const std::size_t first = ends_.empty() ? 0 : ends_.back();
  refuse_too_many_targets(budget_, size_ - first, [&](std::size_t move) {
    return std::string_view(reinterpret_cast<const char*>(target(first + move)), network_.width * sizeof(Word));
  });
  targets_.grow_to(2 * size * network_.width);
  labels_.grow_to(2 * size);
}

bool Successors::add(const Word* state) {
  source_ = state;
  step_count_ = 0;
  endings_.clear();
  if (!gather(network_.groups.front())) return false;
  const std::size_t first = size_;
  with_width(network_.width, [&](auto width) { take_steps(width); });
  for (const Pattern ending : endings_) {
    for (std::size_t move = first; move < size_; ++move) {
      if (ending.matches(target(move))) network_.finish_children(target(move));
    }
  }
  ends_.push_back(static_cast<std::uint32_t>(size_));
  return true;
}

// The time of a search goes to mispredicted branches. So this loop writes a fixed number of steps for each leaf and
// keeps those that count, and the next one writes each target before it knows whether the partner agrees.
bool Successors::gather(const PackedGroup& group) {
  std::uint32_t* out = steps_.data() + step_count_;
  const std::uint32_t* limit = steps_.data() + steps_.size() - kUsualSteps;
  for (const Sector& sector : group.sectors) {
    const PackedLeaf* const* const leaders = &group.leaders[sector.first_leader];
    const Word word = source_[sector.word];
    for (Word busy = sector.busy(source_); busy != 0; busy &= busy - 1) {
      const PackedLeaf& leaf = *leaders[sector.leader_at[static_cast<unsigned>(std::countr_zero(busy))]];
      const std::size_t local = word >> leaf.field.shift & leaf.field.mask;
      if (local >= leaf.rows.size()) return false;
      const Row& row = leaf.rows[local];
      const std::uint32_t first = row.steps.begin;
      const std::uint32_t length = row.steps.end - first;
      if (first == 0 || length > kUsualSteps || row.children.begin != row.children.end || out > limit) [[unlikely]] {
        step_count_ = out - steps_.data();
        if (!gather_any(row)) return false;
        out = steps_.data() + step_count_;
        limit = steps_.data() + steps_.size() - kUsualSteps;
        continue;
      }
      for (std::uint32_t at = 0; at < kUsualSteps; ++at) out[at] = first + at;
      out += length;
    }
  }
  step_count_ = out - steps_.data();
  return true;
}

[[gnu::noinline]] bool Successors::gather_any(const Row& row) {
  if (row.steps.begin == 0) return false;
  const std::size_t needed = step_count_ + (row.steps.end - row.steps.begin) + kUsualSteps;
  if (needed > steps_.size()) steps_.resize(2 * needed);
  for (std::uint32_t step = row.steps.begin; step < row.steps.end; ++step) steps_[step_count_++] = step;
  for (std::uint32_t at = row.children.begin; at < row.children.end; ++at) {
    const PackedGroup& child = network_.groups[network_.active_groups[at]];
    endings_.push_back(child.ending);
    if (!gather(child)) return false;
  }
  return true;
}

template <typename Width>
void Successors::take_steps(Width width) {
  const Word* const source = source_;
  const Step* const steps = network_.steps.data();
  const std::span<const std::uint32_t> chosen(steps_.data(), step_count_);
  make_room(chosen.size());
  std::size_t size = size_;
  Word* targets = targets_.data();
  Label* labels = labels_.data();
  constexpr bool is_one_word = std::is_same_v<Width, std::integral_constant<std::size_t, 1>>;
  const Word only_word = source[0];
  for (const std::uint32_t number : chosen) {
    const Step& step = steps[number];
    const std::uint32_t answer =
        step.answers[is_one_word ? only_word >> step.asked.shift & step.asked.mask : step.asked.read(source)];
    if (answer - step.hard_from < kRefuses - step.hard_from) [[unlikely]] {
      size_ = size;
      join(step);
      make_room(chosen.size());
      size = size_;
      targets = targets_.data();
      labels = labels_.data();
      continue;
    }
    Word* const next = targets + size * width;
    if constexpr (is_one_word) {
      *next = only_word ^ step.flip ^ Word { answer } << step.asked.shift;
    } else {
      copy_state(source, next, width);
      next[step.word] ^= step.flip;
      next[step.asked.word] ^= Word{answer} << step.asked.shift;
    }
    labels[size] = step.label;
    size += answer != kRefuses ? 1 : 0;
  }
  size_ = size;
}

// All partners are asked before any combination is listed: one that refuses may follow dozens that each have a choice.
void Successors::join(const Step& step) {
  const std::vector<Partner>& partners = network_.partners;
  for (std::uint32_t at = step.partners; at != 0; at = partners[at].next) {
    if (!is_enabled(network_.offers[partners[at].offer])) return;
  }
  make_room(1);
  const std::size_t first = size_++;
  copy_state(source_, target(first), network_.width);
  target(first)[step.word] ^= step.flip;
  for (std::uint32_t at = step.partners; at != 0; at = partners[at].next) {
    apply(network_.offers[partners[at].offer], first);
  }
  for (std::size_t move = first; move < size_; ++move) labels_[move] = step.label;
}

// The bits of a child are read only after its port was found enabled, as they may be another child's.
bool Successors::is_enabled(const PackedOffer& offer) const {
  if (offer.answers != nullptr) return offer.answers[offer.field.read(source_)] != kRefuses;
  if (offer.kind == Offer::Kind::port) return !offer.component->moves_on(offer.field.read(source_), offer.port).empty();
  const auto part_is_enabled = [&](OfferId part) { return is_enabled(network_.offers[part]); };
  return offer.kind == Offer::Kind::any ? std::ranges::any_of(offer.parts, part_is_enabled)
                                        : std::ranges::all_of(offer.parts, part_is_enabled);
}

// Replaces the targets from `first` on by their combinations with the ways of an offer that is enabled.
void Successors::apply(const PackedOffer& offer, std::size_t first) {
  if (offer.kind == Offer::Kind::port) {
    const LocalState local = offer.field.read(source_);
    const std::uint32_t answer = offer.answers != nullptr ? offer.answers[local] : kSeveral;
    if (answer != kSeveral) {
      for (std::size_t move = first; move < size_; ++move) offer.field.change(target(move), 0, answer);
      return;
    }
  } else if (offer.kind != Offer::Kind::any) {
    for (const OfferId part : offer.parts) apply(network_.offers[part], first);
    return;
  }
  const std::size_t last = size_;
  extend(offer, first, last);
  std::copy(target(last), target(size_), target(first));
  size_ -= last - first;
}

// Appends the combinations of the targets from `first` to `last` with the ways of an offer.
void Successors::extend(const PackedOffer& offer, std::size_t first, std::size_t last) {
  const auto duplicate = [&] {
    make_room(last - first);
    std::copy(target(first), target(last), target(size_));
    return std::exchange(size_, size_ + last - first);
  };
  if (offer.kind == Offer::Kind::any) {
    for (const OfferId part : offer.parts) extend(network_.offers[part], first, last);
  } else if (offer.kind == Offer::Kind::port) {
    const auto add_way = [&](std::uint32_t flip) {
      for (std::size_t move = duplicate(); move < size_; ++move) offer.field.change(target(move), 0, flip);
    };
    const LocalState local = offer.field.read(source_);
    const std::uint32_t answer = offer.answers != nullptr ? offer.answers[local] : kSeveral;
    if (answer == kRefuses) return;
    if (answer != kSeveral) return add_way(answer);
    for (const LocalMove& way : offer.component->moves_on(local, offer.port)) add_way(local ^ way.target);
  } else if (is_enabled(offer)) {
    apply(offer, duplicate());
  }
}

}  // namespace ssar::network
