#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "api/conversions.h"
#include "check/certify_file.h"
#include "evidence/json_text.h"
#include "report/terminal.h"
#include "ssar/text.h"
#include "verify/certificate.h"
#include "verify/checkers.h"

namespace ssar::api {
namespace {

using Claims = std::vector<const Claim*>;

// A certificate that cannot be read is rejected for every claim.
std::vector<verify::Finding> findings_for(ModelContents& model, std::string_view certificate, const Options& options) {
  if (!model.abandoned.empty()) model.abandoned.front().rethrow();
  if (model.selected.empty()) {
    throw InputError({}, fmt::format("{} has no claim to verify", model.path),
                     "give the specification first, then the certificate");
  }
  try {
    return verify::check_certificate(model.specification, certificate, inner_limits(options), model.options.only);
  } catch (const verify::Rejected& rejection) {
    std::vector<verify::Finding> findings;
    findings.reserve(model.selected.size());
    for (const Claim* claim : model.selected) {
      findings.push_back(
          {claim->name, verify::Standing::rejected, fmt::format("this is no certificate: {}", rejection.what())});
    }
    return findings;
  }
}

Standing public_standing(verify::Standing standing) {
  switch (standing) {
    case verify::Standing::verified: return Standing::verified;
    case verify::Standing::rejected: return Standing::rejected;
    case verify::Standing::uncovered: return Standing::uncovered;
    case verify::Standing::unfinished: break;
  }
  return Standing::unfinished;
}

const char* name_of_standing(verify::Standing standing) {
  switch (standing) {
    case verify::Standing::verified: return "verified";
    case verify::Standing::rejected: return "rejected";
    case verify::Standing::uncovered: return "no certificate";
    case verify::Standing::unfinished: break;
  }
  return "not finished";
}

std::size_t count_of(const std::vector<verify::Finding>& findings, verify::Standing standing) {
  return static_cast<std::size_t>(std::ranges::count(findings, standing, &verify::Finding::standing));
}

std::string what_was_shown(const verify::Finding& finding, const Claim& claim) {
  std::string text = fmt::format("it {}", name_of(finding.verdict));
  if (finding.uninterrupted) text += ", for uninterrupted runs only";
  if (finding.verdict != claim.expected) text += ", which is NOT what the specification expects";
  text += fmt::format(" ({} evidence", finding.kind);
  if (!claim.steps.empty()) text += fmt::format(" for level {}", finding.level);
  if (finding.level < claim.steps.size())
    text += ", carried through " + counted(claim.steps.size() - finding.level, "step");
  return text + ")";
}

void write_findings(std::ostream& out, const std::vector<verify::Finding>& findings, const Claims& claims,
                    Style style) {
  for (std::size_t at = 0; at < findings.size(); ++at) {
    const verify::Finding& finding = findings[at];
    const bool verified = finding.standing == verify::Standing::verified;
    const Tone tone = verified                                         ? Tone::good
                      : finding.standing == verify::Standing::rejected ? Tone::bad
                                                                       : Tone::doubtful;
    out << fmt::format("{}: {}: {}\n", printable(finding.claim), style.paint(tone, name_of_standing(finding.standing)),
                       printable(verified ? what_was_shown(finding, *claims[at]) : finding.reason));
  }
  const std::size_t verified = count_of(findings, verify::Standing::verified);
  out << fmt::format("\n{} of {} verified", verified, counted(findings.size(), "claim"));
  if (count_of(findings, verify::Standing::rejected) > 0) {
    out << "; the certificate is wrong";
  } else if (verified < findings.size()) {
    out << "; nothing is shown of the rest";
  }
  out << '\n';
}

void write_findings_json(std::ostream& out, const std::vector<verify::Finding>& findings, const Claims& claims) {
  std::string list;
  for (std::size_t at = 0; at < findings.size(); ++at) {
    const verify::Finding& finding = findings[at];
    const std::string rest =
        finding.standing == verify::Standing::verified
            ? fmt::format(R"("expected": "{}", "verdict": "{}", "scope": "{}", "level": {}, "kind": "{}")",
                          name_of(claims[at]->expected), name_of(finding.verdict),
                          finding.uninterrupted ? "uninterrupted" : "all", finding.level, finding.kind)
            : R"("reason": )" + json_string(finding.reason);
    add_to_list(list, fmt::format("\n  {{\"name\": {}, \"standing\": \"{}\", {}}}", json_string(finding.claim),
                                  name_of_standing(finding.standing), rest));
  }
  out << fmt::format("{{\"format\": 1, \"claims\": [{}\n]}}\n", list);
}

}  // namespace

void Model::write_certificate(std::ostream& out, const std::vector<Result>& results) const {
  std::vector<ClaimResult> inner;
  inner.reserve(results.size());
  for (const Result& result : results) {
    if (!result.details || result.details->model != contents_) throw BadInput("a result is not of this model");
    inner.push_back(result.details->result);
  }
  Selection selection{contents_->options.only};
  for (const auto& [name, value] : contents_->options.constants) {
    selection.settings.push_back(fmt::format("{}={}", name, value));
  }
  run_command(*contents_, "certificate", {},
              [&] { ssar::write_certificate(out, contents_->specification.store, inner, selection); });
}

std::vector<Verification> Model::verify(std::string_view certificate, const Output& output, const Options& options) {
  require_format(output, {Format::text, Format::json});
  std::vector<verify::Finding> findings;
  run_command(*contents_, "verify", options, [&] { findings = findings_for(*contents_, certificate, options); });
  if (output.stream != nullptr) {
    output.format == Format::json ? write_findings_json(*output.stream, findings, contents_->selected)
                                  : write_findings(*output.stream, findings, contents_->selected, {output.colour});
  }
  std::vector<Verification> verifications;
  verifications.reserve(findings.size());
  for (const verify::Finding& finding : findings) {
    verifications.push_back({finding.claim, public_standing(finding.standing), finding.reason,
                             public_verdict(finding.verdict), !finding.uninterrupted});
  }
  return verifications;
}

}  // namespace ssar::api
