#include "exchange/aut_writer.h"

#include <absl/strings/str_cat.h>
#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <ostream>

#include "base/diagnostic.h"
#include "syntax/silent_labels.h"

namespace ssar {

void write_aut(std::ostream& out, const Graph& graph, const Actions& actions, const std::string& tau_label,
               Budget& budget, std::span<const std::uint64_t> numbers, std::uint64_t state_count) {
  constexpr std::size_t kBufferBytes = 1 << 16;
  if (tau_label.empty() || tau_label.find_first_of("\r\n") != std::string::npos) {
    throw InputError({}, "--tau needs a label of one line", "mCRL2 reads `tau`, and CADP reads `i`");
  }
  SilentLabels silent(tau_label);
  std::vector<bool> is_checked(actions.size());
  for (const Graph::Edge& edge : graph.edges) {
    if (edge.action == ActionId::tau || is_checked[index(edge.action)]) continue;
    is_checked[index(edge.action)] = true;
    const std::string& label = actions.label(edge.action);
    if (silent.visible_part(label) == label) continue;
    throw InputError({}, fmt::format("the process has a visible action `{}`, which --tau makes the silent one", label),
                     "choose another label, or rename the action");
  }
  const std::string tau = silent.written();
  const auto number = [&](std::size_t state) { return numbers.empty() ? state : numbers[state]; };
  std::vector<std::uint32_t> order(numbers.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, number);
  std::string text =
      fmt::format("des ({},{},{})\n", number(0), graph.edges.size(), numbers.empty() ? graph.size() : state_count);
  for (std::size_t at = 0; at < graph.size() && out; ++at) {
    budget.tick();
    const std::size_t state = order.empty() ? at : order[at];
    for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
      absl::StrAppend(&text, "(", number(state), ",\"", edge.action == ActionId::tau ? tau : actions.label(edge.action),
                      "\",", number(index(edge.target)), ")\n");
    }
    if (text.size() < kBufferBytes) continue;
    out << text;
    text.clear();
  }
  out << text;
}

}  // namespace ssar
