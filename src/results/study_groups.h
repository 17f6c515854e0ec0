#pragma once

#include <string>
#include <vector>

#include "journal/launch.h"
#include "points/experiment.h"
#include "results/hdf5_file.h"

// The groups /inputs and /provenance of a result file.
namespace throng {

/// A setting's value as its column holds it. Not for text.
double as_number(const Scalar& value);

void write_inputs(const hdf5::Group& root, const Experiment& experiment,
                  const CancellationCheck& check_cancelled);
StudyInputs read_inputs(const hdf5::Group& root);

/// The compiler and the HDF5 library.
std::string build_description();

struct MergeSeconds {
  double merge = 0;   ///< writing the file
  double serial = 0;  ///< listing the journals, and the part of the writing that one thread did
};

void write_provenance(const hdf5::Group& root, const std::string& study_text,
                      const std::vector<Launch>& launches, MergeSeconds seconds);
std::vector<Launch> read_launches(const hdf5::Group& root);

}  // namespace throng
