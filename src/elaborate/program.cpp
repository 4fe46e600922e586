#include "elaborate/program.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "base/stack.h"
#include "elaborate/aut_reader.h"
#include "elaborate/recovery.h"
#include "elaborate/scripts.h"
#include "syntax/read_ccs.h"
#include "syntax/read_terms.h"
#include "syntax/spelling.h"
#include "syntax/text.h"

namespace ssar {
namespace {

namespace fs = std::filesystem;

// One name for all the paths to a file.
std::string file_identity(const std::string& path) {
  std::error_code failure;
  const fs::path identity = fs::weakly_canonical(path, failure);
  return failure ? path : identity.string();
}

enum class Format { ssar, ccs, aut, mcf, cspm };

Format format_of(const std::string& path, Format otherwise = Format::ssar) {
  const std::string extension = absl::AsciiStrToLower(fs::path(path).extension().string());
  if (extension == ".ssar") return Format::ssar;
  if (extension == ".ccs") return Format::ccs;
  if (extension == ".csp" || extension == ".cspm") return Format::cspm;
  if (extension == ".aut") return Format::aut;
  return extension == ".mcf" ? Format::mcf : otherwise;
}

Format imported_format(const Declaration& declaration) {
  const Node& file = *declaration.body;
  const Format usual = declaration.sort == Sort::import    ? Format::ssar
                       : declaration.sort == Sort::process ? Format::aut
                                                           : Format::mcf;
  const Format format = format_of(file.text, usual);
  if (format != usual && ((format != Format::ccs && format != Format::cspm) || usual != Format::ssar)) {
    const char* start = format == Format::aut ? "proc P = " : format == Format::mcf ? "formula F = " : "";
    throw InputError(file.span, fmt::format("`{}` cannot be imported in this way", file.text),
                     fmt::format("write `{}import \"{}\"`", start, file.text));
  }
  if (!declaration.parameters.empty()) {
    throw InputError(declaration.parameters.front()->span, "an imported process or formula has no parameters",
                     "remove them");
  }
  return format;
}

std::optional<std::string> ask_for_file(const FileSource& files, const std::string& path, Span place) {
  if (!files) return std::nullopt;
  try {
    return files(place.known() ? fs::path(path).lexically_normal().string() : path);
  } catch (const LimitReached&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw unreadable(path, error.what(), place);
  }
}

class ProgramReader {
 public:
  explicit ProgramReader(Loading& loading)
      : loading_(loading),
        program_(loading.program),
        data_(loading.result.sources, program_.pool),
        silent_(loading.options.tau_label) {}

  void read(std::optional<std::string> bytes, const std::string& path) {
    if (!bytes && !attempt([&] { bytes = loading_.read_file(path); })) return;
    const FileId file = loading_.add_source(path == "-" ? "<stdin>" : path, std::move(bytes).value_or(""));
    const Format format = looks_like_aut(loading_.result.sources.text(file)) ? Format::aut : format_of(path);
    if (format == Format::cspm) return load_script(loading_, file);
    if (format == Format::aut || format == Format::mcf) {
      read_lone_term(format, file, path);
    } else {
      read_module(format, file, path);
    }
    warn_of_unused_tau();
    for (const auto& [name, value] : loading_.options.constants) read_override(name, value);
    if (!loading_.options.term) return;
    const auto respelt = root_spellings_.find(*loading_.options.term);
    read_text(
        Grammar::ssar_process,
        loading_.add_source("--proc", respelt == root_spellings_.end() ? *loading_.options.term : respelt->second),
        [&](const ParseTree& tree) { program_.term = read_process(data_, tree[0]); });
  }

 private:
  struct Import {
    const Module* module = nullptr;
    bool is_open = true;
  };

  void read_text(Grammar grammar, FileId file, const std::function<void(const ParseTree&)>& accept) {
    parse(grammar, loading_.result.sources, file, loading_.budget, loading_.result.diagnostics, {accept});
  }

  void read_declarations(Grammar grammar, FileId file, const ParseListener& listener) {
    if (!parse(grammar, loading_.result.sources, file, loading_.budget, loading_.result.diagnostics, listener))
      loading_.gaps.hide_any_name = true;
  }

  bool attempt(const std::function<void()>& work) {
    try {
      work();
      return true;
    } catch (const InputError& error) {
      loading_.result.diagnostics.push_back(error.diagnostic());
      return false;
    }
  }

  // An .aut or .mcf file that is given directly is one declaration, named after the file.
  void read_lone_term(Format format, FileId file, const std::string& path) {
    std::string name = plain_spelling(fs::path(path).stem().string());
    if (name.empty() || !absl::ascii_isalpha(name.front())) name = "P";
    name.front() = absl::ascii_toupper(name.front());
    Declaration& declaration = program_.declarations.emplace_back();
    declaration = {.sort = format == Format::aut ? Sort::process : Sort::formula,
                   .name = name,
                   .body = program_.pool.make(NodeKind::file, {})};
    Module& module = program_.modules.emplace_back();
    module.declarations.push_back(&declaration);
    add_name(module, declaration, {});
    declaration.is_broken = !attempt([&] { read_term(declaration, file); }) || declaration.is_broken;
    if (format == Format::aut) program_.term = declaration.body;
  }

