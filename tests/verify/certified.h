#pragma once

#include <optional>
#include <string>

#include "evidence/result.h"
#include "kernel/specification.h"
#include "verify/certificate.h"

namespace ssar {

// Fails the test on bad input.
Specification loaded(const std::string& text);

// What `check --certificate` writes for a specification.
std::string certificate_of(const std::string& text, CheckOptions options = {});

// For a specification with one claim. A text that is no certificate is a rejection too.
verify::Finding finding_for(Specification& specification, const std::string& certificate);

enum class ClaimForm { shared_steps, own_steps, deadlock };

// One random claim with up to three steps, whose bodies often clash with the process. Nothing if it is not legal.
std::optional<std::string> random_claim(unsigned seed, ClaimForm form);

// By the solver's red and Red, and plain fixed-point iteration; nothing for a large process.
std::optional<Verdict> true_verdict(Specification& specification);
std::optional<Verdict> true_verdict(Store& store, ClaimKind kind, ProcId process, FormulaId formula);

}  // namespace ssar
