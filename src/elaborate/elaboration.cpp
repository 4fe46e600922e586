#include "elaborate/elaboration.h"

#include <absl/cleanup/cleanup.h>
#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "elaborate/claims.h"
#include "elaborate/guesses.h"
#include "elaborate/trial_run.h"
#include "kernel/refine/reduce.h"
#include "syntax/input_limits.h"
#include "syntax/spelling.h"

namespace ssar {
namespace {

// Spelling out lets every engine and every rule take a process, so a recursion with up to so many instances is.
constexpr std::size_t kFewEnoughToList = 20'000;
// The searches that learn the labels of an open outline grow fourfold between these.
constexpr std::size_t kFirstTrial = 1000;
constexpr std::size_t kLastTrial = 64'000;

// The processes that the `at`s of a claim name.
std::set<const Declaration*> observed_by(const Declaration& claim) {
  std::set<const Declaration*> observed;
  absl::flat_hash_set<const Declaration*> seen;
  for (std::vector<const Declaration*> pending{&claim}; !pending.empty();) {
    const Declaration& next = *pending.back();
    pending.pop_back();
    for_each_node(next, [&](const Node& node) {
      if (node.kind == NodeKind::use && node.target->sort == Sort::formula && seen.insert(node.target).second)
        pending.push_back(node.target);
      if (node.kind != NodeKind::at) return;
      if (claim.keyword == "require" || claim.body->kind == NodeKind::sequent) {
        throw InputError(node.span, "`at` cannot stand in a sequent or a `require`",
                         "what fills a hole has no calls to be at; speak of actions");
      }
      for (const Node* call : node[0].children) observed.insert(call->target);
    });
  }
  return observed;
}

// Elaborates each declaration under the first policy that works for it, and goes on with the next after an error.
class Elaboration {
 public:
  explicit Elaboration(Loading& loading) : loading_(loading), workshop_(std::make_shared<Workshop>(loading)) {
    uses_data_ = std::ranges::any_of(loading.program.modules, &Module::uses_data);
    const Instances wish = loading.options.instances;
    // A text without the new data is spelt out as far as it ever was, which its certificates rely on.
    most_listed_ = wish == Instances::on_demand               ? 0
                   : wish == Instances::listed || !uses_data_ ? kMaxInstances
                                                              : kFewEnoughToList;
  }
  Elaboration(const Elaboration&) = delete;
  Elaboration& operator=(const Elaboration&) = delete;
  ~Elaboration() {
    loading_.instances = nullptr;
    loading_.guesses = nullptr;
  }

  void restart() { shared_ = {}; }
  void attempt(absl::FunctionRef<void()> work) {
    try {
      if (loading_.result.diagnostics.size() <= kMaxErrors) work();
    } catch (const InputError& error) {
      loading_.result.diagnostics.push_back(error.diagnostic());
      restart();
    }
  }

  void check(const Declaration& declaration) {
    attempt([&] { workshop_->values.check(declaration); });
  }

  ProcId term(const Node& process) {
    ProcId result = ProcId::done;
    elaborate({.most_listed = most_listed_}, [&](ClaimElaborator& claims) {
      result = claims.term(process);
      return Made{{result}, {result}};
    });
    return result;
  }

  Claim claim(const Declaration& declaration) {
    Claim result;
    InstancePolicy policy{uses_data_ ? observed_by(declaration) : std::set<const Declaration*>{}, most_listed_};
    elaborate(std::move(policy), [&](ClaimElaborator& claims) {
      result = claims.claim(declaration);
      Made made{{result.process, result.other}, {result.base, result.other_base}, result.formula};
      if (loading_.instances->outlines().has_open_actions() && !result.steps.empty())
        made.processes.push_back(refine_process(loading_.store(), result.process, result.steps, loading_.budget));
      for (const std::vector<Assertion>* side : {&result.assumptions, &result.conclusions}) {
        for (const Assertion& assertion : *side) made.bases.push_back(made.processes.emplace_back(assertion.process));
      }
      return made;
    });
    return result;
  }

 private:
  struct Bench {
    std::shared_ptr<InstanceMaker> maker;
    std::unique_ptr<ClaimElaborator> claims;
    std::unique_ptr<Guesses> guesses;
  };

  struct Made {
    std::vector<ProcId> processes;
    std::vector<ProcId> bases;  // the same before their outermost steps
    FormulaId formula = FormulaId::truth;
  };

  void elaborate(InstancePolicy policy, absl::FunctionRef<Made(ClaimElaborator&)> work) {
    // Only the last try has a say.
    const absl::Cleanup keep_warnings = [this, earlier = std::exchange(loading_.warnings, {})]() mutable {
      earlier.merge(loading_.warnings);
      loading_.warnings = std::move(earlier);
    };
    bool is_usual = policy.observed.empty();
    for (std::size_t trial = kFirstTrial;; is_usual = false) {
      Bench own;
      Bench& bench = is_usual ? shared_ : own;
      if (!bench.maker) {
        bench.maker = std::make_shared<InstanceMaker>(workshop_, policy);
        bench.claims = std::make_unique<ClaimElaborator>(loading_, workshop_->values);
        bench.guesses = std::make_unique<Guesses>();
      }
      const std::shared_ptr<InstanceMaker> maker = bench.maker;
      loading_.instances = maker.get();
      loading_.guesses = bench.guesses.get();
      workshop_->values.start_claim();
      const std::optional<Made> made = try_policy(policy, *maker, [&] { return work(*bench.claims); });
      const bool is_open = made && maker->outlines().has_open_actions();
      const bool is_done =
          made && !(is_open && trial <= kLastTrial && learn_labels(loading_, made->processes, trial, policy.seen)) &&
          accepts_guesses(*made, policy, is_usual);
      if (is_usual && (!is_done || is_open)) restart();
      if (is_done) {
        for (const ProcId process : maker->has_bad_values() ? made->processes : std::vector<ProcId>{})
          look_for_bad_value(loading_, process);
        return;
      }
      if (is_open) trial *= 4;
      loading_.warnings.clear();
    }
  }

