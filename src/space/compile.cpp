#include <algorithm>
#include <bit>

#include "base/stack.h"
#include "space/packed_network.h"

namespace ssar::network {
namespace {

// Lays out the leaves, and gives each offer of the whole process to the ports that lead it.
class Compiler {
 public:
  Compiler(PackedNetwork& network, Budget& budget)
      : network_(network), model_(network.model), budget_(budget), costs_(model_.offers.size()) {}

  void run() {
    network_.groups.resize(model_.groups.size());
    network_.fields.resize(model_.leaves.size());
    network_.leads.resize(model_.ports.size());
    lay_out(0, 1);
    network_.width = std::max<std::size_t>(1, (next_bit_ + kWordBits - 1) / kWordBits);
    network_.offers.reserve(model_.offers.size());
    for (const Offer& offer : model_.offers) network_.offers.push_back(pack(offer));
    for (const auto& [action, alternatives] : model_.interface.by_action) {
      for (const OfferId offer : alternatives) {
        network_.depth = std::max(network_.depth, model_.offers[offer].depth);
        assign_leads(offer, {action});
      }
    }
    for (PackedGroup& group : network_.groups) {
      for (PackedLeaf& leaf : group.leaves) {
        if (needs_rows(leaf)) add_leader(group, leaf);
      }
      group.ending = ending_of(group);
    }
  }

 private:
  void lay_out(GroupId id, std::uint32_t depth) {
    guard_stack();
    network_.depth = std::max(network_.depth, depth);
    PackedGroup& group = network_.groups[id];
    for (const LeafId leaf : model_.groups[id].leaves) {
      Component* const table = model_.leaves[leaf].table;
      const Range ports = model_.leaves[leaf].ports;
      network_.fields[leaf] = allocate(table->is_open ? 32 : std::bit_width(table->states.size() - 1));
      const std::size_t first_child_bit = next_bit_;
      std::size_t end_bit = next_bit_;
      bool is_parent = false;
      for (PortId port = ports.begin; port < ports.end; ++port) {
        if (model_.ports[port].child == 0) continue;
        is_parent = true;
        next_bit_ = first_child_bit;
        lay_out(model_.ports[port].child, depth + 1);
        end_bit = std::max(end_bit, next_bit_);
      }
      next_bit_ = end_bit;
      if (is_parent) group.parents.push_back(static_cast<std::uint32_t>(group.leaves.size()));
      group.leaves.push_back({network_.fields[leaf], {}, table, ports.begin});
    }
  }

  PackedOffer pack(const Offer& offer) const {
    if (offer.kind != Offer::Kind::port) return {.kind = offer.kind, .parts = offer.parts};
    const LeafPort& port = model_.ports[offer.port];
    const Component* const table = model_.leaves[port.leaf].table;
    const std::vector<std::uint32_t>& answers = table->ports[port.port].answers;
    return {offer.kind, network_.fields[port.leaf], port.port, table, answers.empty() ? nullptr : answers.data()};
  }

  Field allocate(std::size_t bits) {
    if (bits == 0) return {};
    if (next_bit_ % kWordBits + bits > kWordBits) next_bit_ += kWordBits - next_bit_ % kWordBits;
    const Field field{static_cast<std::uint32_t>(next_bit_ / kWordBits),
                      static_cast<std::uint32_t>(next_bit_ % kWordBits),
                      static_cast<std::uint32_t>((Word{1} << bits) - 1)};
    next_bit_ += bits;
    return field;
  }

  void assign_leads(OfferId id, Lead lead) {
    guard_stack();
    budget_.tick();
    constexpr std::size_t kAnyway = 8'000'000;
    constexpr std::size_t kPerTerm = 32;
    const std::size_t size = ++assignments_ + network_.partners.size();
    if (size > kAnyway && size > kAnyway + kPerTerm * model_.components().term_size()) {
      throw LimitReached(Limit::size, "the network is too large to compile");
    }
    const Offer& offer = model_.offers[id];
    if (offer.kind == Offer::Kind::port) {
      network_.leads[offer.port].push_back(lead);
      return;
    }
    if (offer.kind == Offer::Kind::any) {
      for (const OfferId part : offer.parts) assign_leads(part, lead);
      return;
    }
    if (offer.kind == Offer::Kind::all && !lead.unhidden) lead.unhidden = offer.unhidden;
    const OfferId leader = offer.kind == Offer::Kind::nested ? offer.parts.back() : cheap_part(id);
    for (auto part = offer.parts.rbegin(); part != offer.parts.rend(); ++part) {
      if (*part == leader) continue;
      network_.partners.push_back({*part, lead.partners});
      lead.partners = static_cast<std::uint32_t>(network_.partners.size() - 1);
    }
    assign_leads(leader, lead);
  }

