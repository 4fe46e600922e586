#include "ssar/names.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "api/conversions.h"
#include "base/phrases.h"
#include "syntax/tree.h"

namespace ssar::api {
namespace {

constexpr std::size_t kLongestSignature = 200;
constexpr std::size_t kValuesInSignature = 8;

Name::Kind kind_of(const Declaration& declaration) {
  switch (declaration.sort) {
    case Sort::constant: return Name::Kind::constant;
    case Sort::function:
    case Sort::field: return Name::Kind::function;
    case Sort::symbol: return Name::Kind::value;
    case Sort::type: return Name::Kind::type;
    case Sort::set: return Name::Kind::set;
    case Sort::process: return Name::Kind::process;
    case Sort::formula: return Name::Kind::formula;
    case Sort::step: return Name::Kind::step;
    case Sort::claim: return Name::Kind::claim;
    case Sort::hole: return Name::Kind::hole;
    case Sort::action:
    case Sort::act:
    case Sort::import: break;
  }
  return Name::Kind::action;
}

bool binds_a_name(const Node& node) {
  using enum NodeKind;
  return node.kind == binder || node.kind == input || node.kind == fix || node.kind == least || node.kind == greatest;
}

// Its first child speaks of actions, and performs none.
bool names_actions_first(const Node& node) {
  using enum NodeKind;
  constexpr std::array kKinds{synchronise, hide, restrict,     only,     rename,  replacement,
                              diamond,     box,  weak_diamond, weak_box, fairness};
  return node.size() > 0 && std::ranges::count(kKinds, node.kind) > 0;
}

class NameCollector {
 public:
  explicit NameCollector(Specification& specification)
      : sources_(specification.sources), store_(specification.store), program_(*specification.syntax) {}

  std::vector<Name> run() {
    for (const ScriptName& name : program_.script_names) add_script_name(name);
    for (const Declaration& declaration : program_.declarations) {
      // These are parts of a `type` or an `act`, and are met there.
      if (declaration.sort == Sort::symbol || declaration.sort == Sort::field || declaration.sort == Sort::action)
        continue;
      if (declaration.name_span.known() && !declaration.name.empty()) declared(declaration);
      if (!declaration.is_broken) walk(declaration);
    }
    add_ground_actions();
    std::vector<Name> names;
    names.reserve(declared_.size() + actions_.size() + fields_.size());
    for (auto& entry : declared_) names.push_back(finished(entry.second));
    for (auto& entry : actions_) names.push_back(finished(entry.second));
    for (auto& entry : fields_) names.push_back(finished(entry.second));
    return names;
  }

 private:
  struct Entry {
    Name name;
    std::set<Span> mentions;
    std::optional<Span> place;
    std::vector<std::vector<std::string>>
        values;  // of an action: some for each argument, and one more if there are more
  };

  std::string excerpt(Span span) const { return clipped(one_line(sources_.text(span)), kLongestSignature); }

  Entry& declared(const Declaration& declaration) {
    const auto [at, is_new] = declared_.try_emplace(declaration.name_span);
    if (!is_new) return at->second;
    Name name{kind_of(declaration), declaration.name, {}, public_place(sources_, declaration.span)};
    if (declaration.sort == Sort::symbol) name.declaration = {};
    name.signature = excerpt(declaration.span);
    return at->second = {std::move(name), {declaration.name_span}, declaration.name_span};
  }

  void add_script_name(const ScriptName& declared) {
    Entry& entry = declared.is_channel ? actions_[declared.text] : declared_[declared.span];
    entry.name = {declared.is_channel ? Name::Kind::action : Name::Kind::value, declared.text};
    entry.mentions.insert(declared.span);
    entry.place = declared.span;
    if (!declared.is_channel) constructors_[declared.text] = &entry;
  }

  Entry& bound(const Node& binder, const Declaration& around) {
    const auto [at, is_new] = declared_.try_emplace(binder.head);
    if (!is_new) return at->second;
    Name name{Name::Kind::variable, binder.text, {}, public_place(sources_, around.span)};
    name.signature = excerpt(binder.span);
    return at->second = {std::move(name), {binder.head}, binder.head};
  }

  Entry* action(const Node& node) {
    const std::string& name =
        node.kind == NodeKind::label ? store_.actions[store_.actions.from_label(node.text)].name : node.text;
    if (name.empty() || name == "tau" || !node.head.known()) return nullptr;
    Entry& entry = actions_[name];
    entry.name.text = name;
    entry.mentions.insert(node.head);
    return &entry;
  }

  // The fields of one name are one function, whichever variants have them.
  void add_field(const Node& node) {
    if (node.kind == NodeKind::builtin || node.kind == NodeKind::update) return;
    Entry& entry = fields_[node.text];
    entry.mentions.insert(node.head);
    entry.name.kind = Name::Kind::function;
    entry.name.text = node.text;
    if (node.kind != NodeKind::binder || entry.place) return;
    entry.place = node.head;
    entry.name.signature = excerpt(node.span);
  }

  void list_action(const Node& node, const Declaration& declaration) {
    Entry* entry = action(node);
    if (entry == nullptr || entry->name.declaration.line != 0) return;
    entry->place = node.head;
    entry->name.declaration = public_place(sources_, declaration.span);
    if (node.size() > 0) entry->name.signature = fmt::format("{} {}", declaration.keyword, excerpt(node.span));
    // A channel of CSPM shares its type with the others of its declaration.
    if (declaration.keyword.empty()) entry->name.signature = excerpt(declaration.span);
  }

