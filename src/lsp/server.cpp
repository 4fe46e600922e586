#include "lsp/server.h"

#include <chrono>
#include <list>

#include "lsp/commands.h"
#include "lsp/publisher.h"
#include "lsp/queries.h"

// One mutex guards all the state and the output. The thread that reads holds it for each message, and does no slow work
// under it: that is for the threads of Documents and Commands.

namespace ssar::lsp {
namespace {

// A request about a document, which waits until the analysis has come far enough.
struct Request {
  Json id;
  std::string method;
  Json parameters;
  std::string uri;
  std::uint64_t edition = 0;
};

using Query = Json (*)(const Analysis&, const Json&);

const std::map<std::string, Query>& plain_queries() {
  static const std::map<std::string, Query> queries{{"textDocument/definition", definition},
                                                    {"textDocument/documentHighlight", highlights},
                                                    {"textDocument/documentSymbol", outline},
                                                    {"textDocument/completion", completion},
                                                    {"textDocument/hover", hover},
                                                    {"textDocument/codeLens", lenses},
                                                    {"textDocument/prepareRename", prepare_rename}};
  return queries;
}

Json capabilities() {
  constexpr int kIncremental = 2;
  return {{"positionEncoding", "utf-16"},
          {"textDocumentSync", {{"openClose", true}, {"change", kIncremental}}},
          {"definitionProvider", true},
          {"referencesProvider", true},
          {"documentHighlightProvider", true},
          {"documentSymbolProvider", true},
          {"hoverProvider", true},
          {"completionProvider", Json::object()},
          {"renameProvider", {{"prepareProvider", true}}},
          {"codeLensProvider", {{"resolveProvider", false}}},
          {"codeActionProvider", {{"codeActionKinds", Json::array({"quickfix"})}}},
          {"executeCommandProvider",
           {{"commands", Json::array({kCheckCommand, kStopCommand, kRunCommand, kReportCommand})}}}};
}

bool is_true_at(const Json& value, const char* pointer) {
  const Json::json_pointer path(pointer);
  return value.contains(path) && value.at(path) == true;
}

class Server {
 public:
  Server(std::istream& in, std::ostream& out, const api::LoadOptions& options)
      : connection_(in, out),
        publisher_(connection_),
        documents_(mutex_, options, [this](Document& document) { on_progress(document); }),
        commands_(mutex_, connection_, documents_, options, [this](Document& document) { announce(document); }) {}

  bool run() {
    for (bool goes_on = true; goes_on;) {
      std::optional<Json> message;
      const std::optional<Refusal> refusal = refusal_of([&] { message = connection_.read(); });
      const std::lock_guard lock(mutex_);
      if (refusal) connection_.refuse(nullptr, *refusal);
      if (message) receive(*message);
      goes_on = (refusal || message) && !has_exited_;
      // Nothing more may reach the members that are destroyed first.
      has_exited_ = !goes_on;
    }
    return is_shut_down_;
  }

 private:
  // No part of a message is copied before its type is known: a deeply nested one would use up the stack.
  void receive(Json& message) {
    const bool has_id = message.is_object() && message.contains("id");
    const bool has_method = message.is_object() && message.contains("method") && message.at("method").is_string();
    if (has_id && !message.contains("method") && (message.contains("result") || message.contains("error"))) return;
    const Json id = has_id && message.at("id").is_primitive() ? message.at("id") : Json();
    if (!has_method || (has_id && id.is_null())) {
      return connection_.refuse(
          id, {ErrorCode::invalid_request, "a message is an object with a method, and a request has an id"});
    }
    const auto method = message.at("method").get<std::string>();
    const auto refusal = refusal_of([&] {
      has_id ? take_request({id, method, std::move(message["params"])}) : take_notification(method, message["params"]);
    });
    if (refusal && has_id) connection_.refuse(id, *refusal);
    if (refusal && !has_id)
      connection_.notify("window/logMessage", {{"type", 1}, {"message", method + ": " + refusal->what()}});
  }

