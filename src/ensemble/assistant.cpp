#include "ensemble/crew.h"
#include "ensemble/placement.h"
#include "ensemble/run_study.h"
#include "files/bytes.h"

namespace throng {
namespace {

void serve(const Briefing& briefing, Communicator& communicator,
           const std::function<bool()>& stop_requested) {
  communicator.gather(encode(own_seat()));
  const auto lineup = decode<Lineup>(communicator.broadcast({}));
  Crew crew(briefing, lineup, communicator.rank(), {});
  for (;;) {
    while (const auto message = communicator.receive()) crew.obey(decode<Order>(message->bytes));
    if (const auto report = crew.report(stop_requested && stop_requested())) {
      communicator.send(0, encode(*report));
      if (report->last) return;
    }
    crew.wait(crew.awaits_slice() ? 1e-3 : 10e-3);
  }
}

}  // namespace

void assist(Communicator& communicator, const std::function<bool()>& stop_requested) {
  for (std::string bytes; !(bytes = communicator.broadcast({})).empty();) {
    serve(decode<Briefing>(bytes), communicator, stop_requested);
  }
}

void dismiss_assistants(Communicator& communicator) { communicator.broadcast({}); }

}  // namespace throng
