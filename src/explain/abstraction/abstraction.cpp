#include "explain/abstraction/abstraction.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/phrases.h"
#include "carry/regions/losses.h"
#include "carry/transaction/parts.h"
#include "explain/abstraction/draft.h"
#include "explain/abstraction/likeness.h"
#include "explain/abstraction/structure.h"
#include "explain/reduced_text.h"
#include "kernel/alphabet.h"
#include "kernel/claim_data.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "verify/steps/operands.h"

// The search proposes regions of the user's text, and is not trusted: each draft is loaded as any file is, and its
// refined process is compared with the original, component by component.

namespace ssar::abstraction {
namespace {

constexpr std::uint64_t kMostPlacesInAll = 5'000'000;
constexpr std::size_t kMostNamesThatStay = 12;

Limits limits_for_listing(const Budget& budget) {
  Limits limits = budget.limits();
  limits.max_states = std::min(limits.max_states, kMostPlacesInAll);
  return limits;
}

Listing list_components(Store& store, ProcId process, const Budget& budget) {
  Budget own(limits_for_listing(budget));
  return {store, process, own};
}

struct Original {
  Original(Store& store, ProcId process, Budget& budget)
      : listing(list_components(store, process, budget)),
        names(transaction::names_of_components(store, verify::Operands(store, process, budget).terms())) {}

  Listing listing;
  std::vector<std::string> names;
};

struct Printed {
  std::string text;
  std::size_t places = SIZE_MAX;  // of the abstract components together
  bool has_steps = false;
};

class Abstractor {
 public:
  // `claim` is the one that is edited. It is the user's, or was written from that.
  Abstractor(Specification& specification, const Claim& claim, const Original& original, const LoadOptions& options,
             Budget& budget)
      : specification_(specification),
        claim_(claim),
        declaration_(*specification.syntax->claim(claim.name)),
        options_(options),
        budget_(budget),
        original_(original.listing),
        names_(original.names),
        roles_(find_roles(specification, claim, budget)) {}

  Printed print() {
    keep_what_fits(find_regions(specification_, (*declaration_.body)[0], roles_, budget_));
    std::string text = write_draft(specification_, declaration_, kept_, options_, false);
    Specification draft = load(text);
    if (!kept_.empty() && draft.diagnostics.size() > specification_.diagnostics.size()) {
      text = write_draft(specification_, declaration_, kept_, options_, true);
      draft = load(text);
    }
    if (!gives_original_back(draft)) return {};
    const ProcId abstract = unrefined_process(draft.claims.front());
    const char* title =
        kept_.empty() ? "// No part of this model can go into a step."
                      : "// An abstraction. With its steps, each component was checked to behave as the original.";
    const Listing listing = list_components(draft.store, abstract, budget_);
    std::size_t places = 0;
    for (const auto& component : listing.network.components) places += component.terminated.size();
    return {fmt::format("{}\n{}{}\n{}", title, losses(listing), stayers(draft.store, abstract), text), places,
            !kept_.empty()};
  }

 private:
  Specification load(const std::string& text) const {
    budget_.poll();
    LoadOptions options{.only = {claim_.name}, .tau_label = options_.tau_label, .limits = budget_.limits()};
    return load_text(text, specification_.sources.path(claim_.span.file), options);
  }

  bool gives_original_back(Specification& draft) const {
    if (has_error(draft.diagnostics) || draft.claims.size() != 1) return false;
    const Claim& claim = draft.claims.front();
    const ProcId refined = refine_process(draft.store, claim.process, claim.steps, budget_);
    return are_alike(original_, list_components(draft.store, refined, budget_), budget_);
  }

  // All at once if they fit, as they mostly do, and else by halves.
  void keep_what_fits(std::span<const Region> regions) {
    if (regions.empty()) return;
    const std::size_t before = kept_.size();
    kept_.insert(kept_.end(), regions.begin(), regions.end());
    Specification draft = load(write_draft(specification_, declaration_, kept_, options_, true));
    if (gives_original_back(draft)) return;
    kept_.resize(before);
    if (regions.size() == 1) {
      refused_.insert(regions.front().actions.begin(), regions.front().actions.end());
      return;
    }
    keep_what_fits(regions.first(regions.size() / 2));
    keep_what_fits(regions.subspan(regions.size() / 2));
  }

