#include "results/hdf5_file.h"

#include <fmt/core.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <stdexcept>
#include <type_traits>
#include <utility>

#include "files/files.h"
#include "results/hdf5_checks.h"

// H5Pset_file_locking came with 1.10.7 and 1.12.1.
#define THRONG_HDF5_SETS_LOCKING \
  (H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0)))

namespace throng::hdf5 {
namespace {

static_assert(std::is_same_v<Id, hid_t>);

constexpr unsigned creation_order = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

/// Objects that every call would otherwise make anew. A study writes up to a million attributes.
struct Library {
  Library() {
    // After a failed write, HDF5's own clean-up at exit crashes.
    H5dont_atexit();
#if !THRONG_HDF5_SETS_LOCKING
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
#endif
    scalar = checked(H5Screate(H5S_SCALAR));
    text = checked(H5Tcopy(H5T_C_S1));
    checked(H5Tset_size(text, H5T_VARIABLE));
    checked(H5Tset_cset(text, H5T_CSET_UTF8));
    link = checked(H5Pcreate(H5P_LINK_CREATE));
    checked(H5Pset_char_encoding(link, H5T_CSET_UTF8));
    attribute = checked(H5Pcreate(H5P_ATTRIBUTE_CREATE));
    checked(H5Pset_char_encoding(attribute, H5T_CSET_UTF8));
    group = checked(H5Pcreate(H5P_GROUP_CREATE));
    configure_group(group);
    // HDF5 would otherwise clear two buffers of 1 MB for each list of texts, however short.
    text_transfer = checked(H5Pcreate(H5P_DATASET_XFER));
    checked(H5Pset_buffer(text_transfer, 16384, nullptr, nullptr));
  }

  static void configure_group(Id properties) {
    checked(H5Pset_obj_track_times(properties, false));
    checked(H5Pset_link_creation_order(properties, creation_order));
    checked(H5Pset_attr_creation_order(properties, creation_order));
    // Attributes that stay in the object's header take a third of the space and of the time, and
    // H5Ocopy of HDF5 1.10 crashes on any others. 65535 is the most that the format allows.
    checked(H5Pset_attr_phase_change(properties, 65535, 65535));
  }

  Id scalar;
  Id text;
  Id link;
  Id attribute;
  Id group;
  Id text_transfer;
};

const Library& library() {
  static const Library instance;
  return instance;
}

Id transfer_of(Type type) { return type == Type::text ? library().text_transfer : H5P_DEFAULT; }

Id type_id(Type type) {
  switch (type) {
    case Type::uint8:
      return H5T_NATIVE_UINT8;
    case Type::int64:
      return H5T_NATIVE_INT64;
    case Type::uint64:
      return H5T_NATIVE_UINT64;
    case Type::float64:
      return H5T_NATIVE_DOUBLE;
    case Type::text:
      break;
  }
  return library().text;
}

Handle space_of(const Shape& shape) {
  if (shape.empty()) return Handle(H5Screate(H5S_SCALAR));
  const std::vector<hsize_t> extent(shape.begin(), shape.end());
  return Handle(H5Screate_simple(static_cast<int>(extent.size()), extent.data(), nullptr));
}

struct Selection {
  Handle memory;
  Handle file;
};

Selection select_rows(const Dataset& dataset, std::uint64_t first_row, std::uint64_t rows) {
  Shape shape = dataset.shape();
  Handle file(H5Dget_space(dataset.id()));
  if (!shape.empty()) {
    shape[0] = rows;
    const std::vector<hsize_t> count(shape.begin(), shape.end());
    std::vector<hsize_t> start(shape.size(), 0);
    start[0] = first_row;
    checked(H5Sselect_hyperslab(file.id(), H5S_SELECT_SET, start.data(), nullptr, count.data(),
                                nullptr));
  }
  return {space_of(shape), std::move(file)};
}

void get_attribute(Id object, const std::string& name, Type type, void* value) {
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const Handle space(H5Aget_space(attribute.id()));
  if (H5Sget_simple_extent_npoints(space.id()) != 1) {
    throw std::runtime_error("the attribute " + name + " is not a single value");
  }
  if (type == Type::text) check_texts(attribute.id(), 1);
  checked(H5Aread(attribute.id(), type_id(type), value));
}

/// Copies and frees a string that HDF5 allocated.
std::string take_text(char* letters) {
  std::string text = letters != nullptr ? letters : "";
  H5free_memory(letters);
  return text;
}

Handle dataset_properties(const Shape& chunk, bool compress) {
  Handle properties(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_obj_track_times(properties.id(), false));
  checked(H5Pset_attr_creation_order(properties.id(), creation_order));
  if (chunk.empty()) return properties;
  const std::vector<hsize_t> extent(chunk.begin(), chunk.end());
  checked(H5Pset_chunk(properties.id(), static_cast<int>(extent.size()), extent.data()));
  if (compress) {
    checked(H5Pset_shuffle(properties.id()));
    checked(H5Pset_deflate(properties.id(), 1));
  }
  return properties;
}

Handle access_properties() {
  library();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);  // each thread has its own
  Handle properties(H5Pcreate(H5P_FILE_ACCESS));
#if THRONG_HDF5_SETS_LOCKING
  // No file is changed once it has its name, and network storage may have no locks.
  checked(H5Pset_file_locking(properties.id(), false, true));
#endif
  return properties;
}

/// A file is written from front to back, and a cached group takes about ten times its size in
/// memory.
void keep_little_metadata(Id access) {
  H5AC_cache_config_t cache{.version = H5AC__CURR_CACHE_CONFIG_VERSION};
  checked(H5Pget_mdc_config(access, &cache));
  cache.set_initial_size = true;
  cache.initial_size = cache.min_size = cache.max_size = std::size_t{256} << 10;
  checked(H5Pset_mdc_config(access, &cache));
}

}  // namespace

