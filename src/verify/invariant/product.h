#pragma once

#include <map>
#include <vector>

#include "verify/checkers.h"

namespace ssar::verify {

// A process as a product of components, by the plain rules and the table of operators. The evidence says only where to
// cut the term, in which order the components stand, and which of their states it will speak of.
struct Product {
  using Value = std::uint32_t;  // the number of a listed state
  static constexpr Value kUnlisted = UINT32_MAX;
  using LocalMoves = std::multimap<Value, Value>;

  // One component's part in a move.
  struct Share {
    std::size_t level = 0;  // from 1
    const LocalMoves* moves = nullptr;
  };
  // A move of the whole: its shares, of which there is at least one, from the highest level down.
  using Joint = std::vector<Share>;

  struct Component {
    std::size_t states = 0;
    std::map<ActionId, LocalMoves> moves;
    LocalMoves ended;  // a loop at each state that has terminated
  };

  Product(const Obligation& obligation, const nlohmann::json& evidence);

  std::vector<Component> components;  // by level; the first is not used
  std::map<ActionId, std::vector<Joint>> moves;
  Joint ended;  // possible just where the whole has terminated
};

}  // namespace ssar::verify
