#include "explain/abstraction/draft.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/phrases.h"
#include "base/stack.h"

namespace ssar::abstraction {
namespace {

constexpr std::size_t kLongestStepLine = 110;

struct Splice {
  Span span;
  std::string text;
};

std::string as_step_name(const std::string& action) {
  std::string name;
  for (std::size_t at = 0; at < action.size(); ++at) {
    if (action[at] != '_') name += at == 0 || action[at - 1] == '_' ? absl::ascii_toupper(action[at]) : action[at];
  }
  return name;
}

// These reach as far right as they can.
bool is_open_ended(const Node& term) {
  return !term.brackets.known() && term.kind != NodeKind::fix && !processes_in(term).empty();
}

class DraftWriter {
 public:
  DraftWriter(const Specification& specification, std::span<const Region> regions)
      : sources_(specification.sources), program_(*specification.syntax) {
    for (const Declaration& declaration : program_.declarations) {
      if (declaration.sort == Sort::step) step_names_.insert(declaration.name);
    }
    for (const Region& region : regions) name(region);
  }

  std::string write(const Declaration& claim, const LoadOptions& options, bool lists_actions) const {
    std::vector<Splice> splices;
    for (const Declaration* declaration : program_.modules.front().declarations) {
      if (declaration->span.file != claim.span.file) continue;
      const Node* body = declaration->body;
      if (declaration == &claim) {
        splices.push_back({claim.span, steps(lists_actions) + refined_claim(claim)});
      } else if (declaration->sort == Sort::claim) {
        splices.push_back({with_its_line(declaration->span), ""});
      } else if (body != nullptr && body->kind == NodeKind::file) {
        splices.push_back({body->span, absolute_path(*body)});
      } else if (declaration->sort == Sort::process) {
        splices.push_back({body->written(), render(*body)});
      } else if (declaration->sort == Sort::constant && options.constants.contains(declaration->name)) {
        splices.push_back({body->written(), options.constants.at(declaration->name)});
      }
    }
    const Span whole{claim.span.file, 0, static_cast<std::uint32_t>(sources_.text(claim.span.file).size())};
    return std::string(absl::StripTrailingAsciiWhitespace(spliced(whole, std::move(splices)))) + "\n";
  }

 private:
  struct Named {
    const Region* region;
    std::string action;  // with its arguments
  };

  void name(const Region& region) {
    const std::string& action = region.action;
    const std::string step = unused_name(as_step_name(action), as_step_name(action) + "Step", step_names_);
    std::vector<std::string> arguments;
    std::vector<std::string> binders;
    for (const Node* binder : region.parameters) {
      arguments.push_back(binder->text);
      binders.push_back(fmt::format("{} in {}", binder->text, one_line(sources_.text((*binder)[0].written()))));
    }
    const std::string call = arguments.empty() ? action : fmt::format("{}({})", action, absl::StrJoin(arguments, ", "));
    std::string clause = binders.empty() ? "" : "for " + absl::StrJoin(binders, ", ");
    if (region.conditions.size() == 1) clause += " where " + region.conditions.front();
    if (region.conditions.size() > 1) clause += " where (" + absl::StrJoin(region.conditions, ") && (") + ")";
    const std::vector<const Node*> operands = operands_of(*region.host);
    std::vector<std::string> pieces;
    for (const Node* operand : std::span(operands).subspan(region.first, region.count)) {
      pieces.emplace_back(sources_.text(operand->written()));
      if (region.count > 1 && is_open_ended(*operand)) pieces.back() = "(" + pieces.back() + ")";
    }
    const std::string head = fmt::format("step {} = [{} ~> ", step, call);
    const char* gap = clause.empty()                                                                        ? ""
                      : head.size() + absl::StrJoin(pieces, "; ").size() + clause.size() > kLongestStepLine ? "\n  "
                                                                                                            : " ";
    steps_ += fmt::format("{}{}{}{}]\n", head, wrapped(pieces, head.size()), gap, clause);
    uses_ += "[" + step + "]";
    actions_.push_back(action);
    named_[region.host].push_back({&region, call});
  }

