#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "exchange/safety_monitor.h"
#include "kernel/claim.h"
#include "pins/tables.h"

namespace ssar {

constexpr const char* kWhatLtsminTakes = "LTSmin takes `deadlock free`, safety formulas, and their negations";

// A claim as a search for a bad end.
struct PinsQuestion {
  std::optional<SafetyMonitor> monitor;  // none for `deadlock free`
  bool is_negated = false;               // a bad end shows that the claim holds
};

// `formula` is that of one level of the claim. Nothing for a claim that is no such search.
std::optional<PinsQuestion> question_for(Store& store, const Claim& claim, FormulaId formula, Budget& budget);

struct PinsExport {
  pins::Tables tables;
  std::vector<ActionId> actions;   // by label; `idle` for a move of the monitor alone
  std::vector<ProcId> components;  // of the slots behind the monitor's
};

// The network of a process: a slot for each leaf, and a group for each synchronisation vector. A state that has no move
// and is no valid end is a deadlock, or with a monitor a violation. Throws LimitReached, with the reason, where a
// component or the vectors cannot be listed.
PinsExport export_to_pins(Store& store, ProcId process, const std::optional<SafetyMonitor>& monitor, Budget& budget);
// model.ssarnet, and a README.txt that says how to read LTSmin's answer. Throws InputError for a claim that it does not
// take.
std::map<std::string, std::string> ltsmin_files(Store& store, const Claim& claim, ProcId process, FormulaId formula,
                                                Budget& budget);

}  // namespace ssar