  // Gives a `proc` or a `formula` the content of an .aut or .mcf file.
  void read_term(Declaration& declaration, FileId file) {
    declaration.is_foreign = true;
    if (declaration.sort == Sort::formula) {
      read_text(Grammar::mcf_file, file,
                [&](const ParseTree& tree) { declaration.body = read_mcf_formula(data_, *tree.find("formula")); });
      declaration.is_broken = declaration.body->kind == NodeKind::file;
      return;
    }
    Store& store = loading_.store();
    ImportedSystem system = read_aut(store, loading_.result.sources, file, declaration.name, silent_, loading_.budget);
    declaration.body->number = index(system.initial);
    for (const ActionId action : system.actions) loading_.note_performed(action);
    system.states.declaration = &declaration;
    program_.imported_states.push_back(std::move(system.states));
    if (!first_header_.known()) first_header_ = system.header;
    if (!system.bare_i.known()) return;
    loading_.warn(system.bare_i, "`i` is read as a visible action",
                  "if this file comes from CADP, where `i` is the silent action, give `--tau i`");
  }

  void warn_of_unused_tau() {
    const std::vector<std::string> unused = silent_.unused();
    if (!first_header_.known() || unused.empty()) return;
    Suggestion suggestion(unused.front());
    for (const std::string& name : program_.vocabulary.performed) suggestion.offer(name);
    loading_.warn(first_header_, fmt::format("--tau names `{}`, which no label matches", absl::StrJoin(unused, "`, `")),
                  suggestion.help("give a label, or names with commas between them, as in `--tau log,sync`"));
  }

  const Module& read_module(Format format, FileId file, const std::string& path) {
    guard_stack();
    const bool is_root = program_.modules.empty();
    Module& module = program_.modules.emplace_back();
    Import& entry = imports_[file_identity(path)];
    entry.module = &module;
    const auto keep = [&](Declaration declaration) {
      if (declaration.sort != Sort::claim || is_root)
        module.declarations.push_back(&program_.declarations.emplace_back(std::move(declaration)));
    };
    const auto skip = [&](std::span<const Token> tokens) {
      note_gap(loading_, tokens);
      if (format == Format::ccs) return;
      if (auto broken = read_broken_declaration(data_, tokens)) keep(std::move(*broken));
    };
    if (format == Format::cspm) {
      for (Declaration& declaration : import_script(loading_, file)) keep(std::move(declaration));
    } else if (format == Format::ccs) {
      CcsReader reader(loading_.result.sources, program_.pool);
      read_declarations(Grammar::ccs_file, file,
                        {[&](const ParseTree& tree) { keep(reader.declaration(tree)); }, skip});
      auto spellings = reader.respell(module.declarations);
      if (is_root) root_spellings_ = std::move(spellings);
    } else {
      read_declarations(Grammar::ssar_file, file,
                        {[&](const ParseTree& tree) { keep(read_declaration(data_, tree)); }, skip});
    }
    for (Declaration* declaration : module.declarations) {
      if (format == Format::cspm || declaration->body->kind != NodeKind::file ||
          attempt([&] { follow_import(module, *declaration, path); }))
        continue;
      declaration->is_broken = true;
      if (declaration->sort != Sort::formula) loading_.gaps.hide_any_name = true;
    }
    for (const Declaration* declaration : module.declarations) {
      if (!declaration->name.empty()) add_name(module, *declaration, declaration->name_span);
    }
    for (const Declaration* declaration : module.declarations) {
      if (declaration->sort == Sort::type || declaration->sort == Sort::act) add_members(module, *declaration);
    }
    entry.is_open = false;
    return module;
  }

  void follow_import(Module& module, Declaration& declaration, const std::string& importer) {
    const Node& file = *declaration.body;
    const std::string path = (fs::path(importer).parent_path() / file.text).string();
    const Format format = imported_format(declaration);
    if (format == Format::aut || format == Format::mcf)
      return read_term(declaration, loading_.add_source(path, loading_.read_file(path, file.span)));
    const auto known = imports_.find(file_identity(path));
    if (known != imports_.end() && known->second.is_open) {
      throw InputError(file.span, fmt::format("`{}` imports itself, directly or through other files", file.text),
                       "move the declarations that the files share to a file of their own");
    }
    const Module& imported =
        known != imports_.end()
            ? *known->second.module
            : read_module(format, loading_.add_source(path, loading_.read_file(path, file.span)), path);
    for (const auto& names : imported.names) {
      for (const auto& entry : names) add_name(module, *entry.second, file.span);
    }
  }

