#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "evidence/result.h"
#include "kernel/specification.h"
#include "support/random.h"
#include "verify/certificate.h"

namespace ssar {

// Random specifications as text, so that a failure can be pasted into a file.
class RandomText {
 public:
  explicit RandomText(unsigned seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_.below(bound); }
  bool one_in(std::size_t odds) { return below(odds) == 0; }
  std::string any_of(const std::vector<std::string>& options) { return options[below(options.size())]; }
  // Fills each `$` by a call.
  static std::string fill(const std::string& form, const std::function<std::string()>& part);

  // A sequential process over a, b and c, which may loop, end or get stuck.
  std::string sequential();
  // Two such processes, of which the second is the first with a few changes, or none.
  std::pair<std::string, std::string> old_and_new();
  // These components and others, under every operator that a replacement goes through.
  std::string network(std::vector<std::string> components);
  // Formulas that ignore `tau`, and their near misses.
  std::string formula(int depth = 2);
  // A body over these actions, with loops that can finish.
  std::string looping_body(const std::vector<std::string>& actions);

 private:
  std::pair<std::string, std::string> changed_term(int depth, bool may_recur, std::size_t odds);
  std::string loop_tail(const std::vector<std::string>& actions, int depth, std::vector<std::string> variables,
                        bool must_finish);

  Random engine_;
};

// Nothing for a text with an error.
std::optional<Specification> load_random(const std::string& text);

// Of one level, with no rule.
Verdict direct_verdict(Specification& specification, const Claim& claim, std::size_t level);

// That the run is one of the last level, and serves its purpose there. Empty if so.
std::string fault_of_run(Specification& specification, const ClaimResult& result);

std::string certificate_text(const Specification& specification, const ClaimResult& result);
verify::Finding verified(Specification& specification, const Claim& claim, const std::string& certificate);

}  // namespace ssar