  std::string losses(const Listing& abstract) const {
    std::vector<regions::Loss> all;
    all.reserve(names_.size());
    for (std::size_t at = 0; at < names_.size(); ++at) {
      all.push_back({names_[at], original_.network.components[at].terminated.size(),
                     abstract.network.components.at(at).terminated.size()});
    }
    std::string text = "//\n// Places:\n";
    for (const std::string& line : regions::describe_losses(all)) text += fmt::format("//   {}\n", line);
    return text;
  }

  std::string why_it_stays(const std::string& name) const {
    const Role role = roles_.of(name);
    if (role.is_observed) return "observed by the claim";
    if (role.is_relabelled) return "a co-action, or named by `rename`, `restrict` or `only`";
    if (refused_.contains(name)) return "a step for that part did not give the original back";
    if (!role.is_shared) return "alone between actions that stay, or in an imported file";
    if (!roles_.against_transactions.empty()) return "synchronised, and " + roles_.against_transactions;
    const auto has_it = [&](const Region& region) { return region.actions.contains(name); };
    return std::ranges::any_of(kept_, has_it)
               ? "synchronised; the resources keep their side of each transaction"
               : "synchronised, in a transaction that has an action that stays, or is not one `;`";
  }

  std::string stayers(Store& store, ProcId abstract) const {
    std::set<std::string> names;
    for (const ActionId action : store.actions.members(leaf_actions(store, abstract)))
      names.insert(store.actions[action].name);
    std::map<std::string, std::vector<std::string>> by_reason;
    for (const std::string& name : names) {
      if (roles_.by_name.contains(name) && name != "tau") by_reason[why_it_stays(name)].push_back(name);
    }
    std::string text = by_reason.empty() ? "" : "// Actions that had to stay:\n";
    for (const auto& [reason, own] : by_reason)
      text += fmt::format("//   {}: {}\n", listed(own, "and", kMostNamesThatStay), reason);
    return text;
  }

  Specification& specification_;
  const Claim& claim_;
  const Declaration& declaration_;
  const LoadOptions& options_;
  Budget& budget_;
  const Listing& original_;
  const std::vector<std::string>& names_;
  Roles roles_;
  std::vector<Region> kept_;
  std::set<std::string> refused_;
};

// From the transition systems of the components. It has the user's names of processes, but no parameters.
Printed print_from_tables(Specification& specification, const Claim& claim, const Original& original, Budget& budget) {
  Claim rewritten = claim;
  Budget own(limits_for_listing(budget));
  rewritten.process = structured(specification.store, claim.process, own);
  const LoadOptions options{.limits = budget.limits()};
  Specification flat = load_text(print_reduced_claim(specification, rewritten, 0, budget), "flat.ssar", options);
  if (has_error(flat.diagnostics) || flat.claims.size() != 1) return {};
  return Abstractor(flat, flat.claims.front(), original, options, budget).print();
}

bool has_imported_process(const Program& program) {
  return std::ranges::any_of(program.declarations, [](const Declaration& one) {
    return one.sort == Sort::process &&
           (one.is_foreign || (one.body != nullptr && one.body->kind == NodeKind::file) || one.span.file != FileId{0});
  });
}

}  // namespace
}  // namespace ssar::abstraction

namespace ssar {

std::string print_abstraction(Specification& specification, const Claim& claim, const LoadOptions& options,
                              Budget& budget) {
  using namespace abstraction;
  if (claim.kind != ClaimKind::satisfies && claim.kind != ClaimKind::deadlock_free) {
    throw InputError(claim.name_span, "only a claim with `|=` or `deadlock free` can be abstracted",
                     "a relation compares the very actions that a step would take away");
  }
  if (!claim.steps.empty() || !claim.own_steps.empty() || claim.has_inner_refinement) {
    throw InputError(claim.name_span, "this claim has steps already",
                     "`ssar reduce` writes it as a flat file, which `ssar abstract` takes");
  }
  if (find_call_test(specification.store, claim)) {
    throw InputError(claim.name_span, "a claim with `at` cannot be abstracted",
                     "it speaks of the calls that a component is at, and inside a body it is at none");
  }
  const Original original(specification.store, claim.process, budget);
  Printed best;
  if (flat_declaration(specification, claim) != nullptr)
    best = Abstractor(specification, claim, original, options, budget).print();
  if (!best.has_steps || has_imported_process(*specification.syntax)) {
    Printed other = print_from_tables(specification, claim, original, budget);
    if (other.places < best.places && (other.has_steps || best.text.empty())) best = std::move(other);
  }
  if (best.text.empty()) throw InputError(claim.name_span, "this claim cannot be written as an .ssar file of its own");
  return best.text;
}

}  // namespace ssar
