#include "elaborate/aut_reader.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <numeric>

#include "base/diagnostic.h"

namespace ssar {
namespace {

constexpr const char* kHeaderHelp = "the first line is `des (initial state, transitions, states)`";
constexpr const char* kTransitionHelp = "each line after the header is `(from, \"label\", to)`";

// Keeps its place in the text, also when nothing is left.
std::string_view without_blanks(std::string_view text) {
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t' || letter == '\n' || letter == '\f'; };
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

class AutReader {
 public:
  AutReader(Store& store, const Sources& sources, FileId file, SilentLabels& silent, Budget& budget)
      : store_(store), file_(file), text_(sources.text(file)), rest_(text_), silent_(silent), budget_(budget) {}

  ImportedSystem read(const std::string& name) {
    const std::string_view header = next_line();
    if (!looks_like_aut(header)) throw InputError(place(header), "expected the header of an .aut file", kHeaderHelp);
    const Fields fields = split(without_blanks(header.substr(3)), "header", kHeaderHelp);
    states_ = number(fields.last, "the number of states");
    const std::uint64_t promised = number(fields.middle, "the number of transitions");
    std::uint64_t initial = state(fields.first);
    for (std::string_view line = next_line(); !line.empty(); line = next_line()) {
      budget_.tick();
      const Fields parts = split(line, "transition", kTransitionHelp);
      transitions_.push_back({state(parts.first), state(parts.last), leaf(parts.middle)});
    }
    if (transitions_.size() != promised) {
      throw InputError(place(fields.middle),
                       fmt::format("the header gives {} as the number of transitions, but the file has {}", promised,
                                   transitions_.size()),
                       "the file may be cut short; each transition needs a line of its own");
    }
    ImportedSystem result{.actions = std::move(actions_), .bare_i = bare_i_, .header = place(header)};
    result.states = {
        .count = states_, .first_definition = store_.processes.mark().definitions, .numbers = number_densely(initial)};
    result.initial = define_states(name, result.states.numbers)[initial];
    return result;
  }

 private:
  struct Fields {
    std::string_view first;
    std::string_view middle;
    std::string_view last;
  };
  struct Transition {
    std::uint64_t from;
    std::uint64_t to;
    ProcId leaf;
  };

  Span place(std::string_view part) const {
    const auto begin = static_cast<std::uint32_t>(part.data() - text_.data());
    return {file_, begin, static_cast<std::uint32_t>(begin + part.size())};
  }

  // Empty only at the end.
  std::string_view next_line() {
    rest_ = without_blanks(rest_);
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(line.size());
    return without_blanks(line);
  }

  // A label may hold commas and quotes, but a state holds neither.
  Fields split(std::string_view line, const char* what, const char* help) const {
    const std::size_t first = line.find(',');
    const std::size_t last = line.rfind(',');
    if (!line.starts_with('(') || !line.ends_with(')') || first == last) {
      throw InputError(place(line), fmt::format("this {} is not three fields in round brackets", what), help);
    }
    return {without_blanks(line.substr(1, first - 1)), without_blanks(line.substr(first + 1, last - first - 1)),
            without_blanks(line.substr(last + 1, line.size() - last - 2))};
  }

  std::uint64_t number(std::string_view field, const char* what) const {
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
    if (error == std::errc() && end == field.data() + field.size()) return value;
    if (field.find('/') != std::string_view::npos) {
      throw InputError(place(field), "this file is probabilistic: it has a distribution in the place of a state",
                       "ssar reads plain transition systems only");
    }
    throw InputError(place(field), fmt::format("expected {}", what), "write a whole number, from 0 to 2^64 - 1");
  }

  std::uint64_t state(std::string_view field) const {
    const std::uint64_t value = number(field, "the number of a state");
    if (value < states_) return value;
    throw InputError(place(field),
                     fmt::format("there is no state {}: the header gives {} as the number of states", value, states_),
                     "states count from 0");
  }

  std::string_view unquoted(std::string_view field) const {
    for (const auto& [open, close] : {std::pair<std::string_view, std::string_view>("\"", "\""), {"“", "”"}}) {
      if (!field.starts_with(open)) continue;
      if (field.size() < open.size() + close.size() || !field.ends_with(close)) {
        throw InputError(place(field), "this label has no closing quote", kTransitionHelp);
      }
      return without_blanks(field.substr(open.size(), field.size() - open.size() - close.size()));
    }
    return field;
  }

  ProcId leaf(std::string_view field) {
    if (const auto known = leaves_.find(field); known != leaves_.end()) return known->second;
    const std::string_view label = unquoted(field);
    if (label.empty()) throw InputError(place(field), "this transition has no label", kTransitionHelp);
    if (label.find("\uFFFD") != std::string_view::npos) {
      throw InputError(place(field), "this label has a byte that is not UTF-8", "save the file as UTF-8");
    }
    const ActionId action = store_.actions.from_foreign_label(silent_.visible_part(label));
    if (field == "i" && action != ActionId::tau) bare_i_ = place(field);
    const ProcId result = store_.processes.action(action);
    if (seen_.insert(action).second) {
      actions_.push_back(action);
      store_.process_places.note(result, place(field));
    }
    return leaves_[field] = result;
  }

  // The header may promise far more states than the transitions use, so only those get a definition. Renumbers
  // them, and returns their numbers in the file.
  std::vector<std::uint64_t> number_densely(std::uint64_t& initial) {
    std::vector<std::uint64_t> used;
    if (states_ <= 2 * transitions_.size() + 1) {
      used.resize(states_);
      std::iota(used.begin(), used.end(), 0);
      return used;
    }
    absl::flat_hash_map<std::uint64_t, std::uint64_t> numbers;
    const auto renumber = [&](std::uint64_t& state) {
      const auto [entry, is_new] = numbers.try_emplace(state, used.size());
      if (is_new) used.push_back(state);
      state = entry->second;
    };
    renumber(initial);
    for (Transition& transition : transitions_) {
      budget_.tick();
      renumber(transition.from);
      renumber(transition.to);
    }
    return used;
  }

  // Returns their calls.
  std::vector<ProcId> define_states(const std::string& name, std::span<const std::uint64_t> numbers) {
    Processes& processes = store_.processes;
    std::vector<ProcId> calls;
    for (const std::uint64_t state : numbers) {
      budget_.tick();
      calls.push_back(processes.call(processes.declare(fmt::format("{}({})", name, state), place(text_))));
    }
    if (!std::ranges::is_sorted(transitions_, {}, &Transition::from))
      std::ranges::stable_sort(transitions_, {}, &Transition::from);
    auto next = transitions_.begin();
    std::vector<bool> is_taken;  // by term
    for (std::uint64_t state = 0; state < calls.size(); ++state) {
      std::vector<ProcId> branches;
      for (; next != transitions_.end() && next->from == state; ++next) {
        budget_.tick();
        branches.push_back(processes.sequence(next->leaf, calls[next->to]));
      }
      // Equal terms are one state. A branch that can never move tells this one from its like, and from other STOPs.
      const ProcId plain = processes.choice(branches);
      is_taken.resize(processes.size());
      if (branches.empty() || is_taken[index(plain)])
        branches.push_back(processes.sequence(ProcId::stop, calls[state]));
      is_taken[index(plain)] = true;
      processes.define(processes[calls[state]].definition(), processes.choice(std::move(branches)));
    }
    return calls;
  }

  Store& store_;
  FileId file_;
  std::string_view text_;
  std::string_view rest_;
  SilentLabels& silent_;
  Budget& budget_;
  std::uint64_t states_ = 0;
  std::vector<Transition> transitions_;
  absl::flat_hash_map<std::string_view, ProcId> leaves_;
  absl::flat_hash_set<ActionId> seen_;
  std::vector<ActionId> actions_;
  Span bare_i_;
};

}  // namespace

bool looks_like_aut(std::string_view text) {
  text = without_blanks(text);
  return text.starts_with("des") && without_blanks(text.substr(3)).starts_with('(');
}

ImportedSystem read_aut(Store& store, const Sources& sources, FileId file, const std::string& name,
                        SilentLabels& silent, Budget& budget) {
  return AutReader(store, sources, file, silent, budget).read(name);
}

}  // namespace ssar
