#include "ssar/report.h"

#include <algorithm>
#include <ostream>

#include "api/conversions.h"
#include "base/statistics.h"
#include "report/changes.h"
#include "report/text.h"
#include "ssar/text.h"

namespace ssar::api {
namespace {

// The writers take the messages from the specification, which the report shares with its model.
class LentDiagnostics {
 public:
  LentDiagnostics(Diagnostics& borrower, const Diagnostics& lent) : borrower_(borrower), size_(borrower.size()) {
    borrower.insert(borrower.end(), lent.begin(), lent.end());
  }
  LentDiagnostics(const LentDiagnostics&) = delete;
  LentDiagnostics& operator=(const LentDiagnostics&) = delete;
  ~LentDiagnostics() { borrower_.resize(size_); }

 private:
  Diagnostics& borrower_;
  std::size_t size_;
};

bool has_file(const Sources& sources, const std::string& path) {
  for (std::size_t file = 0; file < sources.size(); ++file) {
    if (sources.path(id_at<FileId>(file)) == path) return true;
  }
  return false;
}

}  // namespace

struct Report::Contents {
  Output output;
  Options options;
  ssar::Report report;
  std::vector<Diagnostics> added;  // for each file

  std::size_t file_of(const std::shared_ptr<ModelContents>& model) {
    const std::shared_ptr<Specification> specification(model, &model->specification);
    const auto found = std::ranges::find(report.files, specification, &FileReport::specification);
    if (found != report.files.end()) return static_cast<std::size_t>(found - report.files.begin());
    report.files.push_back({specification});
    added.emplace_back();
    return added.size() - 1;
  }

  std::size_t file_of(const Message& message) {
    for (std::size_t at = 0; at < report.files.size(); ++at) {
      if (has_file(report.files[at].specification->sources, message.file)) return at;
    }
    return added.empty() ? file_of(std::make_shared<ModelContents>()) : added.size() - 1;
  }

  void write_last_result(std::ostream& out, const FileReport& file) const {
    const Style style{output.colour, output.verbose};
    if (report.files.size() > 1 && file.results.size() == 1) {
      out << style.paint(Tone::strong, "== " + printable(file.specification->sources.path(FileId{0}))) << "\n\n";
    }
    (report.is_review ? write_review : write_verdict)(out, *file.specification, file.results.back(), style);
    out.flush();
  }

  void write_rest(std::ostream& out) const {
    std::list<LentDiagnostics> loans;
    for (std::size_t at = 0; at < added.size(); ++at) {
      loans.emplace_back(report.files[at].specification->diagnostics, added[at]);
    }
    if (report.is_comparison && output.format == Format::text) {
      return write_changes_text(out, report, {output.colour, output.verbose});
    }
    if (report.is_comparison && output.format == Format::sarif) return write_changes_sarif(out, report);
    if (output.format == Format::markdown) write_markdown(out, report);
    if (output.format == Format::text) write_summary(out, report, {output.colour});
    if (output.format == Format::json) write_json(out, report);
    if (output.format == Format::sarif) write_sarif(out, report);
    if (output.format == Format::html) write_html(out, report);
  }

  void write(const std::function<void(std::ostream&)>& part) const {
    if (output.stream == nullptr) return;
    enter({}, options, [&] {
      const PhaseTimer timer("report");
      part(*output.stream);
    });
  }
};

Report::Report(Kind kind, const Output& output, const Options& options)
    : contents_(std::make_unique<Contents>(Contents{output, options})) {
  require_format(output, {Format::text, Format::json, Format::sarif, Format::html, Format::markdown});
  if (kind == Kind::changes) require_format(output, {Format::text, Format::json, Format::sarif, Format::markdown});
  contents_->report.is_comparison = kind == Kind::changes;
  contents_->report.is_review = kind == Kind::review;
  contents_->report.list_passes = output.list_passes;
  contents_->report.limits = inner_limits(options);
}

Report::Report(Report&& other) noexcept = default;
Report& Report::operator=(Report&& other) noexcept = default;
Report::~Report() = default;

void Report::add(const Model& model) { contents_->file_of(Inside::of(model)); }

void Report::add(const Result& result) {
  const ssar::Report& report = contents_->report;
  if (!result.details || report.is_comparison || result.details->is_review != report.is_review) {
    throw BadInput("this result is not of the report's kind");
  }
  const std::size_t at = contents_->file_of(result.details->model);
  FileReport& file = contents_->report.files[at];
  file.results.push_back(result.details->result);
  file.results.back().certificate.reset();
  if (contents_->output.format != Format::text) return;
  contents_->write([&](std::ostream& out) { contents_->write_last_result(out, file); });
}

void Report::add(const Changes& changes) {
  if (!changes.details || !contents_->report.is_comparison)
    throw BadInput("these changes are not of the report's kind");
  const std::size_t at = contents_->file_of(changes.details->model);
  contents_->report.files[at].changes = changes.details->changes;
}

void Report::add(const Message& message) {
  const std::size_t at = contents_->file_of(message);
  contents_->added[at].push_back(inner_diagnostic(contents_->report.files[at].specification->sources, message));
}

void Report::finish() {
  contents_->write([&](std::ostream& out) { contents_->write_rest(out); });
}

void write_message(std::ostream& out, const Message& message, const Model* model, bool colour) {
  const Sources none;
  const Sources& sources = model != nullptr ? Inside::of(*model)->specification.sources : none;
  write_diagnostic(out, sources, inner_diagnostic(sources, message), {colour});
}

std::string printable(std::string_view text) { return ssar::printable(text); }

std::string counted(std::uint64_t count, std::string_view noun) { return ssar::counted(count, noun); }

}  // namespace ssar::api
