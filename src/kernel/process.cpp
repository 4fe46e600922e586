#include "kernel/process.h"

#include <algorithm>

#include "base/assertion.h"
#include "base/reachable.h"
#include "kernel/on_demand.h"

namespace ssar {
namespace {

std::uint64_t hash_demand(Demand demand) { return mix_hash(1, std::uint64_t{index(demand.maker)} << 32U | demand.key); }

}  // namespace

Processes::Processes() {
  make({.kind = ProcKind::done});
  make({.kind = ProcKind::stop});
}

ProcId Processes::make(Proc node) {
  if (node.kind == ProcKind::sequence && node.left == ProcId::done) return node.right;
  const std::uint64_t hash = mix_hash(mix_hash(0, std::uint64_t{index(node.left)} << 32U | index(node.right)),
                                      std::uint64_t{node.detail} << 8U | static_cast<std::uint8_t>(node.kind));
  if (const auto known = table_.find(hash, [&](std::uint32_t id) { return nodes_[id] == node; })) {
    return id_at<ProcId>(*known);
  }
  table_.add(hash, nodes_.size());
  nodes_.push_back(node);
  if (node.form() == ProcForm::contest || node.form() == ProcForm::priority) has_csp_operators_ = true;
  return id_at<ProcId>(nodes_.size() - 1);
}

ProcId Processes::hole(Hole hole) {
  holes_.push_back(std::move(hole));
  return make({.kind = ProcKind::hole, .detail = static_cast<std::uint32_t>(holes_.size() - 1)});
}

ProcId Processes::choice(std::vector<ProcId> branches) {
  if (branches.empty()) return ProcId::stop;
  if (branches.size() == 1) return branches.front();
  return make({.kind = ProcKind::choice, .detail = index(lists_.intern(std::move(branches)))});
}

ProcId Processes::rename(Renaming renaming, ProcId inner) {
  std::ranges::sort(renaming);
  std::uint64_t hash = 0;
  for (const auto& [from, to] : renaming) hash = mix_hash(mix_hash(hash, index(from)), index(to));
  auto id = renaming_table_.find(hash, [&](std::uint32_t at) { return renamings_[at] == renaming; });
  if (!id) {
    id = static_cast<std::uint32_t>(renamings_.size());
    renaming_table_.add(hash, *id);
    renamings_.push_back(std::move(renaming));
  }
  return make({ProcKind::rename, inner, ProcId::done, *id});
}

DefinitionId Processes::declare(std::string name, Span span, DefinitionTraits traits) {
  definitions_.push_back({.name = std::move(name), .span = span, .traits = traits});
  return id_at<DefinitionId>(definitions_.size() - 1);
}

DefinitionId Processes::declare_like(DefinitionId original) {
  const Definition& definition = (*this)[original];
  return declare(definition.name, definition.span, definition.traits);
}

MakerId Processes::add_maker(std::shared_ptr<Maker> maker) {
  makers_.push_back(std::move(maker));
  return id_at<MakerId>(makers_.size() - 1);
}

std::optional<ProcId> Processes::find(Demand demand) {
  const auto id =
      demand_table_.find(hash_demand(demand), [&](std::uint32_t at) { return definitions_[at].demand == demand; });
  return id ? std::optional(call(id_at<DefinitionId>(*id))) : std::nullopt;
}

ProcId Processes::on_demand(Demand demand, std::string name, Span span, DefinitionTraits traits) {
  if (const std::optional<ProcId> known = find(demand)) return *known;
  const DefinitionId definition = declare(std::move(name), span, traits);
  definitions_.back().demand = demand;
  demand_table_.add(hash_demand(demand), index(definition));
  return call(definition);
}

void Processes::refuse_missing_body(const Definition& definition) {
  SSAR_ASSERT(definition.demand.has_value(), "the body of a definition was read before it was built");
  throw NotListed("this needs every instance of the process, and those from `" + definition.name +
                  "` on are made on demand");
}

std::vector<ProcId> Processes::children(ProcId id) const {
  const Proc node = (*this)[id];
  if (node.kind == ProcKind::choice) return {branches(id).begin(), branches(id).end()};
  if (node.kind == ProcKind::call && (called(id).body || called(id).demand)) return {body(id)};
  if (node.op().operands == 1) return {node.left};
  if (node.op().operands == 2) return {node.left, node.right};
  return {};
}

ProcId Processes::with_children(ProcId id, std::vector<ProcId> children) {
  Proc node = (*this)[id];
  if (node.kind == ProcKind::choice) return choice(std::move(children));
  if (!children.empty()) node.left = children.front();
  if (children.size() > 1) node.right = children.back();
  return make(node);
}

void Processes::roll_back(Mark mark) {
  truncate_to(nodes_, mark.nodes);
  table_.truncate(mark.nodes);
  lists_.truncate(mark.lists);
  truncate_to(definitions_, mark.definitions);
  truncate_to(holes_, mark.holes);
  truncate_to(renamings_, mark.renamings);
  renaming_table_.truncate(mark.renamings);
  truncate_to(makers_, mark.makers);
  demand_table_.truncate(mark.definitions);
  if (makers_.empty()) return;
  for (Definition& definition : definitions_) {
    if (definition.made && index(*definition.made) >= mark.nodes) definition.made.reset();
  }
  for (const std::shared_ptr<Maker>& one : makers_) one->forget();
}

std::vector<ProcId> subterms(const Processes& processes, ProcId root) {
  return reachable(root, [&](ProcId id) { return processes.children(id); });
}

}  // namespace ssar
