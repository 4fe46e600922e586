#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"
#include "syntax/silent_labels.h"
#include "syntax/tree.h"

namespace ssar {

struct ImportedSystem {
  ProcId initial = ProcId::stop;
  std::vector<ActionId> actions;  // each once
  Span bare_i;  // the label `i` without quotes, as CADP writes its silent action, if that was not asked for
  Span header;
  ImportedStates states;
};

// Whether the text starts as an Aldebaran file does.
bool looks_like_aut(std::string_view text);

// Reads an Aldebaran file in linear time. State 7 becomes the definition `name(7)`; one without a transition is stuck.
// No two states have one term. Throws InputError.
ImportedSystem read_aut(Store& store, const Sources& sources, FileId file, const std::string& name,
                        SilentLabels& silent, Budget& budget);

}  // namespace ssar