  void add_name(Module& module, const Declaration& declaration, Span place) {
    loading_.budget.tick();
    const Declaration* first =
        module.names_of(declaration.sort).try_emplace(declaration.name, &declaration).first->second;
    if (declaration.sort == Sort::type && declaration.name == "Bool") {
      loading_.report(place, "the type `Bool` is built in", "remove this declaration, or choose another name");
    }
    const bool is_plain_symbol =
        declaration.sort == Sort::symbol && declaration.parameters.empty() && first->parameters.empty();
    if (first == &declaration || is_plain_symbol || declaration.sort == Sort::field) return;
    loading_.report(place, fmt::format("`{}` is declared twice", declaration.name),
                    fmt::format("the other declaration is at {}; rename one of them",
                                loading_.result.sources.describe(first->name_span)));
  }

  const Declaration& add_member(Module& module, Sort sort, const Node& name, std::vector<Node*> parameters = {}) {
    const Declaration& member = program_.declarations.emplace_back(Declaration{.sort = sort,
                                                                               .name = name.text,
                                                                               .span = name.span,
                                                                               .name_span = name.head,
                                                                               .parameters = std::move(parameters)});
    add_name(module, member, name.head);
    return member;
  }

  void add_members(Module& module, const Declaration& declaration) {
    const bool is_type = declaration.sort == Sort::type;
    if (is_type) add_symbols(module, *declaration.body);
    for (Node* variant : declaration.body->children) {
      if (variant->kind != NodeKind::variant) continue;
      variant->target = &add_member(module, is_type ? Sort::symbol : Sort::action, *variant, variant->children);
      for (const Node* field : variant->children) {
        if (is_type) add_member(module, Sort::field, *field);
        add_symbols(module, (*field)[0]);
      }
    }
  }

  // The names in a type's list that are no constants are its enumeration values.
  void add_symbols(Module& module, const Node& domain) {
    guard_stack();
    const NodeKind kind = domain.kind;
    const bool has_parts = kind == NodeKind::tuple || kind == NodeKind::arrow || kind == NodeKind::sets_of ||
                           kind == NodeKind::sequences_of;
    for (const Node* part : domain.children) {
      if (has_parts) add_symbols(module, *part);
      if (kind == NodeKind::list && part->kind == NodeKind::name && part->size() == 0 &&
          module.find(Sort::constant, part->text) == nullptr)
        add_member(module, Sort::symbol, *part);
    }
  }

  void read_override(const std::string& name, const std::string& value) {
    const Module& root = program_.modules.front();
    if (const Declaration* constant = root.find(Sort::constant, name)) {
      return read_text(Grammar::ssar_expression, loading_.add_source("--set " + name, value),
                       [&](const ParseTree& tree) { program_.overrides[constant] = data_.expression(tree[0]); });
    }
    Suggestion suggestion(name);
    for (const auto& entry : root.names_of(Sort::constant)) suggestion.offer(entry.first);
    loading_.report_unknown(name, {Severity::error,
                                   {},
                                   fmt::format("--set names `{}`, which is no constant of {}", name,
                                               loading_.result.sources.path(FileId{0})),
                                   suggestion.help(fmt::format("declare it with `const {} = …`", name))});
  }

  Loading& loading_;
  Program& program_;
  DataReader data_;
  SilentLabels silent_;
  Span first_header_;  // of an .aut file
  std::map<std::string, Import> imports_;
  std::map<std::string, std::string> root_spellings_;  // of a .ccs file that is given directly
};

}  // namespace

FileId Loading::add_source(const std::string& path, std::string bytes) {
  return result.sources.add(path, decode_text(std::move(bytes), budget));
}

std::string Loading::read_file(const std::string& path, Span place) {
  if (auto bytes = ask_for_file(options.files, path, place)) return std::move(*bytes);
  if (!place.known()) return read_bytes(path, budget);
  // A device or a pipe might never end.
  if (std::error_code absent; fs::is_other(path, absent)) {
    throw InputError(place, fmt::format("cannot import `{}`: it is no plain file", path), "save its content to a file");
  }
  return read_bytes(path == "-" ? "./-" : path, budget, place);
}

void Loading::note_performed(ActionId action) {
  guard_stack();
  const Action& entry = store().actions[action];
  if (entry.pair) {
    note_performed(entry.pair->first);
    note_performed(entry.pair->second);
    return;
  }
  program.vocabulary.performed.insert(entry.name);
  for (const std::string_view part : split_multi_action(entry.name))
    program.vocabulary.parts.emplace(part.substr(0, part.find('(')));
  if (!entry.arguments.empty()) program.vocabulary.families.insert(entry.name);
  program.vocabulary.arguments.insert(entry.arguments.begin(), entry.arguments.end());
}

void read_program(Loading& loading, std::optional<std::string> bytes, const std::string& path) {
  ProgramReader(loading).read(std::move(bytes), path);
}

const char* describe_sort(Sort sort) {
  switch (sort) {
    case Sort::constant: return "a constant";
    case Sort::symbol: return "an enumeration value";
    case Sort::function: return "a function";
    case Sort::field: return "a field";
    case Sort::action: return "an action";
    case Sort::type: return "a type";
    case Sort::set: return "a set";
    case Sort::process: return "a process";
    case Sort::formula: return "a formula";
    case Sort::step: return "a step";
    case Sort::hole: return "a hole";
    default: return "a claim";
  }
}

}  // namespace ssar