  void perform_action(Entry& entry, const Node& node, const Declaration& declaration) {
    if (!entry.place) entry.place = node.head;
    std::vector<std::string>& performers = entry.name.performers;
    if (performers.empty() || performers.back() != declaration.name) performers.push_back(declaration.name);
  }

  void walk(const Declaration& declaration) {
    const Sort sort = declaration.sort;
    const bool may_perform = sort == Sort::process || sort == Sort::step || sort == Sort::claim;
    Span only_named;
    const Node* substitution = nullptr;
    for_each_node(declaration, [&](const Node& node) {
      const bool is_inside = only_named.known() && only_named.contains(node.span);
      if (node.kind == NodeKind::replacement) substitution = &node;
      if (names_actions_first(node) && !is_inside) only_named = node[0].span;
      if (node.text.empty() || !node.head.known()) return;
      const Sort target = node.target != nullptr ? node.target->sort : Sort::import;
      const bool is_action = node.kind == NodeKind::action || node.kind == NodeKind::label || target == Sort::action;
      if (target == Sort::field ||
          (sort == Sort::type && node.kind == NodeKind::binder && !declaration.keyword.empty())) {
        add_field(node);
      } else if (node.target != nullptr && !is_action) {
        if (node.target->name_span.known()) declared(*node.target).mentions.insert(node.head);
      } else if (node.kind == NodeKind::symbol && constructors_.contains(node.text)) {
        constructors_.at(node.text)->mentions.insert(node.head);
      } else if (node.binder != nullptr) {
        bound(*node.binder, declaration).mentions.insert(node.head);
      } else if (binds_a_name(node)) {
        // The parameters of an `act` only give types.
        if (sort != Sort::act) bound(node, declaration);
      } else if (sort == Sort::act && !is_inside && (is_action || node.kind == NodeKind::name)) {
        list_action(node, declaration);
        only_named = node.span;
      } else if (Entry* entry = is_action ? action(node) : nullptr) {
        if (may_perform && !is_inside) perform_action(*entry, node, declaration);
        if (substitution != nullptr && (*substitution)[0].span.contains(node.span)) {
          entry->name.substitutions.push_back(public_place(sources_, substitution->span));
        }
      }
    });
  }

  // What only the terms know: the values of arguments, and the labels of .aut files.
  void add_ground_actions() {
    for (std::size_t at = 0; at < store_.actions.size(); ++at) {
      const Action& ground = store_.actions[id_at<ActionId>(at)];
      const auto found = actions_.find(ground.name);
      if (found == actions_.end()) continue;
      Entry& entry = found->second;
      entry.values.resize(std::max(entry.values.size(), ground.arguments.size()));
      for (std::size_t position = 0; position < ground.arguments.size(); ++position) {
        std::vector<std::string>& values = entry.values[position];
        const std::string& value = ground.arguments[position];
        if (values.size() <= kValuesInSignature && std::ranges::count(values, value) == 0) values.push_back(value);
      }
      for (const ImportedStates& imported : program_.imported_states)
        add_imported(entry, id_at<ActionId>(at), imported);
    }
  }

  void add_imported(Entry& entry, ActionId ground, const ImportedStates& imported) {
    if (imported.numbers.empty()) return;
    const Span file{store_.processes[id_at<DefinitionId>(imported.first_definition)].span.file, 0, UINT32_MAX};
    const Span label = store_.process_places.find(store_.processes.action(ground), file);
    if (!label.known() || !file.contains(label)) return;
    entry.mentions.insert(label);
    if (!entry.place) entry.place = label;
    std::vector<std::string>& performers = entry.name.performers;
    if (std::ranges::count(performers, imported.declaration->name) == 0)
      performers.push_back(imported.declaration->name);
  }

  static std::string signature_by_values(const Entry& entry) {
    std::string text;
    for (const std::vector<std::string>& values : entry.values) {
      text += text.empty() ? "({" : ", {";
      for (std::size_t at = 0; at < values.size(); ++at) {
        text.append(at == 0 ? "" : ", ").append(at < kValuesInSignature ? values[at] : "…");
      }
      text += '}';
    }
    return clipped(entry.name.text + text + (text.empty() ? "" : ")"), kLongestSignature);
  }

  Name finished(Entry& entry) const {
    if (entry.name.signature.empty()) entry.name.signature = signature_by_values(entry);
    entry.name.place = public_place(sources_, entry.place.value_or(*entry.mentions.begin()));
    entry.name.mentions.reserve(entry.mentions.size());
    for (const Span mention : entry.mentions) entry.name.mentions.push_back(public_place(sources_, mention));
    return std::move(entry.name);
  }

  const Sources& sources_;
  Store& store_;
  const Program& program_;
  std::map<Span, Entry> declared_;
  std::map<std::string, Entry> actions_;
  std::map<std::string, Entry> fields_;
  std::map<std::string, Entry*> constructors_;
};

}  // namespace

std::vector<Name> names_in(Model& model) {
  Specification& specification = Inside::of(model)->specification;
  std::vector<Name> names;
  if (specification.syntax) enter(specification.sources, {}, [&] { names = NameCollector(specification).run(); });
  return names;
}

}  // namespace ssar::api
