#pragma once

#include "engine/symbolic/explore.h"
#include "kernel/pattern_test.h"

namespace ssar::symbolic {

// The reachable states that pass `at(…)`, in a network without children. The test is asked only about calls that occur
// together. With k patterns it costs the diagram once for each choice of k - 1 of those.
Set states_passing(Store& store, const Explored& explored, PatternTest& test);

}  // namespace ssar::symbolic
