#include "results/added_columns.h"

#include <hdf5.h>

#include "results/axes.h"
#include "results/hdf5_file.h"

namespace throng {
namespace {

hdf5::Dataset unlabelled_column(const hdf5::File& file, const AddedColumn& column) {
  if (file.contains(column.spec.name)) {
    hdf5::Dataset dataset = file.dataset(column.spec.name);
    dataset.write(0, column.values.size(), hdf5::Type::float64, column.values.data());
    for (const char* label : {"units", "long_name"}) hdf5::checked(H5Adelete(dataset.id(), label));
    return dataset;
  }
  hdf5::Dataset dataset = file.create_list(column.spec.name, column.values);
  dataset.set_text("kind", axis_kinds[static_cast<std::size_t>(Axis::none)]);
  dataset.set_integer("added", 1);
  dataset.attach_dimension(0, file.dataset("run"));
  return dataset;
}

}  // namespace

void write_added_column(const std::filesystem::path& draft, const AddedColumn& column) {
  hdf5::File file = hdf5::File::amend(draft);
  unlabelled_column(file, column).describe(column.spec.units, column.spec.long_name);
  file.close();
}

}  // namespace throng
