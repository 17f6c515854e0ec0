// Preloaded, it makes flock fail as it does on network storage without a lock service.
#include <cerrno>

extern "C" int flock(int /*descriptor*/, int /*operation*/) {
  errno = ENOLCK;
  return -1;
}
