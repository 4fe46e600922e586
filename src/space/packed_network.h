#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "network/network.h"
#include "space/packed.h"

namespace ssar::network {

// A list of offers that must all join a move. Lists share their tails, and 0 is the empty one.
struct Partner {
  OfferId offer = 0;
  std::uint32_t next = 0;
};

// Each way in which the network can move has one port that *leads* it, and is looked for only when that port is
// enabled.
struct Lead {
  ActionId action = ActionId::tau;
  std::optional<ActionId> unhidden;  // absent where it is that of the component's own move
  std::uint32_t partners = 0;
};

struct Label {
  ActionId action;
  ActionId unhidden;
};

// A lead at one local state. The first partner is asked by one look-up, which for most steps is all there is to do.
struct Step {
  Word flip = 0;  // the change to the word of the leaf
  Label label{};
  const std::uint32_t* answers = nullptr;  // by the value of `asked`; a constant where there is nobody to look up
  Field asked;
  std::uint32_t word = 0;
  std::uint32_t partners = 0;
  std::uint32_t hard_from = kSeveral;  // an answer from this on, short of kRefuses, needs the whole list of partners
};

// What a leaf does at one local state. It is made when the network first gets there.
struct Row {
  Range steps;     // into PackedNetwork::steps; 0 is no row's beginning
  Range children;  // into PackedNetwork::active_groups
};

struct PackedLeaf {
  Field field;
  std::vector<Row> rows;
  Component* component = nullptr;
  PortId first_port = 0;
};

// An Offer, with what the inner loop needs of its port at hand.
struct PackedOffer {
  Offer::Kind kind = Offer::Kind::port;
  Field field;
  Port port = 0;
  const Component* component = nullptr;
  const std::uint32_t* answers = nullptr;  // the port's, if it has them
  std::span<const OfferId> parts;
};

// The leaders that lie in one word. Most leaves of a wide network wait for others, in a local state that leads nothing,
// and a few operations on the whole word find those that do not.
struct Sector {
  std::uint32_t word = 0;
  std::uint32_t first_leader = 0;
  Word tops = 0;                                    // the highest bit of each leader that can wait
  Word lows = 0;                                    // their other bits
  Word waiting = 0;                                 // their values when they do
  Word restless = 0;                                // the highest bit of each other leader
  std::array<std::uint8_t, kWordBits> leader_at{};  // by highest bit, counted from first_leader

  // The highest bit of each leader that may have something to do.
  Word busy(const Word* state) const {
    const Word difference = state[word] ^ waiting;
    return ((((difference & lows) + lows) | difference) & tops) | restless;
  }
};

// A test on one word of a state.
struct Pattern {
  std::uint32_t word = 0;
  Word mask = 0;
  Word value = 0;

  bool matches(const Word* state) const { return (state[word] & mask) == value; }
};

// The leaves of the whole network, or of one child, from left to right. The children of a leaf all lie on the same
// bits, which are zero unless one of them is running.
struct PackedGroup {
  std::vector<PackedLeaf> leaves;
  std::vector<PackedLeaf*> leaders;  // the leaves that need rows: all but closed ones that only ever join others
  std::vector<Sector> sectors;
  std::vector<std::uint32_t> parents;  // the leaves that have children
  Pattern ending;                      // matches at least when all leaves have terminated
};

// A Network laid out for a search: its states are bit fields, and each move is found from the port that leads it.
class PackedNetwork {
 public:
  // Nothing if it would be far larger than the term, or would only be the plain rules under another name.
  static std::unique_ptr<PackedNetwork> compile(Store& store, ProcId process, Budget& budget, Effort effort = {});

  PackedNetwork(Store& store, Network unpacked, Budget& budget)
      : model(std::move(unpacked)), store_(store), budget_(budget), rules_(store, budget) {}

  // Makes the rows that a state needs. All other methods may run on several threads at once, but `term`.
  void prepare(const Word* state) { prepare(0, state); }
  // Ends each child that has just terminated.
  void finish_children(Word* state) const { finish_children(groups.front(), state); }
  bool terminated(const Word* state) const { return terminated(groups.front(), state); }
  ProcId term(const Word* state) {
    return model.term(store_, [&](LeafId leaf) { return fields[leaf].read(state); });
  }
  bool passes(const Word* state, CallTest& test);

  Network model;
  std::vector<Field> fields;  // by leaf
  std::size_t width = 1;      // words in a state
  std::uint32_t depth = 0;    // of the recursion that making the moves of a state needs
  std::vector<PackedGroup> groups;
  std::vector<std::vector<Lead>> leads;  // by port
  std::vector<PackedOffer> offers;
  std::vector<Partner> partners = std::vector<Partner>(1);
  std::vector<Step> steps = std::vector<Step>(1);
  std::vector<std::uint32_t> active_groups;

 private:
  void prepare(std::uint32_t group, const Word* state);
  Row make_row(const PackedLeaf& leaf, LocalState local);
  Step make_step(Field field, LocalState local, const LocalMove& move, const Lead& lead) const;
  void finish_children(const PackedGroup& group, Word* state) const;
  static bool terminated(const PackedGroup& group, const Word* state);
  const PackedGroup& child(const PackedLeaf& leaf, Port port) const {
    return groups[model.ports[leaf.first_port + port].child];
  }

  void add_calls(const PackedGroup& group, const Word* state);

  Store& store_;
  Budget& budget_;
  Rules rules_;
  absl::flat_hash_map<ProcId, std::vector<std::string_view>> calls_of_;  // the running ones, by the term of a component
  std::vector<std::string_view> calls_;
};

}  // namespace ssar::network