  bool only_joins(PortId port) const { return network_.leads[port].empty() && model_.ports[port].child == 0; }

  bool needs_rows(const PackedLeaf& leaf) const {
    for (Port port = 0; port < leaf.component->ports.size(); ++port) {
      if (!only_joins(leaf.first_port + port)) return true;
    }
    return leaf.component->is_open;
  }

  // A state near the initial one in which the leaf leads nothing.
  std::optional<LocalState> waiting_state(const PackedLeaf& leaf) const {
    constexpr std::size_t kStatesToTry = 8;
    const Component& component = *leaf.component;
    if (component.is_open) return std::nullopt;
    const auto joins = [&](const LocalMove& move) { return only_joins(leaf.first_port + move.port); };
    for (LocalState local = 0; local < std::min(kStatesToTry, component.states.size()); ++local) {
      if (std::ranges::all_of(component.slice(component.states[local].moves.value()), joins)) return local;
    }
    return std::nullopt;
  }

  // A leaf with one state has no bits. It stands at the top of a sector and so ends it, which keeps the moves in order.
  void add_leader(PackedGroup& group, PackedLeaf& leaf) const {
    const Field field = leaf.field;
    const Word top = std::bit_floor(field.mask == 0 ? ~Word{0} : field.bits());
    const Sector* last = group.sectors.empty() ? nullptr : &group.sectors.back();
    if (last == nullptr || last->word != field.word || (last->tops | last->restless) >= top) {
      group.sectors.push_back({field.word, static_cast<std::uint32_t>(group.leaders.size())});
    }
    Sector& sector = group.sectors.back();
    sector.leader_at[std::countr_zero(top)] = static_cast<std::uint8_t>(group.leaders.size() - sector.first_leader);
    group.leaders.push_back(&leaf);
    const std::optional<LocalState> waiting = field.mask == 0 ? std::nullopt : waiting_state(leaf);
    if (!waiting) {
      sector.restless |= top;
      return;
    }
    sector.tops |= top;
    sector.lows |= field.bits() ^ top;
    sector.waiting |= field.difference(0, *waiting);
  }

  // Of an open component it is not known yet which state is the terminated one.
  static Pattern ending_of(const PackedGroup& group) {
    Pattern ending;
    for (const PackedLeaf& leaf : group.leaves) {
      if (leaf.component->is_open) continue;
      if (leaf.component->done == kNone) return {.mask = 0, .value = 1};
      if (ending.mask == 0) ending.word = leaf.field.word;
      if (ending.word != leaf.field.word) continue;
      ending.mask |= leaf.field.bits();
      ending.value |= leaf.field.difference(0, leaf.component->done);
    }
    return ending;
  }

  // A guess at how often a search that starts at the offer would ask the partners.
  float cost(OfferId id) {
    constexpr float kCostOfAnEntry = 0.01F;
    guard_stack();
    if (costs_[id] != 0) return costs_[id];
    const PackedOffer& offer = network_.offers[id];
    if (offer.kind == Offer::Kind::port) return offer.component->ports[offer.port].frequency + kCostOfAnEntry;
    float total = offer.kind == Offer::Kind::any ? 0 : cost(offer.parts.back());
    for (const OfferId part : offer.parts) {
      if (offer.kind == Offer::Kind::any) total += cost(part);
      if (offer.kind == Offer::Kind::all) total = std::min(total, cost(part));
    }
    return costs_[id] = total;
  }

  // The first that is about as cheap as any, so that moves tend to come in the order of the text.
  OfferId cheap_part(OfferId id) {
    return *std::ranges::find_if(model_.offers[id].parts, [&](OfferId part) { return cost(part) <= 1.5F * cost(id); });
  }

  PackedNetwork& network_;
  const Network& model_;
  Budget& budget_;
  std::vector<float> costs_;
  std::size_t next_bit_ = 0;
  std::size_t assignments_ = 0;
};

}  // namespace

std::unique_ptr<PackedNetwork> PackedNetwork::compile(Store& store, ProcId process, Budget& budget, Effort effort) {
  try {
    auto network = std::make_unique<PackedNetwork>(store, Network::tabulate(store, process, budget, effort), budget);
    Components& components = network->model.components();
    if (!components.is_operator(components.root()) && components.of(components.root()).is_open) return nullptr;
    Compiler(*network, budget).run();
    return network;
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::size) throw;
    return nullptr;
  }
}

}  // namespace ssar::network
