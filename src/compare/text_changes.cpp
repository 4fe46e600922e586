#include "compare/text_changes.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include <set>

#include "base/phrases.h"
#include "kernel/claim_data.h"
#include "syntax/tree.h"
#include "syntax/uses.h"

namespace ssar {
namespace {

std::vector<absl::string_view> lines_of(std::string_view text) {
  return absl::StrSplit(absl::string_view(text.data(), text.size()), '\n');
}

std::string bare_line(absl::string_view line) { return bare_text({line.data(), line.size()}); }

// The assertions of a script are in no table of names.
const Declaration* declaration_of(const Program& program, const Claim& claim) {
  const Declaration* named = program.claim(claim.name);
  return named != nullptr ? named : program.declaration_at(claim.span.file, claim.span.begin);
}

// Of the declarations that the claim rests on, in the order in which it comes to them.
std::vector<std::string> texts_used_by(const Specification& specification, const Claim& claim) {
  std::vector<std::string> texts;
  const Declaration* own = specification.syntax ? declaration_of(*specification.syntax, claim) : nullptr;
  for (const Declaration* used : own != nullptr ? declarations_used_by(*own) : std::vector<const Declaration*>{}) {
    if (used != own) texts.push_back(bare_text(specification.sources.text(used->span)));
  }
  return texts;
}

std::vector<std::string> all_texts(const Sources& sources) {
  std::vector<std::string> texts;
  texts.reserve(sources.size());
  for (std::size_t file = 0; file < sources.size(); ++file) texts.push_back(sources.text(id_at<FileId>(file)));
  return texts;
}

}  // namespace

std::string bare_text(std::string_view source) {
  std::string text = one_line(source);
  std::erase(text, ' ');
  return text;
}

Span changed_line(const Sources& sources, Span span, std::string_view earlier) {
  if (!span.known()) return span;
  std::set<std::string> known{""};
  for (const absl::string_view line : lines_of(earlier)) known.insert(bare_line(line));
  const std::string_view text = sources.text(span);
  const std::vector<absl::string_view> lines = lines_of(text);
  const auto changed = std::ranges::find_if(lines, [&](auto line) { return !known.contains(bare_line(line)); });
  const absl::string_view line = absl::StripAsciiWhitespace(changed != lines.end() ? *changed : lines.front());
  const auto begin = static_cast<std::uint32_t>(span.begin + (line.data() - text.data()));
  return {span.file, begin, static_cast<std::uint32_t>(begin + line.size())};
}

std::string_view statement_of(const Sources& sources, const Claim& claim) {
  const bool has_own_name = claim.name_span != claim.span;
  return sources.text({claim.span.file, has_own_name ? claim.name_span.end : claim.span.begin, claim.span.end});
}

TextChanges::TextChanges(const Specification& before, const Specification& after) : before_(before), after_(after) {
  if (!before.syntax || !after.syntax) return;
  std::map<std::pair<Sort, std::string>, std::string_view> earlier;
  std::set<std::string> texts;
  for (const Declaration& declaration : before.syntax->declarations) {
    earlier.try_emplace({declaration.sort, declaration.name}, before.sources.text(declaration.span));
    texts.insert(bare_text(before.sources.text(declaration.span)));
  }
  for (const Declaration& declaration : after.syntax->declarations) {
    if (declaration.sort == Sort::claim || texts.contains(bare_text(after.sources.text(declaration.span)))) continue;
    changed_[&declaration] =
        changed_line(after.sources, declaration.span, earlier[{declaration.sort, declaration.name}]);
  }
}

std::vector<Span> TextChanges::behind(const Claim& claim, const Claim& earlier) const {
  std::vector<Span> lines;
  if (const Declaration* declaration = after_.syntax ? declaration_of(*after_.syntax, claim) : nullptr) {
    for (const Declaration* used : declarations_used_by(*declaration)) {
      if (const auto found = changed_.find(used); found != changed_.end()) lines.push_back(found->second);
    }
  }
  if (claim.expected != earlier.expected ||
      bare_text(statement_of(after_.sources, claim)) != bare_text(statement_of(before_.sources, earlier))) {
    lines.push_back(changed_line(after_.sources, claim.span, before_.sources.text(earlier.span)));
  }
  return lines;
}

bool TextChanges::may_mean_otherwise(const Claim& claim, const Claim& earlier) const {
  if (!after_.store.actions.is_cspm) return texts_used_by(after_, claim) != texts_used_by(before_, earlier);
  // A script has ties that no name shows: `Events` has each channel, and a module's text is in each instance.
  return find_on_demand(after_.store, claim) && all_texts(after_.sources) != all_texts(before_.sources);
}

}  // namespace ssar
