#pragma once

#include <vector>

#include "engine/symbolic/relations.h"

namespace ssar::symbolic {

// Parts of the relations that include every move on a cycle of their union. A cycle of the network is a cycle of each
// component, so a local move that is on no local cycle goes, and with it its partners' shares, which may break their
// cycles in turn. This looks at no set of states, and often leaves nothing: then there is no endless path, which the
// plain iteration would find out only by counting the moves of the longest one. The rule is ours.
std::vector<Relation> recurring_parts(Relations& relations, std::vector<Relation> members, Budget& budget);

}  // namespace ssar::symbolic
