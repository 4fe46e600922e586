#pragma once

#include <optional>

#include "engine/compose/equations.h"

namespace ssar::compose {

// An equivalent system without unreachable rows, constants, aliases, or two rows or labels that behave alike. Each
// round is O(m log n) and two parity games, and there are rounds while the system shrinks.
Equations simplify(Equations equations, Budget& budget);

// Simplifies, and opens each conjunction within a conjunction and each disjunction within a disjunction, unless that
// would make the system several times as large.
Equations flatten(Equations equations, Budget& budget);

// For a person to read: flattens, and drops the items that others imply. Quadratic, so a large system keeps them.
Equations polish(Equations equations, Budget& budget);

// Turns [a]φ && [a]ψ into [a](φ && ψ) throughout, and its dual, by a subset construction on the rows of one junction
// and priority. Nothing if that has many rows.
std::optional<Equations> determinise(const Equations& equations, Budget& budget);

}  // namespace ssar::compose