  // False for another try: first apart from the steps of other claims, then with more instances listed.
  bool accepts_guesses(const Made& made, InstancePolicy& policy, bool is_shared) {
    const auto doubt = loading_.guesses->find_doubt(loading_, loading_.instances->outlines(), made.bases, made.formula);
    if (!doubt || is_shared) return !doubt;
    if (policy.most_listed == kFewEnoughToList) {
      policy.most_listed = kMaxInstances;
      return false;
    }
    const Diagnostic& complaint = doubt->complaint;
    if (doubt->is_error) throw InputError(complaint.span, complaint.message, complaint.help);
    loading_.warn(complaint.span, complaint.message, complaint.help);
    throw LimitReached(Limit::size, complaint.message);
  }

  // Nothing if the policy was changed for another try.
  std::optional<Made> try_policy(InstancePolicy& policy, InstanceMaker& maker, absl::FunctionRef<Made()> work) const {
    // Some bodies on demand are made before any search, and the outline must have their labels too.
    SeenLabels early;
    maker.collect_labels(&early);
    const absl::Cleanup stop_collecting = [&] { maker.collect_labels(nullptr); };
    try {
      Made made = work();
      if (early.empty()) return made;
      for (auto& [leaf, labels] : early) policy.seen[leaf].merge(labels);
    } catch (const TooLargeToList&) {
      if (policy.most_listed == 0 || loading_.options.instances == Instances::listed) throw;
      policy.most_listed = 0;
    } catch (const NeedsListing&) {
      if (policy.most_listed != kFewEnoughToList) throw;
      policy.most_listed = kMaxInstances;
    }
    return std::nullopt;
  }

  Loading& loading_;
  std::shared_ptr<Workshop> workshop_;
  bool uses_data_ = false;
  std::size_t most_listed_ = 0;
  Bench shared_;  // by the claims that have the usual policy
};

// The claims that the options ask for. The other sequents come with a sequent, which may use them as lemmas.
std::vector<const Declaration*> selected_claims(Loading& loading) {
  const Module& root = loading.program.modules.front();
  absl::flat_hash_set<const Declaration*> named;
  bool needs_lemmas = false;
  for (const std::string& name : loading.options.only) {
    if (const Declaration* claim = root.find(Sort::claim, name)) {
      named.insert(claim);
      needs_lemmas = needs_lemmas || claim->body->kind == NodeKind::sequent;
      continue;
    }
    Suggestion suggestion(name);
    for (const auto& entry : root.names_of(Sort::claim)) suggestion.offer(entry.first);
    loading.report_unknown(name, {Severity::error,
                                  {},
                                  fmt::format("--only names `{}`, which is no claim of this file", name),
                                  suggestion.help("give the name that follows `check`, `refute` or `require`")});
  }
  std::vector<const Declaration*> claims;
  for (const Declaration* declaration : root.declarations) {
    const bool is_lemma = needs_lemmas && declaration->body->kind == NodeKind::sequent;
    if (declaration->sort == Sort::claim && (loading.options.only.empty() || is_lemma || named.contains(declaration)))
      claims.push_back(declaration);
  }
  return claims;
}

}  // namespace

void elaborate_for_diagnostics(Loading& loading, const absl::flat_hash_set<const Declaration*>& unsound) {
  Elaboration work(loading);
  for (const Declaration& declaration : loading.program.declarations) {
    if (!unsound.contains(&declaration)) work.check(declaration);
  }
  for (const Declaration* declaration : selected_claims(loading)) {
    try {
      if (!unsound.contains(declaration)) work.attempt([&] { work.claim(*declaration); });
    } catch (const LimitReached& limit) {
      if (limit.limit() != Limit::size) throw;
      work.restart();
    }
  }
}

void elaborate_program(Loading& loading) {
  Specification& result = loading.result;
  const LoadOptions& options = loading.options;
  Elaboration work(loading);
  const std::vector<const Declaration*> claims = selected_claims(loading);
  for (const Declaration& declaration : loading.program.declarations) work.check(declaration);
  if (loading.program.term != nullptr) return work.attempt([&] { result.term = work.term(*loading.program.term); });
  for (const Declaration* declaration : claims) {
    const bool is_requirement = declaration->keyword == "require";
    loading.budget = Budget(options.limits);
    const Store::Mark before = result.store.mark();
    try {
      loading.budget.poll();
      work.attempt([&] { (is_requirement ? result.requirements : result.claims).push_back(work.claim(*declaration)); });
    } catch (const LimitReached& limit) {
      if (!options.on_abandoned || limit.limit() == Limit::cancelled) throw;
      if (!is_requirement) options.on_abandoned(heading_of(*declaration), limit);
      work.restart();
      if (result.store.has_outgrown(before)) result.store.roll_back(before);
      return_free_memory();
    }
  }
}

}  // namespace ssar
