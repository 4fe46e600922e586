// The tables of precedence in docs/language.md and docs/data.md, read in the other direction.
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "elaborate/random_text.h"

namespace ssar::twin {
namespace {

// What comes after a term, up to the next closing bracket.
enum class Next { nothing, otherwise, loose_operator, tight_operator };

// Where a term is written.
struct Slot {
  int level = 0;  // the loosest operator that needs no brackets
  Next next = Next::nothing;
  bool is_last_branch = false;   // of an `if`, where `+` and the parallels need brackets
  bool is_after_prefix = false;  // of a formula, where a refinement needs brackets
};

constexpr int kRange = 6;
constexpr int kAtom = 9;

class Writer {
 public:
  explicit Writer(Random& random) : random_(random) {}

  std::string declaration(const Declared& one) {
    std::string text = one.keyword + " " + heading(one.name, one.parameters);
    if (one.keyword == "act") return text;
    if (one.name == "fold" && rarely()) text += ": Int";
    if (one.keyword == "hole") return text + ": " + set(one.body);
    if (one.name == "c") return text + ": " + claim(one.body);
    text += " = ";
    if (one.body.form == "aut") return text + "import \"system.aut\"";
    if (one.keyword == "const" || one.keyword == "type" || one.keyword == "fun") return text + value(one.body);
    if (one.keyword == "set") return text + set(one.body);
    if (one.keyword == "step") return text + steps(one.body);
    return text + (one.keyword == "proc" ? process(one.body) : formula(one.body));
  }

 private:
  bool rarely() { return random_.below(12) == 11; }
  std::string either(const char* ascii, const char* unicode) { return rarely() ? unicode : ascii; }

  // Joins from left to right, whatever the compiler.
  static std::string row(std::initializer_list<std::string> words) {
    std::string text;
    for (const std::string& word : words) text += word;
    return text;
  }

  static std::string list(const Text& text, const std::function<std::string(const Text&)>& write) {
    std::string result;
    for (const Text& part : text.parts) result += (result.empty() ? "" : ", ") + write(part);
    return result;
  }

  std::string call(const Text& text) {
    if (text.parts.empty()) return text.name;
    return text.name + "(" + values(text) + ")";
  }

  std::string values(const Text& text) {
    return list(text, [&](const Text& part) { return value(part); });
  }

  std::string heading(const std::string& name, const std::vector<Text>& parameters) {
    const auto write = [&](const Text& one) {
      return row({one.name, ": ", value(one[0]), one.parts.size() > 1 ? " = " + value(one[1]) : ""});
    };
    return parameters.empty() ? name : name + "(" + list({"", parameters}, write) + ")";
  }

  std::string match(const Text& text, const std::function<std::string(const Text&)>& write) {
    const Text arms{"", {text.parts.begin() + 1, text.parts.end()}};
    const auto arm = [&](const Text& one) { return row({value(one[0]), " => ", write(one[1])}); };
    return row({"match ", value(text[0]), " { ", list(arms, arm), " }"});
  }

  std::string let(const Text& text) {
    return row({"let ", value(text[0]), " = ", value(text[1], kRange, false), " in "});
  }

  // Types and patterns too.
  std::string value(const Text& text, int level = 0, bool is_last = true) {
    static const std::map<std::string, int> kLevels = {{"->", 0}, {"=>", 1}, {"||", 2}, {"&&", 3}, {"==", 4}, {"!=", 4},
                                                       {"<", 5},  {"<=", 5}, {">", 5},  {">=", 5}, {"in", 5}, {"+", 7},
                                                       {"-", 7},  {"++", 7}, {"*", 8},  {"/", 8},  {"%", 8}};
    static const std::set<std::string> kFarReaching = {"if value", "let value", "sum value", "forall value",
                                                       "exists value"};
    const std::string& form = text.form;
    const bool is_prefix = form == "minus" || form == "not value" || kFarReaching.contains(form);
    const int own = form == "binary" ? kLevels.at(text.name) : form == "range" ? kRange : is_prefix ? kAtom : kAtom + 1;
    if (own < level || (kFarReaching.contains(form) && !is_last)) return "(" + value(text) + ")";
    if (form == "binary" || form == "range") {
      const int to_right = own <= 1 ? 1 : 0;
      return row({value(text[0], own + to_right, false), form == "range" ? ".." : " " + text.name + " ",
                  value(text[1], own + 1 - to_right, is_last)});
    }
    if (form == "if value") return row({"if ", value(text[0]), " then ", value(text[1]), " else ", value(text[2], 1)});
    if (form == "let value") return row({let(text), value(text[2])});
    if (kFarReaching.contains(form))
      return row({form.substr(0, form.find(' ') + 1), binders(text[0]), " . ", value(text[1])});
    return is_prefix ? (form == "minus" ? "-" : "!") + value(text[0], kAtom, is_last) : atom(text);
  }

