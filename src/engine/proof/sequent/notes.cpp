#include "engine/proof/sequent/notes.h"

#include <fmt/core.h>

#include "base/dot_string.h"
#include "engine/proof/sequent/show.h"
#include "kernel/sequent_parts.h"

namespace ssar {
namespace {

constexpr std::size_t kSequentsInText = 12;
constexpr std::size_t kSequentsInPage = 60;

std::string premises_text(const sequent::Outline::Entry& entry) {
  std::string text;
  for (const auto& premise : entry.premises) {
    text += fmt::format("{}{}{}{}({})", text.empty() ? ": " : "; ", premise.moves, premise.moves.empty() ? "" : " ",
                        premise.goes_back ? "back to " : "", premise.entry + 1);
  }
  return text.empty() ? ": closed" : text;
}

std::string draw_outline(const sequent::Outline& outline) {
  constexpr std::size_t kLabelWidth = 48;
  std::string dot = "digraph { node [shape=box, fontname=monospace, fontsize=10]; edge [fontsize=9];\n";
  for (std::size_t at = 0; at < outline.entries.size(); ++at) {
    std::string label = fmt::format("({}) {}", at + 1, outline.entries[at].sequent);
    for (auto space = label.find(' ', kLabelWidth); space != std::string::npos;
         space = label.find(' ', space + kLabelWidth)) {
      label[space] = '\n';
    }
    dot += fmt::format("{} [label={}];\n", at, dot_string(label));
    for (const auto& premise : outline.entries[at].premises) {
      dot += fmt::format("{} -> {} [label={}{}];\n", at, premise.entry, dot_string(premise.moves),
                         premise.goes_back ? ", style=dashed, color=\"#1a5fb4\"" : "");
    }
  }
  return dot + "}\n";
}

}  // namespace

Note proof_note(const Store& store, const sequent::Proof& proof, bool with_picture) {
  const sequent::Outline outline = sequent::outline_of(store, proof);
  const std::size_t shown = std::min(outline.entries.size(), with_picture ? kSequentsInPage : kSequentsInText);
  Note note{"proof", fmt::format("The proof, accepted by the proof checker (inferences: {})", proof.nodes.size())};
  for (std::size_t at = 0; at < shown; ++at) {
    const auto& entry = outline.entries[at];
    note.lines.push_back(fmt::format("({}) {}", at + 1, entry.sequent));
    note.lines.push_back(fmt::format("      by {}{}", entry.rules, premises_text(entry)));
  }
  if (shown < outline.entries.size()) {
    note.lines.push_back(
        fmt::format("… and {} more; --certificate writes the whole proof", outline.entries.size() - shown));
  }
  for (const std::string& equation : outline.equations) note.lines.push_back("where " + equation);
  if (with_picture && shown == outline.entries.size()) note.dot = draw_outline(outline);
  return note;
}

Note instances_note(Store& store, const Claim& claim, const std::vector<sequent::Instance>& instances) {
  Note note{"instances",
            "With these processes, the model checker finds all on the left true and all on the right false"};
  const std::vector<ProcId> holes = sequent::holes_of(store, claim);
  for (std::size_t at = 0; at < holes.size(); ++at) {
    const std::string name = store.processes[store.processes[holes[at]].hole()].name;
    for (std::string& line : sequent::show_instance(store, instances[at], name)) note.lines.push_back(std::move(line));
  }
  if (holes.empty()) note.lines.emplace_back("(the sequent has no holes)");
  return note;
}

}  // namespace ssar
