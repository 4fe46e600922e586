#include "carry/transaction/review.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <map>

#include "base/phrases.h"
#include "carry/transaction/wording.h"

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostShapes = 20;

// Neighbouring moves of a body that commute alike.
struct Stage {
  const char* mover = "";
  bool is_commit = false;
  std::vector<MoveId> moves;
};

const char* mover_of(const Kind& kind) {
  if (kind.is_right) return kind.is_left ? "both movers" : "right mover";
  return kind.is_left ? "left mover" : "neither";
}

// By how far the end may be, so that each move comes after all that lead to it, but in a loop.
std::vector<Body::Edge> edges_in_order(const Body& body) {
  std::vector<std::vector<Body::Edge>> from(body.nodes);
  for (const Body::Edge& edge : body.edges) from[edge.from].push_back(edge);
  std::vector<std::size_t> height(body.nodes);
  std::vector<bool> is_seen(body.nodes);
  is_seen[0] = true;
  for (std::vector<std::pair<std::uint32_t, std::size_t>> path{{0, from[0].size()}}; !path.empty();) {
    auto& [node, left] = path.back();
    if (left == 0) {
      for (const Body::Edge& edge : from[node]) height[node] = std::max(height[node], height[edge.to] + 1);
      path.pop_back();
    } else if (const std::uint32_t next = from[node][--left].to; !is_seen[next]) {
      is_seen[next] = true;
      path.emplace_back(next, from[next].size());
    }
  }
  std::vector<Body::Edge> order = body.edges;
  std::ranges::stable_sort(order, std::greater(), [&](const Body::Edge& edge) { return height[edge.to]; });
  return order;
}

std::vector<Stage> stages_of(const Study& study, const Body& body) {
  const std::vector<MoveId> commits = commits_before(body, study.movers);
  std::vector<Stage> stages;
  std::set<std::tuple<ActionId, std::string_view, bool>> seen;
  for (const Body::Edge& edge : edges_in_order(body)) {
    const Stage own{mover_of(study.movers[edge.move]),
                    !study.movers[edge.move].is_right && !commits[edge.from].exists()};
    if (!seen.emplace(study.system.operation(edge.move).named, own.mover, own.is_commit).second) continue;
    if (stages.empty() || std::string_view(stages.back().mover) != own.mover ||
        stages.back().is_commit != own.is_commit) {
      stages.push_back(own);
    }
    stages.back().moves.push_back(edge.move);
  }
  return stages;
}

// Bodies of one step that differ only in their arguments are told once.
struct Shape {
  const Body* body = nullptr;
  std::vector<Stage> stages;
  std::size_t count = 0;
};

std::vector<Shape> shapes_of(const Store& store, const Study& study, const Wording& wording) {
  std::vector<Shape> shapes;
  std::map<std::pair<Span, std::string>, std::size_t> numbers;
  for (const Body& body : study.bodies) {
    std::vector<Stage> stages = stages_of(study, body);
    std::string key;
    for (const Stage& stage : stages) {
      std::set<std::string> names;
      for (const MoveId move : stage.moves) names.insert(store.actions[study.system.operation(move).named].name);
      key += fmt::format("{}{}{};", stage.mover, stage.is_commit, absl::StrJoin(names, ","));
    }
    const auto [entry, is_new] = numbers.try_emplace({wording.place(body), key}, shapes.size());
    if (is_new) shapes.push_back({&body, std::move(stages)});
    ++shapes[entry->second].count;
  }
  return shapes;
}

void add_shape(const Sources& sources, const Study& study, const Wording& wording, const Shape& shape, Note& note,
               ClaimResult& result) {
  const std::optional<Split> split = find_split(*shape.body, study.movers);
  const std::string others = shape.count > 1 ? fmt::format(", and {} more like it", shape.count - 1) : "";
  note.add(fill("{}{}{}: {}", {wording.name(*shape.body), at_line(sources, wording.place(*shape.body)), others,
                               split ? "not two-phase" : "two-phase"}));
  Finding movers{
      .kind = "movers", .place = wording.place(*shape.body), .action = wording.label(shape.body->edges.front().move)};
  std::vector<std::string> clauses;
  for (const Stage& stage : shape.stages) {
    std::vector<std::string> labels;
    labels.reserve(stage.moves.size());
    for (const MoveId move : stage.moves) labels.push_back(wording.label(move));
    const char* commit = stage.is_commit ? ", the commit point" : "";
    const Span place = wording.place(stage.moves.front());
    note.add(fill("  {}{}{}{}", {fmt::format("{:<13}", stage.mover), listed(labels), at_line(sources, place), commit}));
    clauses.push_back(fmt::format("{}: {}{}", stage.mover, listed(labels), commit));
    if (stage.is_commit && place.known()) movers.related.push_back(place);
  }
  if (std::ranges::none_of(shape.stages, &Stage::is_commit))
    note.add("  every move is a right mover, so the commit point is its end");
  movers.message = fmt::format("{} is {}two-phase; {}", wording.name(*shape.body), split ? "not " : "",
                               absl::StrJoin(clauses, "; "));
  result.findings.push_back(std::move(movers));
  if (!split) return;
  Wording::Fault fault = wording.race(*split);
  for (const Phrase& line : fault.lines) note.add("  " + line);
  result.findings.push_back(std::move(fault.finding));
}

}  // namespace

void add_movers(const Goal& goal, const Subject& subject, const Parts& parts, Effort& effort, ClaimResult& result) {
  std::string outlook = "`check` tries the serial system first, and tests there that each body can finish";
  Question question{.shown = parts.shown()};
  try {
    question = question_of(goal, parts, effort);
  } catch (const Declined& declined) {
    outlook = fmt::format("`check` cannot use the rule for this claim, as {}", declined.what());
  }
  Study study(goal.store(), parts, std::move(question), subject.bodies, effort);
  if (study.bodies.empty()) return;
  for (ThreadId id = 0; id < study.system.threads.size(); ++id) {
    study.phases.push_back(
        find_phases(study.system, study.movers, id, std::vector<bool>(study.system.threads[id].size()), effort));
  }
  if (study.question.needs_progress())
    study.waits = make_wait_graph(study.system, study.invariants, study.movers, study.phases, effort);
  const Wording wording(goal.specification, subject.steps, study);
  Note note{"movers", "The bodies as transactions"};
  const std::vector<Shape> shapes = shapes_of(goal.store(), study, wording);
  for (const Shape& shape : std::span(shapes).first(std::min(shapes.size(), kMostShapes))) {
    add_shape(goal.specification.sources, study, wording, shape, note, result);
  }
  if (shapes.size() > kMostShapes) note.add(fmt::format("… and {} more kinds of body", shapes.size() - kMostShapes));
  if (!study.waits.cycles.empty()) {
    Wording::Fault fault = wording.cycle(study.waits.cycles.front());
    for (Phrase& line : fault.lines) note.add(std::move(line));
    result.findings.push_back(std::move(fault.finding));
  }
  for (const std::string& line : wording.reasons()) note.add(line);
  note.add(outlook);
  result.notes.push_back(std::move(note));
}

}  // namespace ssar::transaction