  std::string atom(const Text& text) {
    const std::string& form = text.form;
    if (form == "_" || form == "?") return form + text.name;
    if (form == "match value") return match(text, [&](const Text& one) { return value(one); });
    if (form == "tuple") return "(" + values(text) + ")";
    if (form.ends_with(" of")) return form + " " + value(text[0]);
    if (form == "values" || form == "sequence" || form.ends_with(" for")) {
      const std::string inside =
          form.ends_with(" for") ? row({value(text[1]), " for ", binders(text[0])}) : values(text);
      return form.starts_with("sequence") ? "[" + inside + "]" : "{" + inside + "}";
    }
    if (form == "index") return row({value(text[0], kAtom + 1, false), "[", value(text[1]), "]"});
    std::string result;
    if (form == "variants") {
      for (const Text& one : text.parts) result += (result.empty() ? "" : " | ") + heading(one.name, one.parts);
      return result;
    }
    if (form != "update") return call(text);
    for (std::size_t at = 1; at < text.parts.size(); at += 2)
      result += row({at == 1 ? "[" : ", ", value(text[at]), " := ", value(text[at + 1])});
    return value(text[0], kAtom + 1, false) + result + "]";
  }

  std::string binders(const Text& text) {
    std::string result;
    for (const Text& part : text.parts) {
      result += part.form == "where" ? " where " + value(part[0])
                                     : (result.empty() ? "" : ", ") + part.name + " in " + value(part[0]);
    }
    return result;
  }

  std::string with_for(const Text& text, const std::function<std::string(const Text&)>& write) {
    return text.form == "for" ? row({write(text[1]), " for ", binders(text[0])}) : write(text);
  }

  std::string pattern(const Text& text) {
    if (text.form == "quoted") return '"' + absl::StrReplaceAll(text.name, {{"\"", "\\\""}}) + '"';
    if (text.form == "tau") return either("tau", "τ");
    if (text.form == "co") return "'" + pattern(text[0]);
    if (text.form == "pair") return row({"(", pattern(text[0]), ", ", pattern(text[1]), ")"});
    if (text.form == "start" || text.form == "end") return pattern(text[0]) + "@" + text.form;
    return text.form == "_" ? "_" : call(text);
  }

  std::string set(const Text& text, bool is_right = false) {
    if (text.form == "set") return call(text);
    if (text.form == "union" || text.form == "difference") {
      const std::string both = row({set(text[0]), text.form == "union" ? " + " : " - ", set(text[1], true)});
      return is_right ? "(" + both + ")" : both;
    }
    return "{" +
           with_for(text,
                    [&](const Text& members) {
                      if (members.form == "mapping")
                        return row({pattern(members[0]), either(" -> ", " → "), pattern(members[1])});
                      return list(members, [&](const Text& member) { return pattern(member); });
                    }) +
           "}";
  }

  std::string steps(const Text& text) {
    std::string result;
    for (const Text& part : text.parts) {
      result +=
          "[" +
          with_for(part,
                   [&](const Text& one) {
                     if (one.form == "step") return call(one);
                     return row({pattern(one[0]), one.form == "replace" ? either(" ~> ", " ⇝ ") : either(" := ", " ≔ "),
                                 process(one[1])});
                   }) +
          "]";
    }
    return result;
  }

  std::string sign(const Text& text) {
    if (text.form == "||") return row({either("||", "∥"), set(text[0])});
    return text.form == "><" ? either("><", "×") : text.form;
  }

  static bool needs_brackets(const Text& text, Slot slot) {
    static const std::set<std::string> kFarReaching = {"sum",  "indexed", "hide", "restrict",
                                                       "only", "rename",  "if",   "let"};
    if (text.form == "+" || text.form == "parallel") return slot.level > 1 || slot.is_last_branch;
    if (text.form == ";" || text.form == ".") return slot.level > 2;
    if (text.form == "input") return slot.level > 2 || slot.next == Next::tight_operator;
    if (text.form == "when") return slot.next == Next::tight_operator;
    if (text.form == "if" && text.parts.size() == 2) return slot.next != Next::nothing;
    return kFarReaching.contains(text.form) && slot.next > Next::otherwise;
  }

