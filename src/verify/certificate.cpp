#include "verify/certificate.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <new>
#include <nlohmann/json.hpp>

#include "evidence/json_text.h"
#include "evidence/read_json.h"
#include "verify/checkers.h"
#include "verify/fingerprint.h"
#include "verify/merged_states.h"
#include "verify/steps/carry.h"
#include "verify/steps/levels.h"
#include "verify/steps/regions.h"
#include "verify/steps/shortening.h"
#include "verify/with_data.h"

namespace ssar::verify {
namespace {

using Document = nlohmann::json;

void check_evidence(const Obligation& obligation, const Document& entry) {
  const std::map<std::string, decltype(&check_game)> checkers = {
      {"game", check_game},           {"deadlock", check_deadlock},        {"tagged", check_tagged},
      {"linear", check_linear},       {"sequent", check_sequent},          {"relation", check_relation},
      {"invariant", check_invariant}, {"transactions", check_transactions}};
  const auto kind = entry.at("kind").get<std::string>();
  if (!checkers.contains(kind)) throw Rejected(fmt::format("there is no evidence of the kind `{}`", kind));
  checkers.at(kind)(obligation, entry.at("evidence"));
}

void check_abstracted(const Obligation& whole, const Document& entry) {
  const Claim cut = flat_claim(whole.claim, abstracted_process(whole, entry.at("components")));
  check_evidence({whole.store, cut, whole.claims, cut.process, whole.formula, whole.verdict, whole.budget}, entry);
  claim_for_conditions(whole.store, cut, 0, entry.at("kind").get<std::string>());
}

std::vector<Cut> read_cuts(const Actions& actions, const Document& lists) {
  std::vector<Cut> cuts;
  for (const Document& labels : as_list(lists)) {
    Cut& cut = cuts.emplace_back();
    for (const Document& label : as_list(labels)) {
      const auto action = actions.find(label.get<std::string>());
      if (!action) throw Rejected(fmt::format("a cut has {}, which is no action of the model", label.dump()));
      cut.push_back(*action);
    }
  }
  return cuts;
}

// The whole argument: the evidence shows the verdict of one level, and the verdict carries from there to the last.
Finding check_entry(Specification& specification, const Claim& written, const Document& whole, Budget& budget) {
  Store& store = specification.store;
  const Verdict verdict = verdict_of(whole.at("verdict") == name_of(Verdict::holds));
  if (whole.at("verdict") != name_of(verdict)) throw Rejected("the verdict is neither `holds` nor `fails`");
  const Remainder rest =
      follow_steps(store, written, index_below(whole.at("level"), written.steps.size() + 1), verdict, whole, budget);
  const Claim& claim = rest.reordered ? *rest.reordered : written;
  const std::size_t level = rest.level;
  const Document& entry = *rest.entry;
  const auto kind = entry.at("kind").get<std::string>();

  const Claim checked = claim_from(store, claim, level, budget);
  const Claim& asked = checked.other == claim.other ? claim : checked;
  Obligation obligation{store, asked, specification.claims, checked.process, checked.formula, verdict, budget};
  const bool is_shortened = kind == "shortened";
  const Document& inner = is_shortened ? entry.at("evidence") : entry;
  if (is_shortened) obligation.process = cut_process(obligation, level, read_cuts(store.actions, inner.at("cuts")));
  kind == "abstracted" ? check_abstracted(obligation, entry.at("evidence")) : check_evidence(obligation, inner);
  const Claim judged = claim_for_conditions(store, written, written.steps.size(), kind);
  return {
      claim.name, Standing::verified, "", verdict, level, kind, speaks_of_uninterrupted_runs(store, judged, budget)};
}

// The evidence is about the finite formula in which the instances that it lists are made.
Finding check_unfolded(Specification& specification, const Claim& claim, const Document& entry, Budget& budget) {
  if (entry.at("kind") != "unfolded")
    throw Rejected("the formula is made on demand, so the evidence must list its instances");
  Document inner = entry.at("evidence");
  inner["verdict"] = entry.at("verdict");
  inner["level"] = entry.at("level");
  const Verdict verdict = verdict_of(entry.at("verdict") == name_of(Verdict::holds));
  const Claim bounded = claim_with_instances(specification.store, claim, inner.at("instances"), verdict, budget);
  return check_entry(specification, bounded, inner, budget);
}

class CertificateReader {
 public:
  CertificateReader(std::string_view text, const Limits& limits) {
    Budget budget(limits);
    try {
      document_ = read_json(text, budget);
      if (document_.at("format") != kCertificateFormat) {
        throw Rejected(fmt::format("its format is not {}, the one that this release reads", kCertificateFormat));
      }
      for (const Document& entry : as_list(document_.at("claims"))) {
        const auto name = entry.at("name").get<std::string>();
        if (!entries_.emplace(name, &entry).second) throw Rejected(fmt::format("it has two entries for {}", name));
      }
      only_ = document_.at("only").get<std::vector<std::string>>();
      for (const Document& setting : as_list(document_.at("set"))) settings_ += " --set " + setting.get<std::string>();
    } catch (const NotJson& error) {
      throw Rejected(error.what());
    } catch (const Document::exception& error) {
      throw Rejected("it is malformed: " + json_error_reason(error));
    }
    if (entries_.empty()) throw Rejected("it covers no claim");
  }