std::unique_lock<std::mutex> take_turn() {
  static std::mutex mutex;
  std::unique_lock turn(mutex);
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return turn;
}

Id checked(Id status) {
  if (status >= 0) return status;
  std::string cause = "HDF5 gave no reason";
  const auto keep_innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, &cause);
  // The system's error survives only inside the driver's long description.
  constexpr std::string_view mark = "errno = ";
  if (const auto at = cause.rfind(mark); at != std::string::npos) {
    errno = static_cast<int>(std::strtol(cause.c_str() + at + mark.size(), nullptr, 10));
    throw_file_error(cause.starts_with("file read") ? "read" : "write", "the HDF5 file");
  }
  throw std::runtime_error(cause);
}

Handle::Handle(Handle&& other) noexcept : id_(other.release()) {}

Handle& Handle::operator=(Handle&& other) noexcept {
  std::swap(id_, other.id_);
  return *this;
}

Handle::~Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

Id Handle::release() { return std::exchange(id_, -1); }

void Attribute::write(const void* value) const { checked(H5Awrite(id(), type_id(type_), value)); }

Attribute Object::create_attribute(const std::string& name, Type type) const {
  return {H5Acreate2(id(), name.c_str(), type_id(type), library().scalar, library().attribute,
                     H5P_DEFAULT),
          type};
}

void Object::set_text(const std::string& name, const std::string& value) const {
  const char* letters = value.c_str();
  create_attribute(name, Type::text).write(static_cast<const void*>(&letters));
}

void Object::set_number(const std::string& name, double value) const {
  create_attribute(name, Type::float64).write(&value);
}

void Object::set_integer(const std::string& name, std::int64_t value) const {
  create_attribute(name, Type::int64).write(&value);
}

void Object::describe(const std::string& units, const std::string& long_name) const {
  set_text("units", units);
  set_text("long_name", long_name);
}

bool Object::has_attribute(const std::string& name) const {
  return checked(H5Aexists(id(), name.c_str())) > 0;
}

std::string Object::text(const std::string& name) const {
  char* letters = nullptr;
  get_attribute(id(), name, Type::text, static_cast<void*>(&letters));
  return take_text(letters);
}

std::int64_t Object::integer(const std::string& name) const {
  std::int64_t value = 0;
  get_attribute(id(), name, Type::int64, &value);
  return value;
}

Shape Dataset::shape() const {
  const Handle space(H5Dget_space(id()));
  std::vector<hsize_t> extent(H5S_MAX_RANK);
  extent.resize(checked(H5Sget_simple_extent_dims(space.id(), extent.data(), nullptr)));
  return {extent.begin(), extent.end()};
}

bool Dataset::holds_integers() const {
  const Handle type(H5Dget_type(id()));
  return H5Tget_class(type.id()) == H5T_INTEGER;
}

void Dataset::require_rows(std::uint64_t rows, std::uint64_t width) const {
  const Shape extent = shape();
  std::uint64_t values = 1;
  for (std::size_t axis = 1; axis < extent.size(); ++axis) values *= extent[axis];
  if (extent.empty() || extent[0] < rows || values != width) {
    throw std::runtime_error("a dataset does not have the shape of its dimensions");
  }
}

void Dataset::write(std::uint64_t first_row, std::uint64_t rows, Type type,
                    const void* values) const {
  if (rows == 0 || values == nullptr) return;
  const Selection rows_in = select_rows(*this, first_row, rows);
  checked(H5Dwrite(id(), type_id(type), rows_in.memory.id(), rows_in.file.id(), transfer_of(type),
                   values));
}

void Dataset::read(std::uint64_t first_row, std::uint64_t rows, Type type, void* values) const {
  if (rows == 0 || values == nullptr) return;
  if (first_row < checked_from_ || first_row + rows > checked_to_) {
    checked_to_ = check_chunks(id(), first_row, rows);
    checked_from_ = first_row;
  }
  const Selection rows_in = select_rows(*this, first_row, rows);
  checked(H5Dread(id(), type_id(type), rows_in.memory.id(), rows_in.file.id(), transfer_of(type),
                  values));
}

void Dataset::write_texts(std::uint64_t first_row, std::span<const std::string> texts) const {
  std::vector<const char*> letters;
  letters.reserve(texts.size());
  for (const std::string& text : texts) letters.push_back(text.c_str());
  write(first_row, letters.size(), Type::text, static_cast<const void*>(letters.data()));
}

