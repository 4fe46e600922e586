#include "carry/transaction/certificate.h"

#include "engine/certify.h"

namespace ssar::transaction {

Certificate certify_transactions(const Goal& goal, const Subject& /*subject*/, Verdict verdict, Budget& budget) {
  return certify_again(goal, goal.process, verdict, budget);
}

}  // namespace ssar::transaction
