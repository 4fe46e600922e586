#pragma once

#include <cstdint>

// The part of LTSmin's binary interface that the plug-in uses, as of its version 3.1. The program that loads the
// plug-in defines these functions, so building it needs no LTSmin. The names of the functions are LTSmin's.
// NOLINTBEGIN(readability-identifier-naming)
namespace ssar::pins {

struct HostModel;
struct HostType;
struct HostMatrix;

enum HostFormat : int { host_direct = 0, host_enumeration = 3, host_boolean = 4 };

struct HostText {
  std::uint32_t length;
  const char* bytes;
};

struct HostMove {
  int* labels;
  int group;
  int proviso;
};

using TakeMove = void (*)(void* context, HostMove* move, int* target, int* copied);

struct HostLoader {
  const char* extension;
  void (*load)(HostModel* model, const char* path);
};

extern "C" {
HostType* lts_type_create();
int lts_type_put_type(HostType* type, const char* name, HostFormat format, int* is_new);
void lts_type_set_state_length(HostType* type, int length);
void lts_type_set_state_name(HostType* type, int slot, const char* name);
void lts_type_set_state_typeno(HostType* type, int slot, int sort);
void lts_type_set_edge_label_count(HostType* type, int count);
void lts_type_set_edge_label_name(HostType* type, int label, const char* name);
void lts_type_set_edge_label_typeno(HostType* type, int label, int sort);
void lts_type_set_state_label_count(HostType* type, int count);
void lts_type_set_state_label_name(HostType* type, int label, const char* name);
void lts_type_set_state_label_typeno(HostType* type, int label, int sort);

void dm_create(HostMatrix* matrix, int rows, int columns);
void dm_set(HostMatrix* matrix, int row, int column);

void GBsetLTStype(HostModel* model, HostType* type);
void GBsetContext(HostModel* model, void* context);
void* GBgetContext(HostModel* model);
void GBsetInitialState(HostModel* model, int* state);
void GBsetDMInfo(HostModel* model, HostMatrix* matrix);
void GBsetDMInfoRead(HostModel* model, HostMatrix* matrix);
void GBsetDMInfoMustWrite(HostModel* model, HostMatrix* matrix);
void GBsetStateLabelInfo(HostModel* model, HostMatrix* matrix);
void GBsetNextStateLong(HostModel* model, int (*next)(HostModel*, int group, int* state, TakeMove, void* context));
void GBsetNextStateAll(HostModel* model, int (*next)(HostModel*, int* state, TakeMove, void* context));
void GBsetStateLabelLong(HostModel* model, int (*value)(HostModel*, int label, int* state));
int pins_chunk_put(HostModel* model, int sort, HostText text);
[[noreturn]] void ltsmin_abort(int code);
}

}  // namespace ssar::pins
// NOLINTEND(readability-identifier-naming)