  std::string process(const Text& text, Slot slot = {}) {
    if (needs_brackets(text, slot) || rarely()) return "(" + process(text) + ")";
    const std::string& form = text.form;
    const auto last = [&](int level) { return process(text.parts.back(), {level, slot.next, slot.is_last_branch}); };
    if (form == "+" || form == "parallel") {
      const Text& left = text[text.parts.size() - 2];
      return row({process(left, {left.form == form ? 1 : 2, Next::loose_operator}), " ",
                  form == "+" ? "+" : sign(text[0]), " ", last(2)});
    }
    if (form == ";" || form == ".") return row({process(text[0], {2, Next::tight_operator}), form, " ", last(2)});
    if (form == "input") return row({pattern(text[0]), "; ", last(2)});
    if (form == "let") return row({let(text), last(0)});
    if (form == "match") return match(text, [&](const Text& one) { return process(one); });
    if (form == "refine") return row({process(text[0], {kAtom, Next::tight_operator}), steps(text[1])});
    if (form == "when") return row({"when ", value(text[0]), " then ", last(2)});
    if (form == "if") {
      return row({"if ", value(text[0]), " then ",
                  text.parts.size() == 2 ? "" : process(text[1], {0, Next::otherwise}) + " else ",
                  process(text.parts.back(), {0, slot.next, true})});
    }
    if (form == "sum") return row({"sum ", binders(text[0]), " . ", last(0)});
    if (form == "indexed") return row({sign(text[0]), " ", binders(text[1]), " . ", last(0)});
    if (form == "hide" || form == "restrict" || form == "only" || form == "rename")
      return row({form, " ", set(text[0]), " in ", last(0)});
    if (form == "fix" || form == "loop") return "fix(" + text.name + " = " + process(text[0]) + ")";
    return form == "0" || form == "STOP" ? form : pattern(text);
  }

  std::string regular(const Text& text, int level = 0) {
    static const std::map<std::string, std::pair<int, const char*>> kOperators = {
        {"either", {1, " + "}},      {"then", {2, " . "}},        {"star", {3, "*"}},          {"plus", {3, "+"}},
        {"=> actions", {4, " => "}}, {"|| actions", {5, " || "}}, {"&& actions", {6, " && "}}, {"! actions", {7, "!"}}};
    const auto entry = kOperators.find(text.form);
    if (entry == kOperators.end()) {
      if (text.form.ends_with(" actions")) return text.form.substr(0, text.form.find(' '));
      return text.form == "members" || text.form == "for" ? set(text) : pattern(text);
    }
    const auto [own, spelling] = entry->second;
    if (own < level) return "(" + regular(text) + ")";
    if (text.form == "! actions") return spelling + regular(text[0], own);
    if (text.parts.size() == 1) return regular(text[0], own) + spelling;
    return row({regular(text[0], own + (text.form == "=> actions" ? 1 : 0)), spelling, regular(text[1], own)});
  }

  std::string modality(const Text& text) {
    const bool is_box = text.form.ends_with("box");
    const std::size_t count = text.form.starts_with("weak") ? 2 : 1;
    const Text& inside = text[0];
    const std::string moves = inside.form == "|| actions" && random_.one_in(2)
                                  ? row({regular(inside[0]), ", ", regular(inside[1])})
                                  : regular(inside);
    if (!is_box && count == 1 && rarely()) return "⟨" + moves + "⟩";
    return std::string(count, is_box ? '[' : '<') + moves + std::string(count, is_box ? ']' : '>');
  }

