#pragma once

#include <set>
#include <string>
#include <vector>

#include "pins/plugin/ltsmin.h"

// What a plug-in tells its host.
namespace ssar::pins {

struct HostType {
  std::vector<HostFormat> sorts;
  std::vector<std::string> slots;
  std::string edge_label;
  std::string state_label;
  int sorts_given = 0;
};

// It lies in the plug-in's memory.
struct HostMatrix {
  std::vector<std::set<int>>* rows;
  int columns;
};

struct HostModel {
  HostType* type = nullptr;
  void* context = nullptr;
  std::vector<int> start;
  std::vector<std::string> labels;
  HostMatrix* touches = nullptr;
  HostMatrix* reads = nullptr;
  HostMatrix* writes = nullptr;
  HostMatrix* label_reads = nullptr;
  int (*next_of_group)(HostModel*, int, int*, TakeMove, void*) = nullptr;
  int (*next)(HostModel*, int*, TakeMove, void*) = nullptr;
  int (*label)(HostModel*, int, int*) = nullptr;
};

// Ends the program as LTSmin does at an error.
void require(bool condition, const char* complaint);

void load_model(HostModel& model, const std::string& plugin, const std::string& path);

}  // namespace ssar::pins
