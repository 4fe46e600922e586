#include "elaborate/scope.h"

#include <fmt/core.h>

#include "syntax/input_limits.h"
#include "syntax/spelling.h"
#include "syntax/text.h"

namespace ssar {
namespace {

std::string count_arguments(std::size_t count) {
  return count == 0 ? "no arguments" : count == 1 ? "1 argument" : fmt::format("{} arguments", count);
}

std::string how_to_declare(const std::string& name, Sort sort) {
  switch (sort) {
    case Sort::constant:
      return fmt::format(
          "declare it with `const {0} = …` or `type T = {{{0}, …}}`, or bind it as in `sum {0} in D . P`", name);
    case Sort::type: return fmt::format("declare it, as in `type {} = 0..9`", name);
    case Sort::symbol: return fmt::format("declare it as a variant, as in `type T = {}(n: 0..3) | …`", name);
    case Sort::set:
      return fmt::format("declare it with `set {0} = {{…}}`; an action that starts with a capital is written `\"{0}\"`",
                         name);
    case Sort::process:
      return fmt::format("declare it with `proc {0} = …`; an action that starts with a capital is written `\"{0}\"`",
                         name);
    case Sort::formula:
      return fmt::format(
          "bind it with `mu {0}.` or `nu {0}.`, or declare it with `formula {0} = …`{1}", name,
          starts_with_capital(name) ? "" : fmt::format("; `<{}>true` says that an action is possible", name));
    default: return fmt::format("declare it with `step {} = [a ~> P]`", name);
  }
}

}  // namespace

Scope::Block::~Block() {
  for (; scope_.size() > start_; scope_.locals_.pop_back()) {
    scope_.slots_.find(std::pair(scope_.locals_.back().sort, scope_.locals_.back().binder->text))->second.pop_back();
  }
  scope_.closed_ = closed_;
}

void Scope::bind(Node& binder, Sort sort, std::size_t first_sibling, bool is_positive) {
  std::vector<std::size_t>& slots = slots_[std::pair(sort, binder.text)];
  if (!slots.empty() && slots.back() >= first_sibling) {
    loading_.report(binder.head, fmt::format("`{}` is bound twice here", binder.text), "rename one of them");
  }
  binder.number = static_cast<std::int64_t>(size());
  slots.push_back(size());
  locals_.push_back({&binder, sort, is_positive});
}

bool Scope::has_local(const std::string& name) const {
  const auto found = slots_.find(std::pair(Sort::constant, name));
  return found != slots_.end() && !found->second.empty();
}

bool Scope::resolve_local(Node& name, Sort sort) {
  const auto found = slots_.find(std::pair(sort, name.text));
  if (found == slots_.end() || found->second.empty()) return false;
  name.kind = NodeKind::local;
  name.number = static_cast<std::int64_t>(found->second.back());
  name.binder = locals_[found->second.back()].binder;
  const std::size_t parameters = sort == Sort::formula ? name.binder->size() - 1 : 0;
  if (name.size() != parameters && parameters != 0) {
    loading_.report(name.span,
                    fmt::format("`{}` takes {}, but is given {}", name.text, count_arguments(parameters),
                                name.size() == 0 ? "none" : std::to_string(name.size())),
                    "it is bound at " + loading_.result.sources.describe(name.binder->head));
  } else if (name.size() != parameters) {
    loading_.report(name.span, fmt::format("`{}` is a recursion variable here, so it takes no arguments", name.text),
                    "rename the variable, or use a declaration with parameters");
  }
  return true;
}

bool Scope::resolve(Node& name, Sort sort) {
  name.target = module_.find(sort, name.text);
  if (name.target == nullptr) return false;
  name.kind = NodeKind::use;
  if (name.size() != name.target->parameters.size() && !name.target->is_broken) {
    loading_.report(
        name.span,
        fmt::format("`{}` takes {}, but is given {}", name.text, count_arguments(name.target->parameters.size()),
                    name.size() == 0 ? "none" : std::to_string(name.size())),
        "it is declared at " + loading_.result.sources.describe(name.target->name_span));
  }
  return true;
}

void Scope::check_variable(const Node& local, bool is_positive) {
  const auto slot = static_cast<std::size_t>(local.number);
  if (slot < closed_.first) {
    loading_.report(local.span,
                    fmt::format("`{}` is bound outside `{}(…)`, whose operand must be closed", local.text,
                                loading_.text(closed_.second->head)),
                    "move the fixed point inside it");
  } else if (locals_[slot].is_positive != is_positive) {
    loading_.report(local.span, fmt::format("`{}` stands under an odd number of negations", local.text),
                    "such a fixed point need not exist; the left side of `=>` counts as a negation");
  }
}

const Declaration* Scope::find_any(const std::string& name) const {
  for (const Sort sort : {Sort::process, Sort::formula, Sort::step, Sort::set, Sort::type, Sort::constant, Sort::symbol,
                          Sort::function}) {
    if (const Declaration* declaration = module_.find(sort, name)) return declaration;
  }
  return nullptr;
}

Diagnostic Scope::unknown(const Node& name, Sort sort, const std::string& advice) const {
  const std::string wanted = sort == Sort::constant ? "a value"
                             : sort == Sort::set    ? "an action or a set"
                                                    : describe_sort(sort);
  if (const Declaration* other = find_any(name.text); other != nullptr && other->sort != sort) {
    return {Severity::error, name.head,
            fmt::format("`{}` is {}, but {} is needed here", name.text, describe_sort(other->sort), wanted),
            "it is declared at " + loading_.result.sources.describe(other->name_span)};
  }
  Suggestion suggestion(name.text);
  if (loading_.result.diagnostics.size() <= kMaxErrors && !loading_.gaps.may_hide(name.text)) {
    for (const auto& entry : module_.names_of(sort)) {
      if (!is_foreign_ || sort != Sort::formula) suggestion.offer(entry.first);
    }
    for (const Local& local : locals_) {
      if (local.sort == sort) suggestion.offer(local.binder->text);
    }
    if (sort == Sort::constant) {
      for (const auto& entry : module_.names_of(Sort::symbol)) suggestion.offer(entry.first);
    }
  }
  if (sort == Sort::type) {
    for (const char* word : {"Bool", "Int", "Nat"}) suggestion.offer(word);
  }
  if (sort == Sort::process) suggestion.offer("STOP");
  if (sort == Sort::formula || sort == Sort::constant) {
    for (const char* word : {"true", "false"}) suggestion.offer(word);
  }
  if (sort == Sort::formula) suggestion.offer("terminated");
  std::string help = suggestion.help(is_foreign_      ? "each name must be declared or bound in this same file"
                                     : advice.empty() ? how_to_declare(name.text, sort)
                                                      : advice);
  std::vector<TextEdit> edits = suggestion.edits(name.head);
  if (sort == Sort::process && name.text == "SKIP") {
    help = "the terminated process is written `0`";
    edits = {{name.head, "0"}};
  }
  if (sort == Sort::formula && (name.text == "tt" || name.text == "ff")) {
    help = "write `true` and `false`";
    edits = {{name.head, name.text == "tt" ? "true" : "false"}};
  }
  return {Severity::error, name.head, fmt::format("`{}` is not declared as {}", name.text, wanted), std::move(help),
          std::move(edits)};
}

void Scope::report_no_action(const Node& name) {
  if (module_.find(Sort::set, name.text) == nullptr) return report_unknown(name, Sort::set);
  loading_.report(name.head, fmt::format("`{}` is a set, but one action is needed here", name.text),
                  "name the action itself");
}

}  // namespace ssar
