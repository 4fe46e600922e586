// Any bytes as a certificate: the checker must not crash, and must never verify a wrong verdict. Run it from the top of
// the project, with certificates of claims.ssar as its first inputs.
#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "base/stack.h"
#include "elaborate/load.h"
#include "verify/certificate.h"
#include "verify/checkers.h"

namespace ssar {
namespace {

void check_any_certificate(std::string_view text) {
  // Each claim of this file comes out as it says.
  static Specification specification = load_file("tests/fuzz/claims.ssar");
  if (specification.claims.empty()) std::abort();
  static const Store::Mark loaded = specification.store.mark();
  if (specification.store.has_outgrown(loaded)) specification.store.roll_back(loaded);
  try {
    const auto findings = verify::check_certificate(specification, text, {.max_states = 1000, .timeout = 0.1});
    for (std::size_t at = 0; at < findings.size(); ++at) {
      const bool verified = findings[at].standing == verify::Standing::verified;
      if (verified && findings[at].verdict != specification.claims[at].expected) std::abort();
    }
  } catch (const verify::Rejected&) {
    return;
  }
}

}  // namespace
}  // namespace ssar

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ssar::on_large_stack([&] { ssar::check_any_certificate({reinterpret_cast<const char*>(data), size}); });
  return 0;
}
