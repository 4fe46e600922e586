#include "verify/transactions/threads.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

namespace ssar::verify {
namespace {

constexpr std::uint32_t kNoThread = UINT32_MAX;

std::vector<std::int64_t> read_amounts(const nlohmann::json& list, std::size_t size, std::int64_t least) {
  constexpr std::int64_t kLargest = 1'000'000'000'000;
  std::vector<std::int64_t> amounts;
  for (const nlohmann::json& amount : as_list(list)) {
    if (!amount.is_number_integer() || amount < least || amount > kLargest || amount < -kLargest) {
      throw Rejected("a count has an amount that is out of range");
    }
    amounts.push_back(amount.get<std::int64_t>());
  }
  if (amounts.size() != size) throw Rejected("a count does not have one amount for each state");
  return amounts;
}

}  // namespace

Threads::Threads(const PlainNetwork& network, const nlohmann::json& evidence, Budget& budget)
    : network_(network),
      budget_(budget),
      is_thread_(network.components.size()),
      sets_(network.components.size()),
      counts_(network.components.size()),
      changes_(network.components.size()) {
  read_threads(evidence.at("threads"));
  for (std::size_t component = 0; component < sets_.size(); ++component) {
    for (const nlohmann::json& values : as_list(evidence.at("sets").at(component))) {
      std::vector<bool>& set = sets_[component].emplace_back(size_of(component));
      for (const nlohmann::json& value : as_list(values)) set[index_below(value, set.size())] = true;
    }
  }
  for (std::uint32_t at = 0; at < threads_.size(); ++at) read_pairs(at, evidence.at("threads").at(at).at("pairs"));
  for (const nlohmann::json& entry : as_list(evidence.at("counts"))) read_count(entry);
  number_outlooks();
}

void Threads::read_threads(const nlohmann::json& list) {
  std::vector<std::uint32_t> thread_of(is_thread_.size(), kNoThread);
  for (const nlohmann::json& entry : as_list(list)) {
    const auto component = static_cast<std::uint32_t>(index_below(entry.at("component"), is_thread_.size()));
    const auto phases = entry.at("phases").get<std::string>();
    if (is_thread_[component]) throw Rejected("a thread is listed twice");
    if (phases.size() != size_of(component) || phases.find_first_not_of("rel") != std::string::npos ||
        phases[0] == 'e') {
      throw Rejected("a thread does not have one phase for each place, or starts early");
    }
    is_thread_[component] = true;
    thread_of[component] = static_cast<std::uint32_t>(threads_.size());
    threads_.push_back({component, phases});
  }
  for (std::uint32_t joint = 0; joint < network_.joints.size(); ++joint) {
    const auto& shares = network_.joints[joint].shares;
    const auto is_own = [&](PlainNetwork::Share share) { return is_thread_[share.component]; };
    if (std::ranges::count_if(shares, is_own) != 1) throw Rejected("a move does not have exactly one thread");
    const std::uint32_t thread = thread_of[std::ranges::find_if(shares, is_own)->component];
    for (const PlainNetwork::Share share : shares) {
      for (const auto& pair : network_.pairs(share)) {
        budget_.tick();
        if (is_own(share)) {
          threads_[thread].moves.push_back({pair.first, pair.second, joint});
        } else if (const auto entry = changes_[share.component].try_emplace(pair, thread).first;
                   entry->second != thread) {
          entry->second = kNoThread;
        }
      }
    }
  }
  for (Thread& thread : threads_) std::ranges::stable_sort(thread.moves, {}, &Move::from);
}

const PlainNetwork::Pairs* Threads::pairs_on(std::uint32_t resource, std::uint32_t joint) const {
  for (const PlainNetwork::Share share : network_.joints[joint].shares) {
    if (share.component == resource) return &network_.pairs(share);
  }
  return nullptr;
}

// The sets hold at the start, and are kept by the thread's moves and by all that the others can do to the resource.
void Threads::read_pairs(std::uint32_t thread, const nlohmann::json& list) {
  for (const nlohmann::json& entry : as_list(list)) {
    const auto resource = static_cast<std::uint32_t>(index_below(entry.at(0), is_thread_.size()));
    const auto require = [&](bool is_met) {
      budget_.tick();
      if (!is_met)
        throw Rejected(fmt::format("the pair of thread {} and component {} is no invariant", thread, resource));
    };
    const std::vector<std::vector<bool>>& sets = sets_[resource];
    std::vector<std::size_t> at;
    for (const nlohmann::json& set : as_list(entry.at(1))) at.push_back(index_below(set, sets.size()));
    require(!is_thread_[resource] && at.size() == threads_[thread].phases.size() && sets[at[0]][0]);
    for (const std::size_t set : std::set(at.begin(), at.end())) {
      for (const auto& [pair, maker] : changes_[resource])
        require(maker == thread || !sets[set][pair.first] || sets[set][pair.second]);
    }
    for (const Move& move : threads_[thread].moves) {
      const std::vector<bool>& before = sets[at[move.from]];
      const std::vector<bool>& after = sets[at[move.to]];
      if (const PlainNetwork::Pairs* pairs = pairs_on(resource, move.joint)) {
        for (const auto& [from, to] : *pairs) require(!before[from] || after[to]);
      } else if (&before != &after) {
        for (std::size_t value = 0; value < before.size(); ++value) require(!before[value] || after[value]);
      }
    }
    threads_[thread].pairs[resource] = std::move(at);
  }
}

// It holds at the start, and no move adds more to what its thread holds than to what is lent.
void Threads::read_count(const nlohmann::json& entry) {
  const auto resource = static_cast<std::uint32_t>(index_below(entry.at("resource"), is_thread_.size()));
  Count count{read_amounts(entry.at("lent"), size_of(resource), INT64_MIN)};
  std::int64_t left = count.lent[0];
  bool is_kept = !is_thread_[resource];
  for (const Thread& thread : threads_) {
    const nlohmann::json& amounts = entry.at("held").at(count.held.size());
    const auto& held = count.held.emplace_back(read_amounts(amounts, amounts.empty() ? 0 : thread.phases.size(), 0));
    left -= held.empty() ? 0 : held[0];
    is_kept = is_kept && left >= 0;
    for (const Move& move : thread.moves) {
      budget_.tick();
      const std::int64_t taken = held.empty() ? 0 : held[move.to] - held[move.from];
      const auto covers = [&](const auto& pair) { return taken <= count.lent[pair.second] - count.lent[pair.first]; };
      const PlainNetwork::Pairs* pairs = pairs_on(resource, move.joint);
      is_kept = is_kept && (pairs == nullptr ? taken <= 0 : std::ranges::all_of(*pairs, covers));
    }
    if (!is_kept) throw Rejected(fmt::format("a count of component {} is no invariant", resource));
  }
  counts_[resource].push_back(std::move(count));
}

void Threads::number_outlooks() {
  absl::flat_hash_map<std::vector<std::int64_t>, std::size_t> numbers;
  for (std::uint32_t at = 0; at < threads_.size(); ++at) {
    for (Local place = 0; place < threads_[at].phases.size(); ++place) {
      budget_.tick();
      std::vector<std::int64_t> key{at};
      for (const auto& [resource, sets] : threads_[at].pairs) {
        key.push_back(static_cast<std::int64_t>(sets[place]));
        for (const Count& count : counts_[resource]) key.push_back(count.held[at].empty() ? 0 : count.held[at][place]);
      }
      threads_[at].outlooks.push_back(numbers.try_emplace(std::move(key), numbers.size()).first->second);
    }
  }
}

// A count is used only beside a pair, so that the outlooks cover it.
bool Threads::allows(std::uint32_t resource, Local value, Position one, Position other) const {
  for (const Position at : {one, other}) {
    const auto pair = threads_[at.thread].pairs.find(resource);
    if (pair == threads_[at.thread].pairs.end()) return true;
    if (!sets_[resource][pair->second[at.place]][value]) return false;
  }
  return std::ranges::all_of(counts_[resource], [&](const Count& count) {
    const auto held = [&](Position at) { return count.held[at.thread].empty() ? 0 : count.held[at.thread][at.place]; };
    return held(one) + held(other) <= count.lent[value];
  });
}

bool Threads::excludes(Position one, Position other) {
  const auto [entry, is_new] =
      excluded_.try_emplace({threads_[one.thread].outlooks[one.place], threads_[other.thread].outlooks[other.place]});
  if (!is_new) return entry->second;
  return entry->second = std::ranges::any_of(threads_[one.thread].pairs, [&](const auto& pair) {
           for (Local value = 0; value < size_of(pair.first); ++value) {
             budget_.tick();
             if (allows(pair.first, value, one, other)) return false;
           }
           return true;
         });
}

}  // namespace ssar::verify
