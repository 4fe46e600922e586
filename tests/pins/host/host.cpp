#include "pins/host/host.h"

#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <new>

namespace ssar::pins {
namespace {

std::deque<HostType> types;
std::deque<std::vector<std::set<int>>> matrices;

void note_sort(HostType* type, int sort) {
  require(sort >= 0 && sort < std::ssize(type->sorts), "a sort is not declared");
  ++type->sorts_given;
}

}  // namespace

void require(bool condition, const char* complaint) {
  if (condition) return;
  std::fprintf(stderr, "pins2lts-dist, ** error **: %s\n", complaint);
  ltsmin_abort(255);
}

void load_model(HostModel& model, const std::string& plugin, const std::string& path) {
  void* const library = dlopen(plugin.c_str(), RTLD_NOW);
  require(library != nullptr, "the plug-in cannot be loaded");
  const auto* const loader = static_cast<const HostLoader*>(dlsym(library, "pins_loaders"));
  require(loader != nullptr && dlsym(library, "pins_plugin_name") != nullptr, "it is no language module");
  require(path.ends_with(std::string(".") + loader->extension) && loader[1].extension == nullptr, "no loader takes it");
  loader->load(&model, path.c_str());
  const HostType& type = *model.type;
  require(type.slots.size() >= 2 && type.sorts_given == std::ssize(type.slots) + 2, "the state vector is incomplete");
  require(type.edge_label == "action" && type.state_label == "valid_end_state", "a label has another name");
  require(*model.touches->rows == *model.reads->rows, "a move writes what it does not read");
}

extern "C" {
HostType* lts_type_create() { return &types.emplace_back(); }
int lts_type_put_type(HostType* type, const char* /*name*/, HostFormat format, int* /*is_new*/) {
  type->sorts.push_back(format);
  return static_cast<int>(type->sorts.size()) - 1;
}
void lts_type_set_state_length(HostType* type, int length) { type->slots.resize(static_cast<std::size_t>(length)); }
void lts_type_set_state_name(HostType* type, int slot, const char* name) { type->slots.at(slot) = name; }
void lts_type_set_state_typeno(HostType* type, int /*slot*/, int sort) { note_sort(type, sort); }
void lts_type_set_edge_label_count(HostType* /*type*/, int count) { require(count == 1, "one edge label is enough"); }
void lts_type_set_edge_label_name(HostType* type, int /*label*/, const char* name) { type->edge_label = name; }
void lts_type_set_edge_label_typeno(HostType* type, int /*label*/, int sort) { note_sort(type, sort); }
void lts_type_set_state_label_count(HostType* /*type*/, int count) { require(count == 1, "one state label is enough"); }
void lts_type_set_state_label_name(HostType* type, int /*label*/, const char* name) { type->state_label = name; }
void lts_type_set_state_label_typeno(HostType* type, int /*label*/, int sort) { note_sort(type, sort); }

void dm_create(HostMatrix* matrix, int rows, int columns) {
  require(rows > 0, "a matrix is empty");
  new (matrix) HostMatrix{&matrices.emplace_back(static_cast<std::size_t>(rows)), columns};
}
void dm_set(HostMatrix* matrix, int row, int column) {
  require(column < matrix->columns, "a column is out of range");
  matrix->rows->at(row).insert(column);
}

void GBsetLTStype(HostModel* model, HostType* type) { model->type = type; }
void GBsetContext(HostModel* model, void* context) { model->context = context; }
void* GBgetContext(HostModel* model) { return model->context; }
void GBsetInitialState(HostModel* model, int* state) { model->start.assign(state, state + model->type->slots.size()); }
void GBsetDMInfo(HostModel* model, HostMatrix* matrix) { model->touches = matrix; }
void GBsetDMInfoRead(HostModel* model, HostMatrix* matrix) { model->reads = matrix; }
void GBsetDMInfoMustWrite(HostModel* model, HostMatrix* matrix) { model->writes = matrix; }
void GBsetStateLabelInfo(HostModel* model, HostMatrix* matrix) { model->label_reads = matrix; }
void GBsetNextStateLong(HostModel* model, int (*next)(HostModel*, int, int*, TakeMove, void*)) {
  model->next_of_group = next;
}
void GBsetNextStateAll(HostModel* model, int (*next)(HostModel*, int*, TakeMove, void*)) { model->next = next; }
void GBsetStateLabelLong(HostModel* model, int (*value)(HostModel*, int, int*)) { model->label = value; }

// From 1, so that a plug-in cannot rely on its own numbers.
int pins_chunk_put(HostModel* model, int sort, HostText text) {
  require(model->type != nullptr && model->type->sorts.at(sort) == host_enumeration, "a text has no table");
  model->labels.emplace_back(text.bytes, text.length);
  return static_cast<int>(model->labels.size());
}
void ltsmin_abort(int code) { std::_Exit(code); }
}

}  // namespace ssar::pins
