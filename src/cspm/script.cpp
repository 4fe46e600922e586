#include "cspm/script.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "cspm/assertions.h"
#include "cspm/late_bodies.h"
#include "cspm/outline.h"
#include "cspm/read.h"
#include "cspm/type_checker.h"
#include "kernel/alphabet.h"
#include "syntax/spelling.h"

namespace ssar::cspm {

class Script::Parts : public std::enable_shared_from_this<Parts> {
 public:
  Parts(Specification& specification, const Options& options, Budget& budget)
      : result(specification),
        reading(budget.limits()),
        reader(forest, specification.sources, reading, specification.diagnostics, options.read_file),
        resolver(forest, specification.sources, reading, specification.diagnostics),
        evaluator(program, reading) {}

  void replace_constant(const std::vector<Declaration*>& declarations, const std::string& name, FileId text) {
    Suggestion suggestion(name);
    for (Declaration* declaration : declarations) {
      if (declaration->kind == Declaration::Kind::broken) return;
      if (declaration->kind != Declaration::Kind::definition || declaration->parts[0]->op != Op::name) continue;
      suggestion.offer(declaration->parts[0]->name);
      if (declaration->parts[0]->name != name) continue;
      declaration->parts[1] = reader.lone_expression(text);
      return;
    }
    throw InputError({}, fmt::format("--set names `{}`, which is no constant of the script", name),
                     suggestion.help(fmt::format("define it with `{} = …`", name)));
  }

  template <typename Work>
  auto translate(Budget& budget, Work work) {
    evaluator.charge_to(budget);
    // It is put back only if nothing is thrown.
    std::unique_ptr<Translator> own = std::move(translator);
    if (!own) own = std::make_unique<Translator>(evaluator, result.store, result.sources, use);
    try {
      auto made = work(*own);
      translator = std::move(own);
      return made;
    } catch (const TooLarge& limit) {
      if (!limit.place().known()) throw;
      throw LimitReached(limit.limit(),
                         fmt::format("{} (at {})", limit.what(), result.sources.describe(limit.place())));
    }
  }

  // Each engine takes a process that is listed whole, and runs it faster. One that turns out too large for that starts
  // again with little listed, as the compiled network spends on its tables in proportion to the term.
  template <typename Work>
  auto list_or_defer(Budget& budget, Work work) {
    constexpr std::size_t kListedTerms = 600'000;
    constexpr std::size_t kTermsBeforeDemand = 5'000;
    struct TooMany {};
    const Store::Mark before = result.store.mark();
    try {
      const Translator::Defer refuse{kListedTerms, [](Value*) -> ProcId { throw TooMany{}; }};
      return translate(budget, [&](Translator& own) { return work(own, refuse); });
    } catch (const TooMany&) {
      result.store.roll_back(before);
    }
    LateBodies& late = LateBodies::add_to(result.store, shared_from_this(), evaluator, result.sources);
    const Translator::Defer defer{kTermsBeforeDemand, [&](Value* process) { return late.call(result.store, process); }};
    auto made = translate(budget, [&](Translator& own) { return work(own, defer); });
    translator.reset();
    return made;
  }

  std::vector<Name> names(bool (*wanted)(const Binding&)) const {
    std::vector<Name> found;
    for (const Binding* binding : program.globals) {
      if (!wanted(*binding) || binding->name.find_first_of(": ") != std::string::npos) continue;
      std::size_t parameters = binding->fields.size();
      for (const std::size_t arity : binding->arities) parameters += arity;
      found.push_back({binding->name, binding->span, parameters});
    }
    return found;
  }

  Value* value_of(const std::string& text, Span place) {
    std::int64_t number = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), number).ec == std::errc{})
      return evaluator.heap().integer(number);
    return evaluator.evaluate(*resolver.lone_expression({.op = Op::name, .span = place, .name = text}), nullptr);
  }

  Specification& result;
  Budget reading;
  Forest forest;
  Reader reader;
  Resolver resolver;
  Program program;
  Evaluator evaluator;
  Use use = Use::in_script;
  std::unique_ptr<Translator> translator;
  std::vector<Claim> headings;
};

Script::Script(Specification& specification, FileId file, const Options& options, Budget& budget)
    : parts_(std::make_shared<Parts>(specification, options, budget)) {
  try {
    const std::optional<std::vector<Declaration*>> declarations = parts_->reader.script(file);
    if (!declarations) return;
    for (const auto& [name, text] : options.constants) parts_->replace_constant(*declarations, name, text);
    parts_->program = parts_->resolver.script(*declarations);
    parts_->headings = headings_of(parts_->program.assertions, specification.sources);
    if (options.outline != nullptr)
      add_outline(*options.outline, parts_->forest, *declarations, parts_->headings, specification.sources);
    TypeChecker(budget, specification.diagnostics).check(parts_->program);
  } catch (const InputError& error) {
    specification.diagnostics.push_back(error.diagnostic());
  }
}

Script::~Script() = default;

const std::vector<Claim>& Script::headings() const { return parts_->headings; }

Claim Script::claim(std::size_t assertion, Budget& budget) {
  return parts_->list_or_defer(budget, [&](Translator& translator, const Translator::Defer& defer) {
    Claim claim = parts_->headings[assertion];
    fill_claim(claim, parts_->program.assertions[assertion], parts_->evaluator, translator, parts_->result.store,
               defer);
    return claim;
  });
}

ProcId Script::term(FileId text, Budget& budget) {
  const Expr* expression = parts_->resolver.lone_expression(*parts_->reader.lone_expression(text));
  return parts_->list_or_defer(budget, [&](Translator& translator, const Translator::Defer& defer) {
    return translator.process(parts_->evaluator.expect(Form::process, *expression, nullptr), defer);
  });
}

std::vector<Script::Name> Script::processes() const {
  return parts_->names([](const Binding& binding) { return binding.is_process; });
}

std::vector<Script::Name> Script::channels() const {
  return parts_->names([](const Binding& binding) { return binding.kind == Binding::Kind::channel; });
}

std::vector<Script::Name> Script::constructors() const {
  return parts_->names([](const Binding& binding) { return binding.kind == Binding::Kind::constructor; });
}

ProcId Script::instance(const std::string& name, std::span<const std::string> arguments, bool has_steps, Span place,
                        Budget& budget) {
  forget_terms();
  parts_->use = has_steps ? Use::imported_with_steps : Use::imported;
  return parts_->translate(budget, [&](Translator& translator) {
    Value* process = parts_->value_of(name, place);
    while (process->form == Form::function) {
      Values list;
      for (std::size_t left = process->binding->arities[static_cast<std::size_t>(process->number)]; left > 0; --left) {
        list.push_back(parts_->value_of(arguments.front(), place));
        arguments = arguments.subspan(1);
      }
      process = parts_->evaluator.apply(process, list, place);
    }
    Store& store = parts_->result.store;
    const ProcId term = translator.process(process, {});
    const bool ticks = store.actions.contains(alphabet(store, term), translator.tick());
    return ticks ? store.processes.hide(store.actions.set({translator.tick()}), term) : term;
  });
}

void Script::forget_terms() { parts_->translator.reset(); }

}  // namespace ssar::cspm