  Json initialise(const Json& parameters) {
    if (is_initialised_) throw Refusal(ErrorCode::invalid_request, "the server is initialised already");
    refreshes_lenses_ = is_true_at(parameters, "/capabilities/workspace/codeLens/refreshSupport");
    watches_files_ = is_true_at(parameters, "/capabilities/workspace/didChangeWatchedFiles/dynamicRegistration");
    if (parameters.contains("workspaceFolders") && parameters.at("workspaceFolders").is_array()) {
      for (const Json& folder : parameters.at("workspaceFolders")) folders_.push_back(path_of_uri(folder.at("uri")));
    } else if (parameters.contains("rootUri") && parameters.at("rootUri").is_string()) {
      folders_.push_back(path_of_uri(parameters.at("rootUri")));
    }
    is_initialised_ = true;
    return {{"capabilities", capabilities()}, {"serverInfo", {{"name", "ssar"}, {"version", kVersion}}}};
  }

  Document& document_at(const std::string& uri) {
    if (Document* document = documents_.find(uri)) return *document;
    throw Refusal(ErrorCode::invalid_params, uri + " is not open");
  }

  void take_request(Request request) {
    const std::string& method = request.method;
    if (method == "initialize") return connection_.answer(request.id, initialise(request.parameters));
    if (!is_initialised_) throw Refusal(ErrorCode::not_initialised, "the first request is `initialize`");
    if (is_shut_down_) throw Refusal(ErrorCode::invalid_request, "the server is shut down");
    if (method == "shutdown") {
      is_shut_down_ = true;
      return connection_.answer(request.id, nullptr);
    }
    if (method == "workspace/executeCommand") {
      request.uri = request.parameters.at("arguments").at(0);
    } else if (plain_queries().contains(method) || method == "textDocument/references" ||
               method == "textDocument/rename" || method == "textDocument/codeAction") {
      request.uri = request.parameters.at("textDocument").at("uri");
    } else {
      throw Refusal(ErrorCode::method_not_found, "there is no method " + method);
    }
    request.edition = document_at(request.uri).edition;
    waiting_.push_back(std::move(request));
    answer_waiting();
  }

  static bool is_ready(const Request& request, const Document& document) {
    const bool needs_reviews = request.method == "textDocument/hover" || request.method == "textDocument/codeAction";
    return document.stage >= (needs_reviews ? Document::Stage::reviewed : Document::Stage::loaded);
  }

  void answer_waiting() {
    waiting_.remove_if([&](Request& request) {
      Document* document = documents_.find(request.uri);
      const bool is_outdated = document == nullptr || document->edition != request.edition;
      if (!is_outdated && !is_ready(request, *document)) return false;
      const auto refusal = is_outdated ? Refusal(ErrorCode::content_modified, "the document has changed")
                                       : refusal_of([&] { answer(request, *document); });
      if (refusal) connection_.refuse(request.id, *refusal);
      return true;
    });
  }

  void answer(Request& request, Document& document) {
    const std::string& method = request.method;
    if (method == "workspace/executeCommand") return execute(request, document);
    if (method == "textDocument/codeAction") {
      return connection_.answer(request.id, publisher_.fixes(documents_, request.uri, request.parameters.at("range")));
    }
    if (plain_queries().contains(method)) {
      return connection_.answer(request.id, plain_queries().at(method)(*document.analysis, request.parameters));
    }
    const auto query = method == "textDocument/rename" ? rename : references;
    commands_.search(
        request.id, document, folders_,
        [query, parameters = std::make_shared<const Json>(std::move(request.parameters))](
            const Workspace& workspace, const Analysis& analysis) { return query(workspace, analysis, *parameters); });
  }

  void execute(const Request& request, Document& document) {
    const auto command = request.parameters.at("command").get<std::string>();
    if (command == kReportCommand) return commands_.report(request.id, document);
    if (command != kCheckCommand && command != kStopCommand && command != kRunCommand) {
      throw Refusal(ErrorCode::invalid_params, "there is no command " + command);
    }
    const ClaimState& claim = claim_named(document, request.parameters.at("arguments").at(1));
    if (command == kCheckCommand) return commands_.check(request.id, document, claim.name);
    if (command == kStopCommand) commands_.stop(document, claim.name);
    connection_.answer(request.id, command == kStopCommand ? Json()
                                   : claim.check           ? run_of(*document.analysis, *claim.check)
                                                           : Json::array());
  }

