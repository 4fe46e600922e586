#include "elaborate/loading.h"

#include <fmt/core.h>

#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "kernel/refine/reduce.h"
#include "support/naive.h"

namespace ssar {

std::string complaints(const Specification& specification) {
  std::string text;
  for (const Diagnostic& one : specification.diagnostics) {
    const Position at = specification.sources.start(one.span);
    text += fmt::format("{} {}:{} [{}] {} ({})\n", one.severity == Severity::error ? "error" : "warning", at.line,
                        at.column, specification.sources.text(one.span), one.message, one.help);
  }
  return text;
}

std::string complaints(const std::string& text, const LoadOptions& options) {
  return complaints(load_text(text, "input.ssar", options));
}

std::string surprises(Specification specification) {
  if (has_error(specification.diagnostics)) return complaints(specification);
  if (specification.claims.empty()) return "no claim";
  Store& store = specification.store;
  Budget budget;
  std::string names;
  for (const Claim& claim : specification.claims) {
    const Graph graph = plain_graph(store, refine_process(store, claim.process, claim.steps, budget)).value();
    const bool holds = claim.kind == ClaimKind::deadlock_free
                           ? naive_deadlock_free(graph)
                           : naive_holds(store, graph, refine_formula(store, claim.formula, claim.steps, budget));
    if (verdict_of(holds) != claim.expected) names += claim.name + " ";
  }
  return names;
}

std::string surprises(const std::string& text) { return surprises(load_text(text)); }

bool behave_alike(const std::string& one, const std::string& other, const std::string& declarations) {
  Specification specification = load_text(fmt::format("{}\ncheck c: {} bisimilar {}", declarations, one, other));
  if (has_error(specification.diagnostics)) throw std::invalid_argument(complaints(specification));
  const Claim& claim = specification.claims.front();
  const Graph left = plain_graph(specification.store, claim.process, 2000).value();
  return naive_same_behaviour(left, plain_graph(specification.store, claim.other, 2000).value());
}

Files::Files() {
  std::string name = (std::filesystem::temp_directory_path() / "ssar tést XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  folder_ = name;
}

Files::~Files() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Files::write(const std::string& name, const std::string& bytes) const {
  const std::filesystem::path path = folder_ / name;
  std::filesystem::create_directories(path.parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
  return path.string();
}

Specification Files::load(const std::string& text, const LoadOptions& options) const {
  return load_file(write("main.ssar", text), options);
}

}  // namespace ssar