  static std::string wrapped(const std::vector<std::string>& pieces, std::size_t column) {
    std::string text;
    for (const std::string& piece : pieces) {
      const bool breaks = !text.empty() && column + piece.size() > kLongestStepLine;
      text += (text.empty() ? "" : breaks ? ";\n  " : "; ") + piece;
      column = (breaks ? 2 : column) + piece.size() + 2;
    }
    return text;
  }

  std::string steps(bool lists_actions) const {
    if (actions_.empty()) return {};
    return (lists_actions ? "act " + absl::StrJoin(actions_, ", ") + "\n" : "") + steps_ + "\n";
  }

  std::string refined_claim(const Declaration& claim) const {
    const Node& process = (*claim.body)[0];
    const bool is_atom = process.brackets.known() || process.kind == NodeKind::use || uses_.empty();
    return spliced(claim.span,
                   {{process.written(), (is_atom ? render(process) : "(" + render(process) + ")") + uses_}});
  }

  std::string render(const Node& term) const {
    guard_stack();
    const auto found = named_.find(&term);
    if (found != named_.end()) return render_host(term, found->second);
    std::vector<Splice> splices;
    const bool is_sequence = term.kind == NodeKind::sequence;
    for (const Node* part : is_sequence ? operands_of(term) : processes_in(term)) {
      // The `else` that was left out has the place of its `if`.
      if (part->kind != NodeKind::done && part->kind != NodeKind::stop)
        splices.push_back({part->written(), render(*part)});
    }
    return spliced(term.written(), std::move(splices));
  }

  std::string render_host(const Node& host, const std::vector<Named>& regions) const {
    const std::vector<const Node*> operands = operands_of(host);
    std::vector<std::string> pieces;
    for (std::size_t at = 0; at < operands.size();) {
      const auto found = std::ranges::find(regions, at, [](const Named& one) { return one.region->first; });
      pieces.push_back(found != regions.end() ? found->action : render(*operands[at]));
      if (found == regions.end() && is_open_ended(*operands[at]) &&
          (at + 1 < operands.size() || operands[at]->span.end < host.span.end)) {
        pieces.back() = "(" + pieces.back() + ")";
      }
      at += found != regions.end() ? found->region->count : 1;
    }
    const std::string text = wrapped(pieces, sources_.start(host.span).column);
    return host.brackets.known() && pieces.size() > 1 ? "(" + text + ")" : text;
  }

  std::string spliced(Span whole, std::vector<Splice> splices) const {
    std::ranges::sort(splices, {}, &Splice::span);
    std::string text;
    for (const Splice& splice : splices) {
      if (splice.span.begin > whole.begin) text += sources_.text({whole.file, whole.begin, splice.span.begin});
      text += splice.text;
      whole.begin = std::max(whole.begin, splice.span.end);
    }
    return whole.begin < whole.end ? text + std::string(sources_.text(whole)) : text;
  }

  // With the rest of its last line, if that has nothing but a comment.
  Span with_its_line(Span span) const {
    const std::string& text = sources_.text(span.file);
    const std::size_t next = std::min(text.find_first_not_of(" \t;", span.end), text.size());
    const bool is_last = next == text.size() || text[next] == '\n' || text.compare(next, 2, "//") == 0;
    span.end = static_cast<std::uint32_t>(is_last ? std::min(text.find('\n', next), text.size() - 1) + 1 : next);
    return span;
  }

  std::string absolute_path(const Node& file) const {
    const std::filesystem::path folder = std::filesystem::path(sources_.path(file.span.file)).parent_path();
    const std::string path = std::filesystem::absolute(folder / file.text).lexically_normal().string();
    return "\"" + absl::StrReplaceAll(path, {{"\\", "\\\\"}, {"\"", "\\\""}}) + "\"";
  }

  const Sources& sources_;
  const Program& program_;
  std::set<std::string> step_names_;
  std::map<const Node*, std::vector<Named>> named_;
  std::vector<std::string> actions_;
  std::string steps_;
  std::string uses_;
};

}  // namespace

std::string write_draft(const Specification& specification, const Declaration& claim, std::span<const Region> regions,
                        const LoadOptions& options, bool lists_actions) {
  return DraftWriter(specification, regions).write(claim, options, lists_actions);
}

}  // namespace ssar::abstraction
