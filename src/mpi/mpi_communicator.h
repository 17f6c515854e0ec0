#pragma once

#include <memory>

#include "ensemble/communicator.h"

namespace throng {

/// Starts MPI, which ends with the communicator. Null in a build without MPI.
std::unique_ptr<Communicator> start_mpi();

}  // namespace throng
