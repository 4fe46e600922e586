#pragma once

#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "elaborate/load.h"
#include "kernel/on_demand.h"

namespace ssar {

// Aborts unless each diagnostic can be shown, and what was loaded without an error is whole.
inline void require_sound(Specification& specification) {
  for (const Diagnostic& diagnostic : specification.diagnostics) {
    const Span span = diagnostic.span;
    if (diagnostic.message.empty() || diagnostic.help.empty()) std::abort();
    if (span.known() && (span.begin > span.end || span.end > specification.sources.text(span.file).size()))
      std::abort();
  }
  if (has_error(specification.diagnostics)) return;
  const Store& store = specification.store;
  const auto require_defined = [&](ProcId process) {
    for (const ProcId part : ListedTerms{store.processes}.under(process)) {
      const Proc node = store.processes[part];
      if (node.kind == ProcKind::call && !store.processes.is_on_demand(part) && !store.processes.called(part).body)
        std::abort();
    }
  };
  if (specification.term) require_defined(*specification.term);
  for (const Claim& claim : specification.claims) {
    require_defined(claim.process);
    for (const FormulaId part : subformulas(store.formulas, claim.formula)) {
      if (store.formulas[part].kind == FormulaKind::variable && !store.formulas.equation(part).body) std::abort();
    }
  }
}

// Any bytes must give diagnostics, a specification or LimitReached. They are the one file that exists. It is loaded
// itself, or else through the text `importer`.
inline void fuzz_reader(const std::uint8_t* data, std::size_t size, const std::string& name, LoadOptions options = {},
                        const char* importer = nullptr) {
  options.files = [&](const std::string& path) {
    if (path != name) throw std::runtime_error("there is no such file");
    return std::string(data, data + size);
  };
  options.limits.timeout = 0.05;
  try {
    Specification specification =
        importer == nullptr ? load_file(name, options) : load_text(importer, "main.ssar", options);
    require_sound(specification);
  } catch (const LimitReached&) {
    // A few bytes can ask for millions of instances.
  }
}

}  // namespace ssar
