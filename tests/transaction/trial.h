#pragma once

#include <nlohmann/json.hpp>

#include "carry/transaction/certificate.h"
#include "evidence/json_text.h"
#include "transaction/random_network.h"
#include "verify/checkers.h"

namespace ssar::transaction {

// One random claim, put to the rule.
class Trial {
 public:
  Trial(unsigned seed, Conditions conditions)
      : network(seed),
        goal_{network.specification, network.claim,        check_options_, budget_, 0,
              network.claim.process, network.claim.formula},
        subject_(goal_.store(), network.claim, 0, budget_),
        options_{.least_gain = 1, .conditions = conditions} {
    try {
      Parts parts = parts_of(goal_.store(), system_of(goal_), SIZE_MAX, effort_);
      describe_parts(goal_.store(), parts, subject_.unrefined, subject_.bodies, budget_);
      verdict = inquiry.emplace(goal_, subject_, std::move(parts), options_, effort_).decide();
    } catch (const Declined&) {
      verdict = Verdict::unknown;
    }
  }

  Verdict direct_verdict() const { return decide(goal_).verdict; }

  // For the rule's verdict; null if it has none.
  nlohmann::json evidence() {
    SolverOptions again = options_;
    again.least_gain = 0;
    const Certificate certificate = certify_transactions(goal_, subject_, verdict, budget_, again);
    return certificate.kind == kNoEvidence ? nlohmann::json() : nlohmann::json::parse(certificate.json);
  }

  verify::Obligation obligation() {
    return {goal_.store(), network.claim, {}, goal_.process, goal_.formula, verdict, budget_};
  }

  // Nothing if the checker takes the evidence.
  std::string objection_to(const nlohmann::json& given) {
    if (given.is_null()) return "no evidence";
    try {
      verify::check_transactions(obligation(), given);
      return {};
    } catch (const verify::Rejected& rejected) {
      return rejected.what();
    }
  }
  std::string objection() { return objection_to(evidence()); }

  RandomNetwork network;

 private:
  Budget budget_;
  Effort effort_{budget_, UINT64_MAX};
  CheckOptions check_options_;
  Goal goal_;
  Subject subject_;
  SolverOptions options_;

 public:
  std::optional<Inquiry> inquiry;
  Verdict verdict = Verdict::unknown;
};

}  // namespace ssar::transaction
