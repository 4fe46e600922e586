#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include "explain/advice.h"
#include "kernel/claim_data.h"
#include "kernel/spawning.h"

namespace ssar {

void add_infinite_state_hint(Specification& specification, ClaimResult& result) {
  const Claim& claim = *result.claim;
  const Store& store = specification.store;
  if (const std::optional<ProcId> call = find_on_demand(store, claim)) {
    result.notes.push_back(
        {"infinite_state",
         "The state space may be infinite",
         {fmt::format("The instances from {} on are made on demand. If a value grows for ever, bound it with `when`.",
                      store.processes.called(*call).name)}});
    return;
  }
  if (!spawns(store.processes, claim.process) && !spawns(store.processes, claim.other)) return;
  Note& note = result.notes.emplace_back(
      Note{"infinite_state",
           "The state space may be infinite",
           {"A recursion passes through an operator that stays, such as a parallel or the left of `;`."}});
  if (store.actions.is_cspm || claim.kind > ClaimKind::divergence_free ||
      has_path_formula(store.formulas, claim.formula))
    return;
  if (!claim.steps.empty()) {
    note.lines.push_back(
        fmt::format("`ssar reduce --only {}` prints the refined claim, to try as a sequent: |- P |= φ.", claim.name));
    return;
  }
  const std::string_view formula = claim.kind == ClaimKind::satisfies ? specification.sources.text(claim.formula_span)
                                   : claim.kind == ClaimKind::deadlock_free ? "[true*](<true>true || terminated)"
                                                                            : "[true*] mu X. [tau]X";
  note.lines.emplace_back("A proof does not need the states. Try this sequent:");
  const std::string assertion = fmt::format("({}) |= {}", specification.sources.text(claim.process_span), formula);
  // To refute a sequent takes the model checker, which has just given up. So a `refute` becomes a proof of absurdity.
  const std::string sequent = claim.expected == Verdict::holds
                                  ? fmt::format("check {}_proof: |- {}", claim.name, assertion)
                                  : fmt::format("check {}_proof: {} |-", claim.name, assertion);
  for (const absl::string_view line : absl::StrSplit(sequent, '\n')) note.lines.push_back("  " + std::string(line));
}

}  // namespace ssar
