#include "mpi/mpi_communicator.h"

#include "mpi/launcher.h"

#ifdef THRONG_WITH_MPI

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <list>
#include <numeric>
#include <stdexcept>
#include <thread>

namespace throng {
namespace {

/// MPI's own waits spin, which would take a core from the runs, or from rank 0 while it merges.
void sleep_until_done(MPI_Request& request) {
  using std::chrono::microseconds;
  int done = 0;
  for (microseconds pause{20};; pause = std::min(pause + pause / 8, microseconds{10'000})) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return;
    std::this_thread::sleep_for(pause);
  }
}

/// MPI's default error handler ends the job, so no call here can return a failure.
class MpiCommunicator final : public Communicator {
 public:
  MpiCommunicator() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) throw std::runtime_error("this MPI allows no threads");
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  // A rank that ends without MPI_Finalize makes the launcher end the others.
  ~MpiCommunicator() override {
    if (abandoned_) return;
    for (Outgoing& message : outgoing_) sleep_until_done(message.request);
    MPI_Finalize();
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  std::string broadcast(std::string bytes) override {
    if (abandoned_) return {};
    for (Outgoing& message : outgoing_) sleep_until_done(message.request);
    std::uint64_t length = bytes.size();
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibcast(&length, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD, &request);
    sleep_until_done(request);
    bytes.resize(length);
    constexpr std::uint64_t longest = 1 << 30;  // a count is an int
    for (std::uint64_t done = 0; done < length; done += longest) {
      MPI_Bcast(bytes.data() + done, static_cast<int>(std::min(longest, length - done)), MPI_BYTE,
                0, MPI_COMM_WORLD);
    }
    return bytes;
  }

  std::vector<std::string> gather(std::string bytes) override {
    const int length = static_cast<int>(bytes.size());
    std::vector<int> lengths(rank_ == 0 ? size_ : 0);
    MPI_Gather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, 0, MPI_COMM_WORLD);
    std::vector<int> starts(lengths.size());
    std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
    std::string all(std::reduce(lengths.begin(), lengths.end()), '\0');
    MPI_Gatherv(bytes.data(), length, MPI_BYTE, all.data(), lengths.data(), starts.data(), MPI_BYTE,
                0, MPI_COMM_WORLD);
    std::vector<std::string> parts(lengths.size());
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = all.substr(starts[i], lengths[i]);
    return parts;
  }

  void send(int receiver, std::string bytes) override {
    Outgoing& message = outgoing_.emplace_back(Outgoing{std::move(bytes)});
    MPI_Isend(message.bytes.data(), static_cast<int>(message.bytes.size()), MPI_BYTE, receiver, tag,
              MPI_COMM_WORLD, &message.request);
  }

  std::optional<Message> receive() override {
    for (int sent = 1; sent != 0 && !outgoing_.empty();) {
      MPI_Test(&outgoing_.front().request, &sent, MPI_STATUS_IGNORE);
      if (sent != 0) outgoing_.pop_front();
    }
    int found = 0;
    MPI_Status status;
    // A probe that finds nothing is also what lets MPI take in what has arrived, so ask twice.
    for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
      MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &found, &status);
    }
    if (found == 0) return {};
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    Message message{status.MPI_SOURCE, std::string(length, '\0')};
    MPI_Recv(message.bytes.data(), length, MPI_BYTE, message.sender, tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return message;
  }

  void abandon() override { abandoned_ = true; }

 private:
  /// Its bytes stay where they are until MPI has sent them.
  struct Outgoing {
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  static constexpr int tag = 1;

  int rank_ = 0;
  int size_ = 1;
  bool abandoned_ = false;
  std::list<Outgoing> outgoing_;
};

}  // namespace

std::unique_ptr<Communicator> start_mpi() { return std::make_unique<MpiCommunicator>(); }

std::string mpi_description() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(text.data(), &length);  // allowed before MPI_Init
  return text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)));
}

}  // namespace throng

#else

namespace throng {

std::unique_ptr<Communicator> start_mpi() { return nullptr; }

std::string mpi_description() { return "no MPI"; }

}  // namespace throng

#endif
