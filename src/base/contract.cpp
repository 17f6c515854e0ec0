#include "base/contract.h"

#include <cstdio>
#include <cstdlib>

namespace throng {

void break_contract(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: broken contract: %s\n", file, line, condition);
  std::abort();
}

}  // namespace throng
