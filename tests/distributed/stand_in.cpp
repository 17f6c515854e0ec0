// Preloaded, it makes a local disk behave as a cluster's storage is documented to. Each variable
// turns on one behaviour:
//   STAND_IN_LOCKS    "gpfs": flock excludes nobody. "dvs": flock fails with ENOTSUPP.
//                     "local": no lock excludes anybody (Lustre's localflock, NFS's nolock).
//                     "none": every lock fails with ENOLCK.
//   STAND_IN_NODE     the process is on another machine of this name, and the disk is not local
//   STAND_IN_NFS      a removed file that is open lingers as .nfsN, and rename's answer is lost
//   STAND_IN_QUOTA    writing a file whose name contains this fails, but only when it is closed
//   STAND_IN_COUNTS   a file to which it reports what the process read in journal folders
//   STAND_IN_MPI      what the MPI library calls itself
#undef _FORTIFY_SOURCE  // which would define open and pread itself
#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>

#define NEXT(function) reinterpret_cast<decltype(&(function))>(dlsym(RTLD_NEXT, #function))

namespace {

std::string_view setting(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

int fail_with(int cause) {
  errno = cause;
  return -1;
}

std::string path_of(int descriptor) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  return readlink(link.c_str(), path.data(), path.size() - 1) > 0 ? path.data() : "";
}

bool contains(std::string_view text, std::string_view part) {
  return !part.empty() && text.find(part) != std::string_view::npos;
}

bool is_open_here(const char* path) {
  struct stat named {};
  struct stat opened {};
  if (stat(path, &named) != 0) return false;
  for (int descriptor = 3; descriptor < 256; ++descriptor) {
    if (fstat(descriptor, &opened) != 0) continue;
    if (opened.st_ino == named.st_ino && opened.st_dev == named.st_dev) return true;
  }
  return false;
}

std::atomic<long> files_opened{0};
std::atomic<long> names_listed{0};
std::atomic<long> run_bytes_read{0};

__attribute__((destructor)) void report_counts() {
  if (std::FILE* file = std::fopen(setting("STAND_IN_COUNTS").data(), "w")) {
    std::fprintf(file, "%ld %ld %ld\n", files_opened.load(), names_listed.load(),
                 run_bytes_read.load());
    std::fclose(file);
  }
}

}  // namespace

extern "C" {

int flock(int descriptor, int operation) noexcept {
  const std::string_view locks = setting("STAND_IN_LOCKS");
  if (locks == "gpfs" || locks == "local") return 0;
  if (locks == "dvs" || locks == "none") return fail_with(locks == "dvs" ? 524 : ENOLCK);
  return reinterpret_cast<int (*)(int, int)>(dlsym(RTLD_NEXT, "flock"))(descriptor, operation);
}

int fcntl(int descriptor, int command, ...) {
  va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const bool asks = command == F_GETLK || command == F_OFD_GETLK;
  if (asks || command == F_SETLK || command == F_OFD_SETLK) {
    if (setting("STAND_IN_LOCKS") == "none") return fail_with(ENOLCK);
    if (setting("STAND_IN_LOCKS") == "local") {
      if (asks) static_cast<struct flock*>(argument)->l_type = F_UNLCK;
      return 0;
    }
  }
  return NEXT(fcntl)(descriptor, command, argument);
}

int open(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const mode_t mode = (flags & O_CREAT) != 0 ? va_arg(rest, mode_t) : 0;
  va_end(rest);
  if (contains(path, "/boot_id") && !setting("STAND_IN_NODE").empty()) return fail_with(ENOENT);
  if (contains(path, ".journal")) ++files_opened;
  return NEXT(open)(path, flags, mode);
}

int gethostname(char* name, size_t size) noexcept {
  if (setting("STAND_IN_NODE").empty()) return NEXT(gethostname)(name, size);
  std::snprintf(name, size, "%s", setting("STAND_IN_NODE").data());
  return 0;
}

int fstatfs(int descriptor, struct statfs* system) noexcept {
  const int result = NEXT(fstatfs)(descriptor, system);
  if (!setting("STAND_IN_NODE").empty()) system->f_type = 0x0BD00BD0;  // Lustre
  return result;
}

int unlink(const char* path) noexcept {
  if (setting("STAND_IN_NFS").empty() || !is_open_here(path)) return NEXT(unlink)(path);
  const std::string name = path;
  const std::string hidden =
      name.substr(0, name.rfind('/') + 1) + ".nfs" + std::to_string(getpid());
  return NEXT(rename)(path, hidden.c_str());
}

int rename(const char* from, const char* to) noexcept {
  const int result = NEXT(rename)(from, to);
  return result == 0 && !setting("STAND_IN_NFS").empty() ? fail_with(ENOENT) : result;
}

int close(int descriptor) {
  const bool lost = contains(path_of(descriptor), setting("STAND_IN_QUOTA")) &&
                    (fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY &&
                    ftruncate(descriptor, 16) == 0;
  const int result = NEXT(close)(descriptor);
  return lost ? fail_with(EDQUOT) : result;
}

dirent* readdir(DIR* folder) {
  if (contains(path_of(dirfd(folder)), ".journal")) ++names_listed;
  return NEXT(readdir)(folder);
}

ssize_t pread(int descriptor, void* bytes, size_t size, off_t offset) {
  const bool of_runs = contains(path_of(descriptor), "/runs-");
  const ssize_t result = NEXT(pread)(descriptor, bytes, size, offset);
  if (of_runs) run_bytes_read += result;
  return result;
}

int MPI_Get_library_version(char* text, int* length) {
  if (setting("STAND_IN_MPI").empty()) return NEXT(MPI_Get_library_version)(text, length);
  *length = std::snprintf(text, 128, "%s", setting("STAND_IN_MPI").data());
  return 0;
}

}  // extern "C"