std::vector<std::string> Dataset::read_texts() const {
  const Shape extent = shape();
  if (extent.size() > 1) throw std::runtime_error("a list of texts has too many dimensions");
  std::vector<char*> letters(extent.empty() ? 1 : extent[0]);
  check_texts(id(), letters.size());
  read(0, letters.size(), Type::text, static_cast<void*>(letters.data()));
  std::vector<std::string> texts;
  texts.reserve(letters.size());
  for (char* text : letters) texts.push_back(take_text(text));
  return texts;
}

void Dataset::make_dimension(const std::string& name) const {
  checked(H5DSset_scale(id(), name.c_str()));
}

void Dataset::attach_dimension(unsigned axis, const Dataset& coordinate) const {
  checked(H5DSattach_scale(id(), coordinate.id(), axis));
}

bool Group::contains(const std::string& name) const {
  return checked(H5Lexists(id(), name.c_str(), H5P_DEFAULT)) > 0;
}

std::vector<std::string> Group::members() const {
  std::vector<std::string> names;
  const auto collect = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  checked(H5Literate(id(), H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, collect, &names));
  return names;
}

Group Group::create_group(const std::string& name) const {
  return Group(H5Gcreate2(id(), name.c_str(), library().link, library().group, H5P_DEFAULT));
}

Group Group::group(const std::string& name) const {
  return Group(H5Gopen2(id(), name.c_str(), H5P_DEFAULT));
}

Dataset Group::create_dataset(const std::string& name, Type type, const Shape& shape,
                              const Shape& chunk) const {
  const Handle space = space_of(shape);
  const Handle properties = dataset_properties(chunk, type != Type::text);
  return Dataset(H5Dcreate2(id(), name.c_str(), type_id(type), space.id(), library().link,
                            properties.id(), H5P_DEFAULT));
}

Dataset Group::dataset(const std::string& name) const {
  // The cache must hold a whole chunk, or reading row by row inflates it again for each row.
  const Handle access(H5Pcreate(H5P_DATASET_ACCESS));
  checked(H5Pset_chunk_cache(access.id(), 3, std::size_t{16} << 20, 1.0));
  return Dataset(H5Dopen2(id(), name.c_str(), access.id()));
}

Object Group::object(const std::string& name) const {
  return Object(H5Oopen(id(), name.c_str(), H5P_DEFAULT));
}

Dataset Group::create_table(const std::string& name, const std::vector<Field>& fields,
                            std::size_t row_bytes) const {
  const Handle row(H5Tcreate(H5T_COMPOUND, row_bytes));
  for (const Field& field : fields) {
    checked(H5Tinsert(row.id(), field.name.c_str(), field.offset, type_id(field.type)));
  }
  const hsize_t empty = 0;
  const hsize_t unlimited = H5S_UNLIMITED;
  const Handle space(H5Screate_simple(1, &empty, &unlimited));
  const Handle properties = dataset_properties({8192}, true);
  return Dataset(H5Dcreate2(id(), name.c_str(), row.id(), space.id(), library().link,
                            properties.id(), H5P_DEFAULT));
}

void append_rows(const Dataset& table, const void* rows, std::uint64_t count) {
  if (count == 0) return;
  const std::uint64_t first = table.shape().at(0);
  const hsize_t extent = first + count;
  checked(H5Dset_extent(table.id(), &extent));
  const Handle row(H5Dget_type(table.id()));
  const Selection rows_in = select_rows(table, first, count);
  checked(
      H5Dwrite(table.id(), row.id(), rows_in.memory.id(), rows_in.file.id(), H5P_DEFAULT, rows));
}

File File::create(const std::filesystem::path& path) {
  const Handle access = access_properties();
  checked(H5Pset_libver_bounds(access.id(), H5F_LIBVER_V18, H5F_LIBVER_V18));
  // A handle left open would put off the real close, and hide its failure.
  checked(H5Pset_fclose_degree(access.id(), H5F_CLOSE_SEMI));
  keep_little_metadata(access.id());
  const Handle creation(H5Pcreate(H5P_FILE_CREATE));
  Library::configure_group(creation.id());
  return File(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation.id(), access.id()));
}

File File::open(const std::filesystem::path& path) {
  const Handle access = access_properties();
  const Id id = H5Fopen(path.c_str(), H5F_ACC_RDONLY, access.id());
  if (id >= 0) return File(id);
  // If another user of HDF5 in this process has the file open, as h5py may, we must lock as it
  // does.
  const bool shared = H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE) > 0;
  return File(H5Fopen(path.c_str(), H5F_ACC_RDONLY, shared ? H5P_DEFAULT : access.id()));
}

File File::amend(const std::filesystem::path& path) {
  const Handle access = access_properties();
  return File(H5Fopen(path.c_str(), H5F_ACC_RDWR, access.id()));
}

void File::close() { checked(H5Fclose(release())); }

std::string version() {
  return fmt::format("{}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

}  // namespace throng::hdf5
