#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "api/conversions.h"
#include "api/inside.h"
#include "evidence/json_text.h"
#include "evidence/read_json.h"
#include "ssar/simulation.h"

namespace ssar::api {
namespace {

using TraceJson = nlohmann::json;

constexpr int kTraceFormat = 1;

[[noreturn]] void refuse_trace(const std::string& path, const std::string& reason) {
  throw InputError({}, fmt::format("{} is not a trace: {}", path, reason),
                   R"(give a saved trace, a report of `check --format json`, or {"prefix": ["a"], "loop": []})");
}

SavedRun trace_from(const std::string& path, const TraceJson& object) {
  SavedRun trace;
  object.at("prefix").get_to(trace.run.prefix);
  if (object.contains("loop")) object.at("loop").get_to(trace.run.loop);
  if (object.contains("choices")) {
    if (!std::ranges::all_of(object.at("choices"), &TraceJson::is_number_unsigned))
      refuse_trace(path, "its `choices` are not all whole numbers from 0 on");
    object.at("choices").get_to(trace.choices);
  }
  trace.run.truncated = object.value("truncated", false);
  return trace;
}

SavedRun trace_in_report(const std::string& path, const TraceJson& checks, const Level& level) {
  const std::string& claim = level.claim;
  std::vector<SavedRun> traces;
  std::vector<std::string> names;
  for (const TraceJson& check : checks) {
    if (!check.contains("trace")) continue;
    names.push_back(check.at("name").get<std::string>());
    if (!claim.empty() && names.back() != claim) continue;
    const bool is_abstract = level.steps && check.contains("abstract_trace") && check.at("decided_at") == *level.steps;
    traces.push_back(trace_from(path, check.at(is_abstract ? "abstract_trace" : "trace")));
    traces.back().claim = names.back();
  }
  if (traces.size() == 1) return std::move(traces.front());
  const std::string help = names.empty() ? "only a verdict that one run shows has a trace"
                                         : "name one of these with --only: " + absl::StrJoin(names, ", ");
  throw InputError({},
                   fmt::format("{} has {}{}", path, traces.empty() ? "no trace" : "several traces",
                               claim.empty() ? "" : " for " + claim),
                   help);
}

SavedRun parse_trace(std::string_view json, const std::string& path, const Level& level, Budget& budget) {
  try {
    const TraceJson document = read_json(json, budget);
    if (document.contains("format") && document.at("format") != kTraceFormat) {
      refuse_trace(path, fmt::format("its format is not {}, the one that this release reads", kTraceFormat));
    }
    if (document.contains("checks")) return trace_in_report(path, document.at("checks"), level);
    return trace_from(path, document.contains("trace") ? document.at("trace") : document);
  } catch (const NotJson& error) {
    refuse_trace(path, error.what());
  } catch (const TraceJson::exception& error) {
    refuse_trace(path, json_error_reason(error));
  }
}

}  // namespace

SavedRun read_run(std::string_view json, const std::string& name, const Level& level, const Options& options) {
  SavedRun saved;
  enter({}, options, [&] {
    Budget budget(inner_limits(options));
    saved = parse_trace(json, name, level, budget);
  });
  return saved;
}

void write_run(std::ostream& out, const SavedRun& saved) {
  out << fmt::format("{{\n  \"format\": {},\n  \"prefix\": {},\n  \"loop\": {},\n  \"choices\": [{}]\n}}\n",
                     kTraceFormat, json_strings(saved.run.prefix), json_strings(saved.run.loop),
                     absl::StrJoin(saved.choices, ","));
}

}  // namespace ssar::api