  Finding take(Specification& specification, const Claim& claim, const Limits& limits) {
    const auto entry = entries_.extract(claim.name);
    if (!entry && !only_.empty() && std::ranges::count(only_, claim.name) == 0) {
      return {claim.name, Standing::uncovered, "`check` was run with --only, and without this claim"};
    }
    try {
      if (!entry) throw Rejected("the certificate has no entry for it: it was cut, or the claim is new");
      if (entry.mapped()->at("kind") == kNoEvidence) {
        return {claim.name, Standing::uncovered, entry.mapped()->at("evidence").get<std::string>()};
      }
      Budget budget(limits);
      const auto stored = entry.mapped()->at("fingerprint").get<std::string>();
      std::optional<MergedStates> as_in_release_1;
      if (!has_fingerprint(specification.store, claim, stored)) as_in_release_1.emplace(specification.store, budget);
      if (as_in_release_1 && !has_fingerprint(specification.store, claim, stored)) {
        throw Rejected("the model has changed since the certificate was written, with" +
                       (settings_.empty() ? " no --set" : settings_));
      }
      const std::optional<Claim> refined = with_own_steps_applied(specification.store, claim, budget);
      const auto check = specification.store.formulas.is_on_demand(claim.formula) ? check_unfolded : check_entry;
      return check(specification, refined ? *refined : claim, *entry.mapped(), budget);
    } catch (const LimitReached& limit) {
      return {claim.name, Standing::unfinished, limit.what()};
    } catch (const std::bad_alloc&) {
      return {claim.name, Standing::unfinished, "the machine's memory ran out"};
    } catch (const Rejected& rejection) {
      return {claim.name, Standing::rejected, rejection.what()};
    } catch (const InputError& error) {
      return {claim.name, Standing::rejected, error.what()};
    } catch (const Document::exception& error) {
      return {claim.name, Standing::rejected, "the evidence is malformed: " + json_error_reason(error)};
    } catch (const std::out_of_range&) {
      return {claim.name, Standing::rejected, "the evidence names something that does not exist"};
    }
  }

  void reject_the_rest(std::vector<Finding>& findings) const {
    for (const auto& [name, entry] : entries_) {
      findings.push_back({name, Standing::rejected, "the specification has no such claim"});
    }
  }

 private:
  Document document_;
  std::map<std::string, const Document*> entries_;
  std::vector<std::string> only_;
  std::string settings_;
};

}  // namespace

std::vector<Finding> check_certificate(Specification& specification, std::string_view text, const Limits& limits,
                                       const std::vector<std::string>& only) {
  CertificateReader reader(text, limits);
  std::vector<Finding> findings;
  for (const Claim& claim : specification.claims) {
    if (only.empty() || std::ranges::count(only, claim.name) > 0) {
      findings.push_back(reader.take(specification, claim, limits));
    }
  }
  if (only.empty()) reader.reject_the_rest(findings);
  return findings;
}

}  // namespace ssar::verify