  std::string formula(const Text& text, Slot slot = {}) {
    struct Infix {
      int level;
      const char* ascii;
      const char* unicode;
    };
    static const std::map<std::string, Infix> kInfixes = {{"implies", {1, " => ", " ⇒ "}},
                                                          {"or", {2, " || ", " ∨ "}},
                                                          {"and", {3, " && ", " ∧ "}},
                                                          {"until", {4, " until ", " until "}}};
    const std::string& form = text.form;
    const bool is_binder = form == "fixed point" || form == "forall" || form == "exists";
    const bool is_modality = form.ends_with("box") || form.ends_with("diamond");
    const bool is_prefix = is_modality || form == "not" || form == "next" || form == "always" || form == "eventually";
    const int own = kInfixes.contains(form) ? kInfixes.at(form).level : is_prefix || is_binder ? 5 : kAtom;
    if (own < slot.level || (is_binder && slot.next != Next::nothing) || (form == "refine" && slot.is_after_prefix) ||
        rarely())
      return "(" + formula(text) + ")";
    if (kInfixes.contains(form)) {
      const int left = own + (form == "implies" || form == "until" ? 1 : 0);
      return row({formula(text[0], {left, Next::loose_operator, false, slot.is_after_prefix}),
                  either(kInfixes.at(form).ascii, kInfixes.at(form).unicode), formula(text[1], {own, slot.next})});
    }
    const Slot operand{is_binder ? 0 : own, slot.next, false, true};
    const auto head = [&](const Text& equation) {
      return row({equation.form == "mu" ? either("mu ", "μ") : either("nu ", "ν"),
                  heading(equation.name, {equation.parts.begin() + 1, equation.parts.end()})});
    };
    if (form == "fixed point") return row({head(text[0]), ". ", formula(text[0][0], operand)});
    if (is_binder) return row({form, " ", binders(text[0]), " . ", formula(text[1], operand)});
    if (is_prefix)
      return row({is_modality     ? modality(text)
                  : form == "not" ? either("!", "¬")
                                  : form + " ",
                  formula(text.parts.back(), operand)});
    if (form == "refine") return row({formula(text[0], {kAtom, Next::tight_operator}), steps(text[1])});
    if (form == "equations") {
      return "equations { " +
             list(text,
                  [&](const Text& one) {
                    return row({head(one), " = ", formula(one[0])});
                  }) +
             " }";
    }
    if (form == "at") {
      std::string inside;
      for (const Text& part : text.parts)
        inside += part.form == "where" ? " where " + value(part[0]) : (inside.empty() ? "" : ", ") + call(part);
      return "at(" + inside + ")";
    }
    if (!text.name.empty()) return call(text);
    if (!text.parts.empty()) return form + "(" + (form == "val" ? value(text[0]) : formula(text[0])) + ")";
    return form == "true" ? either("true", "⊤") : form == "false" ? either("false", "⊥") : form;
  }

  std::string fairness(const Text& text) {
    if (text.form != "often") return text.form + (text.parts.empty() ? "" : " " + set(text[0]));
    return row({"often ", formula(text[0], {kAtom}), " => often ", formula(text[1])});
  }

  std::string claim(const Text& text) {
    const auto assertions = [&](const Text& side) { return list(side, [&](const Text& one) { return claim(one); }); };
    if (text.form == "|-") return row({assertions(text[0]), either(" |- ", " ⊢ "), assertions(text[1])});
    std::string result = process(text[0]) + " " + text.name;
    if (text.form == "|=") result += row({either("|= ", "⊨ "), formula(text[1])});
    if (text.form == "invariant") result += "invariant " + formula(text[1]);
    if (text.form == "relation") result += " " + process(text[1]);
    const Text& option = text.parts.back();
    if (option.form == "refined by") {
      result += " refined by " + list(option, [&](const Text& one) {
                  return one.parts.size() == 1 && one[0].form == "step" ? call(one[0]) : steps(one);
                });
    }
    if (option.form != "assuming") return result;
    // A comma after a binder would start another binder.
    for (const Text& one : option.parts)
      result += " assuming " + with_for(one, [&](const Text& each) { return fairness(each); });
    return result;
  }

  Random& random_;
};

}  // namespace

std::map<std::string, std::string> write_files(const Document& document, Random& random) {
  std::map<std::string, std::string> files{{"library.ssar", ""}, {"main.ssar", "import \"library.ssar\"\n"}};
  files["library.ssar"] = "act a, b, d, next, p, q, u, v, w, h, \"Big \\\"x\\\"\"  // none is a typo\n";
  // The library cannot see the main file, and the two processes that call each other come later than this.
  const std::size_t in_library =
      random.below(1 + static_cast<std::size_t>(std::ranges::find(document.declarations, "Imported", &Declared::name) -
                                                document.declarations.begin()));
  for (std::size_t at = 0; at < document.declarations.size(); ++at) {
    const Declared& one = document.declarations[at];
    std::string& file = files[at < in_library ? "library.ssar" : "main.ssar"];
    file.insert(random.one_in(2) ? file.size() : 0, Writer(random).declaration(one) + "\n");
    if (one.body.form != "aut") continue;
    files["system.aut"] = fmt::format("des (0, {}, 3)\n", one.body.parts.size());
    for (const Text& move : one.body.parts)
      files["system.aut"] += fmt::format("({}, \"{}\", {})\n", move[0].name, move.name, move[1].name);
  }
  return files;
}

}  // namespace ssar::twin
