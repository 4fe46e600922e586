#include "elaborate/scripts.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "base/statistics.h"
#include "cspm/script.h"
#include "syntax/input_limits.h"

namespace ssar {
namespace {

cspm::Script::Options script_options(Loading& loading) {
  return {.read_file = [&loading](const std::string& path, Span place) { return loading.read_file(path, place); }};
}

// --only takes the text of an assertion, or the number of its line.
std::vector<std::size_t> selected_assertions(Loading& loading, const std::vector<Claim>& headings) {
  std::vector<std::size_t> selected(loading.options.only.empty() ? headings.size() : 0);
  std::iota(selected.begin(), selected.end(), 0);
  for (const std::string& name : loading.options.only) {
    const std::size_t before = selected.size();
    for (std::size_t at = 0; at < headings.size(); ++at) {
      const Claim& claim = headings[at];
      if (claim.name == name || std::to_string(loading.result.sources.start(claim.span).line) == name)
        selected.push_back(at);
    }
    if (selected.size() > before) continue;
    loading.report({}, fmt::format("--only names `{}`, which is no assertion of this file", name),
                   "give the number of the line on which the `assert` stands");
  }
  std::ranges::sort(selected);
  selected.erase(std::unique(selected.begin(), selected.end()), selected.end());
  return selected;
}

void load_assertion(Loading& loading, cspm::Script& script, std::size_t assertion) {
  Store& store = loading.store();
  const Store::Mark before = store.mark();
  loading.budget = Budget(loading.options.limits);
  try {
    loading.budget.poll();
    loading.result.claims.push_back(script.claim(assertion, loading.budget));
    return;
  } catch (const InputError& error) {
    const Claim& heading = script.headings()[assertion];
    Diagnostic fault = error.diagnostic();
    if (!fault.span.known()) fault.span = heading.span;
    if (loading.options.on_faulty) {
      const std::string note =
          fmt::format("the assertion on line {} is not decided", loading.result.sources.start(heading.span).line);
      loading.options.on_faulty(heading, {fault.span, fault.message, fmt::format("{}; {}", fault.help, note)});
    } else {
      loading.result.diagnostics.push_back(fault);
    }
  } catch (const LimitReached& limit) {
    if (!loading.options.on_abandoned || limit.limit() == Limit::cancelled) throw;
    loading.options.on_abandoned(script.headings()[assertion], limit);
  }
  script.forget_terms();
  if (store.has_outgrown(before)) store.roll_back(before);
  return_free_memory();
}

}  // namespace

void load_script(Loading& loading, FileId file) {
  const PhaseTimer timer("cspm");
  Specification& result = loading.result;
  result.store.actions.is_cspm = true;
  cspm::Script::Options options = script_options(loading);
  options.outline = &loading.program;
  for (const auto& [name, value] : loading.options.constants)
    options.constants[name] = loading.add_source("--set " + name, value);
  cspm::Script script(result, file, options, loading.budget);
  if (has_error(result.diagnostics)) return;
  if (loading.options.term) {
    try {
      result.term = script.term(loading.add_source("--proc", *loading.options.term), loading.budget);
    } catch (const InputError& error) {
      result.diagnostics.push_back(error.diagnostic());
    }
    return;
  }
  for (const std::size_t assertion : selected_assertions(loading, script.headings())) {
    if (result.diagnostics.size() <= kMaxErrors) load_assertion(loading, script, assertion);
  }
  timer.count("terms", result.store.processes.size());
}

std::vector<Declaration> import_script(Loading& loading, FileId file) {
  const std::size_t earlier = loading.result.diagnostics.size();
  const auto script = std::make_shared<cspm::Script>(loading.result, file, script_options(loading), loading.budget);
  if (loading.result.diagnostics.size() > earlier) {
    loading.gaps.hide_any_name = true;
    return {};
  }
  loading.scripts[file] = script;
  Program& program = loading.program;
  for (const cspm::Script::Name& channel : script->channels()) {
    program.script_names.push_back({channel.text, channel.span, true});
    program.vocabulary.performed.insert(channel.text);
    program.vocabulary.arguments.insert(channel.text);
    if (channel.parameters != 0) program.vocabulary.families.insert(channel.text);
  }
  for (const cspm::Script::Name& constructor : script->constructors()) {
    program.script_names.push_back({constructor.text, constructor.span, false});
    program.vocabulary.arguments.insert(constructor.text);
  }
  std::vector<Declaration> declarations;
  for (const cspm::Script::Name& name : script->processes()) {
    Declaration& declaration =
        declarations.emplace_back(Declaration{Sort::process, "proc", name.text, name.span, name.span});
    declaration.is_foreign = true;
    declaration.body = program.pool.make(NodeKind::file, name.span, {}, name.text);
    declaration.body->number = -1 - static_cast<std::int64_t>(index(file));
    while (declaration.parameters.size() < name.parameters) {
      declaration.parameters.push_back(
          program.pool.make(NodeKind::binder, {}, {program.pool.make(NodeKind::wildcard, {})}));
    }
  }
  return declarations;
}

void refuse_script_on_demand(const Node& file) {
  throw InputError(
      file.span,
      fmt::format("`{}` is a process of a CSPM script, so one that is made on demand cannot call it", file.text),
      "put it beside that process, in a parallel; `at` cannot name it either");
}

ProcId imported_process(Loading& loading, Evaluator& values, const Node& file, const Frame& arguments) {
  if (file.number >= 0) return id_at<ProcId>(static_cast<std::size_t>(file.number));
  std::vector<std::string> texts;
  texts.reserve(arguments.size());
  for (const Value argument : arguments) texts.push_back(values.print(argument));
  const auto script = loading.scripts.find(id_at<FileId>(static_cast<std::size_t>(-1 - file.number)));
  if (script == loading.scripts.end()) refuse_script_on_demand(file);
  return script->second->instance(file.text, texts, loading.has_steps, file.span, loading.budget);
}

}  // namespace ssar
