#pragma once

#include <absl/functional/function_ref.h>

#include "kernel/pattern_test.h"
#include "network/network.h"
#include "pins/tables.h"

namespace ssar {

inline pins::Number slot_of(network::LeafId leaf) { return leaf + 1; }

using AddCondition = absl::FunctionRef<pins::Number(pins::Condition::Kind, pins::Numbers)>;

// An `at` as a condition on the slots of a network that has complete tables and no child. See `passing_choices`.
pins::Number add_call_test(Store& store, const network::Network& network, PatternTest& test, Budget& budget,
                           AddCondition add);

}  // namespace ssar
