// A language module for LTSmin: `--loader=ssar-pins.so` makes its tools read the .ssarnet files that ssar writes.

#include <array>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "pins/next_state.h"
#include "pins/plugin/ltsmin.h"

namespace ssar::pins {
namespace {

// The host allocates nothing for a matrix's own record, which has 120 bytes in version 3.1.
struct alignas(std::max_align_t) MatrixRoom {
  std::array<std::byte, 1024> bytes{};
};

// It lives as long as the host's process.
struct Loaded {
  NextState next;
  std::vector<int> labels;  // the host's number for each
  MatrixRoom touches;
  MatrixRoom reads;
  MatrixRoom writes;
  MatrixRoom end_reads;
};

// No exception may reach the host, which is written in C.
template <typename Work>
int or_abort(const char* doing, Work work) {
  constexpr int kFailure = 255;
  try {
    return work();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "ssar-pins, ** error **: cannot %s: %s\n", doing, error.what());
  }
  ltsmin_abort(kFailure);
}

const Loaded& loaded(HostModel* model) { return *static_cast<const Loaded*>(GBgetContext(model)); }

int hand_over(const Loaded& own, Moves moves, TakeMove take, void* context) {
  for (std::size_t at = 0; at < moves.groups.size(); ++at) {
    int label = own.labels[own.next.tables().groups[moves.groups[at]].label];
    HostMove move{&label, static_cast<int>(moves.groups[at]), 0};
    take(context, &move, &moves.targets[at * own.next.width()], nullptr);
  }
  return static_cast<int>(moves.groups.size());
}

int moves_of_group(HostModel* model, int group, int* state, TakeMove take, void* context) {
  return or_abort("list the moves of a state", [&] {
    Moves moves;
    loaded(model).next.add_moves(static_cast<Number>(group), state, moves);
    return hand_over(loaded(model), std::move(moves), take, context);
  });
}

int all_moves(HostModel* model, int* state, TakeMove take, void* context) {
  return or_abort("list the moves of a state",
                  [&] { return hand_over(loaded(model), loaded(model).next.moves(state), take, context); });
}

int state_label(HostModel* model, int /*label*/, int* state) { return loaded(model).next.is_valid_end(state) ? 1 : 0; }

template <typename Row>
HostMatrix* make_matrix(MatrixRoom& room, std::size_t rows, std::size_t columns, Row row) {
  auto* const matrix = reinterpret_cast<HostMatrix*>(&room);
  dm_create(matrix, static_cast<int>(rows), static_cast<int>(columns));
  for (std::size_t at = 0; at < rows; ++at) {
    for (const Number slot : row(at)) dm_set(matrix, static_cast<int>(at), static_cast<int>(slot));
  }
  return matrix;
}

// The host finds the two labels by these names.
void declare_types(HostModel* model, Loaded& own) {
  const Tables& tables = own.next.tables();
  HostType* const type = lts_type_create();
  const int local_state = lts_type_put_type(type, "local_state", host_direct, nullptr);
  const int action = lts_type_put_type(type, "action", host_enumeration, nullptr);
  const int boolean = lts_type_put_type(type, "bool", host_boolean, nullptr);
  lts_type_set_state_length(type, static_cast<int>(tables.slots.size()));
  for (std::size_t slot = 0; slot < tables.slots.size(); ++slot) {
    lts_type_set_state_name(type, static_cast<int>(slot), tables.slots[slot].name.c_str());
    lts_type_set_state_typeno(type, static_cast<int>(slot), local_state);
  }
  lts_type_set_edge_label_count(type, 1);
  lts_type_set_edge_label_name(type, 0, "action");
  lts_type_set_edge_label_typeno(type, 0, action);
  lts_type_set_state_label_count(type, 1);
  lts_type_set_state_label_name(type, 0, "valid_end_state");
  lts_type_set_state_label_typeno(type, 0, boolean);
  GBsetLTStype(model, type);
  for (const std::string& label : tables.labels) {
    own.labels.push_back(pins_chunk_put(model, action, {static_cast<std::uint32_t>(label.size()), label.c_str()}));
  }
}

// A move reads all that it writes.
void declare_dependencies(HostModel* model, Loaded& own) {
  const Tables& tables = own.next.tables();
  const std::size_t groups = tables.groups.size();
  const std::size_t width = tables.slots.size();
  const auto reads = [&](std::size_t group) { return tables.groups[group].reads; };
  const auto writes = [&](std::size_t group) { return tables.groups[group].writes; };
  GBsetDMInfo(model, make_matrix(own.touches, groups, width, reads));
  GBsetDMInfoRead(model, make_matrix(own.reads, groups, width, reads));
  GBsetDMInfoMustWrite(model, make_matrix(own.writes, groups, width, writes));
  GBsetStateLabelInfo(model, make_matrix(own.end_reads, 1, width, [&](std::size_t) { return tables.valid_end_reads; }));
}

void load(HostModel* model, const char* path) {
  or_abort("read the network", [&] {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("its file cannot be opened on this worker");
    auto* const own = new Loaded{NextState(read_tables(file))};
    GBsetContext(model, own);
    declare_types(model, *own);
    declare_dependencies(model, *own);
    std::vector<int> start(own->next.width());
    GBsetInitialState(model, start.data());
    GBsetNextStateLong(model, moves_of_group);
    GBsetNextStateAll(model, all_moves);
    GBsetStateLabelLong(model, state_label);
    return 0;
  });
}

}  // namespace

// NOLINTBEGIN(modernize-avoid-c-arrays)
extern "C" {
char pins_plugin_name[] = "ssar";
HostLoader pins_loaders[] = {{"ssarnet", load}, {nullptr, nullptr}};
}
// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace ssar::pins
