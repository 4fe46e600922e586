#pragma once

#include <iosfwd>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "evidence/result.h"
#include "kernel/store.h"

namespace ssar {

// The options that decided which claims were checked, and for which constants.
struct Selection {
  std::vector<std::string> only;
  std::vector<std::string> settings;  // as given to --set
};

// Why a result has no evidence; nothing if it has.
std::optional<std::string> why_uncertified(const ClaimResult& result);

// The document of docs/certificates.md, with an entry for each result.
void write_certificate(std::ostream& out, const Store& store, std::span<const ClaimResult> results,
                       const Selection& selection = {});

}  // namespace ssar