  void take_notification(const std::string& method, const Json& parameters) {
    has_exited_ = method == "exit";
    if (!is_initialised_ || has_exited_) return;
    if (method == "initialized") return ask_to_watch_files();
    if (method == "$/cancelRequest") return cancel(parameters.at("id"));
    if (method == "textDocument/didOpen") {
      open(parameters.at("textDocument"));
    } else if (method == "textDocument/didChange") {
      change(parameters.at("textDocument"), parameters.at("contentChanges"));
    } else if (method == "textDocument/didClose") {
      documents_.close(parameters.at("textDocument").at("uri"));
      publisher_.publish(documents_);
    } else if (method == "workspace/didChangeWatchedFiles") {
      const Buffers buffers = documents_.buffers();
      for (const Json& event : parameters.at("changes")) {
        if (const std::string path = path_of_uri(event.at("uri")); !buffers.contains(path))
          documents_.note_change(path);
      }
    }
    commands_.cancel_outdated();
    answer_waiting();
  }

  void ask_to_watch_files() {
    if (!watches_files_) return;
    const Json watcher{{"globPattern", "**/*.{ssar,csp,cspm,ccs,aut,mcf}"}};
    const Json registration{{"id", "imports"},
                            {"method", "workspace/didChangeWatchedFiles"},
                            {"registerOptions", {{"watchers", Json::array({watcher})}}}};
    connection_.request("client/registerCapability", {{"registrations", Json::array({registration})}});
  }

  void cancel(const Json& id) {
    if (!id.is_primitive()) return;
    commands_.cancel(id);
    if (waiting_.remove_if([&](const Request& request) { return request.id == id; }) == 0) return;
    connection_.refuse(id, {ErrorCode::cancelled, "cancelled"});
  }

  void set_text(Document& document, std::shared_ptr<const Text> text, const Json& item) {
    document.earlier_text = std::exchange(document.file.text, std::move(text));
    document.version = item.contains("version") && item.at("version").is_number() ? item.at("version") : Json();
    documents_.note_change(document.file.path);
  }

  void open(const Json& item) {
    auto text = std::make_shared<const Text>(item.at("text").get<std::string>());
    const std::string language = item.value("languageId", "");
    set_text(documents_.open(item.at("uri"), language), std::move(text), item);
  }

  // All of the changes, or none if one is malformed.
  void change(const Json& item, const Json& changes) {
    Document& document = document_at(item.at("uri"));
    std::shared_ptr<const Text> text = document.file.text;
    for (const Json& one : changes) {
      auto bytes = one.at("text").get<std::string>();
      if (one.contains("range") && !one.at("range").is_null()) {
        const std::size_t begin = text->offset_of(one.at("range").at("start"));
        const std::size_t end = std::max(begin, text->offset_of(one.at("range").at("end")));
        bytes = std::string(text->bytes()).replace(begin, end - begin, bytes);
      }
      text = std::make_shared<const Text>(std::move(bytes));
    }
    set_text(document, std::move(text), item);
  }

  // Hundreds of claims may be decided in a moment, and are announced together.
  void on_progress(Document& document) {
    constexpr std::chrono::milliseconds kPause(100);
    if (has_exited_) return;
    const bool is_amid_checks = document.stage == Document::Stage::reviewed && document.next_claim > 0;
    const bool has_many = document.analysis->claims.size() > kFewClaims;
    if (is_amid_checks && has_many && std::chrono::steady_clock::now() < announced_at_ + kPause) return;
    announce(document);
    answer_waiting();
  }

  void announce(const Document& document) {
    publisher_.take(document);
    publisher_.publish(documents_);
    if (refreshes_lenses_) connection_.request("workspace/codeLens/refresh");
    announced_at_ = std::chrono::steady_clock::now();
  }

  static constexpr std::size_t kFewClaims = 20;

  std::mutex mutex_;
  Connection connection_;
  Publisher publisher_;
  bool is_initialised_ = false;
  bool is_shut_down_ = false;
  bool has_exited_ = false;
  bool refreshes_lenses_ = false;
  bool watches_files_ = false;
  std::vector<std::string> folders_;
  std::list<Request> waiting_;
  std::chrono::steady_clock::time_point announced_at_;
  // These two have threads, which must end before the rest does.
  Documents documents_;
  Commands commands_;
};

}  // namespace

bool serve(std::istream& in, std::ostream& out, const api::LoadOptions& options) {
  return Server(in, out, options).run();
}

}  // namespace ssar::lsp
