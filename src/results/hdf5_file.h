#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

// A thin layer over HDF5's C interface: handles close themselves, and failures are exceptions.
// What it writes opens in h5py and in both of xarray's engines. For one thread at a time.
namespace throng::hdf5 {

using Id = std::int64_t;
using Shape = std::vector<std::uint64_t>;

/// `text` is UTF-8 of variable length.
enum class Type { uint8, int64, uint64, float64, text };

template <class Value>
inline constexpr Type type_of = std::is_same_v<Value, std::string>     ? Type::text
                                : std::is_same_v<Value, double>        ? Type::float64
                                : std::is_same_v<Value, std::uint64_t> ? Type::uint64
                                : std::is_same_v<Value, std::int64_t>  ? Type::int64
                                                                       : Type::uint8;

/// Throws, with HDF5's own account of the cause, if `status` is negative. Otherwise returns it.
Id checked(Id status);

/// Threads that use HDF5 at the same time hold this while they do.
std::unique_lock<std::mutex> take_turn();

class Handle {
 public:
  Handle() = default;
  /// Takes what an HDF5 call returned, and throws if that call failed.
  explicit Handle(Id id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept;
  Handle& operator=(Handle&& other) noexcept;
  ~Handle();

  [[nodiscard]] Id id() const { return id_; }

 protected:
  Id release();

 private:
  Id id_ = -1;
};

class Attribute : public Handle {
 public:
  Attribute(Id id, Type type) : Handle(id), type_(type) {}

  /// `value` points to one of its type; for text, to a C string.
  void write(const void* value) const;

 private:
  Type type_;
};

/// What can have attributes. All of them are scalars.
class Object : public Handle {
 public:
  using Handle::Handle;

  [[nodiscard]] Attribute create_attribute(const std::string& name, Type type) const;
  void set_text(const std::string& name, const std::string& value) const;
  void set_number(const std::string& name, double value) const;
  void set_integer(const std::string& name, std::int64_t value) const;
  /// Sets `units` and `long_name`.
  void describe(const std::string& units, const std::string& long_name) const;

  [[nodiscard]] bool has_attribute(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name) const;
  [[nodiscard]] std::int64_t integer(const std::string& name) const;
};

/// Rows are indices of the first dimension. HDF5 converts between the stored type and ours.
class Dataset : public Object {
 public:
  using Object::Object;

  [[nodiscard]] Shape shape() const;
  [[nodiscard]] bool holds_integers() const;

  /// `values` points to whole rows of `type`; for text, to an array of C strings.
  void write(std::uint64_t first_row, std::uint64_t rows, Type type, const void* values) const;
  void read(std::uint64_t first_row, std::uint64_t rows, Type type, void* values) const;
  void write_texts(std::uint64_t first_row, std::span<const std::string> texts) const;
  [[nodiscard]] std::vector<std::string> read_texts() const;

  /// Throws unless there are such rows, and each has `width` values. Texts are read whole.
  template <class Value>
  [[nodiscard]] std::vector<Value> read_rows(std::uint64_t first_row, std::uint64_t rows,
                                             std::uint64_t width) const {
    require_rows(first_row + rows, width);
    if constexpr (type_of<Value> == Type::text) {
      return read_texts();
    } else {
      std::vector<Value> values(rows * width);
      read(first_row, rows, type_of<Value>, values.data());
      return values;
    }
  }

  /// Makes this the coordinate of a dimension.
  void make_dimension(const std::string& name) const;
  void attach_dimension(unsigned axis, const Dataset& coordinate) const;

 private:
  void require_rows(std::uint64_t rows, std::uint64_t width) const;

  /// The rows whose chunks were last found sound.
  mutable std::uint64_t checked_from_ = 0;
  mutable std::uint64_t checked_to_ = 0;
};

/// A member of the rows of a table.
struct Field {
  std::string name;
  Type type = Type::float64;
  std::size_t offset = 0;
};

class Group : public Object {
 public:
  using Object::Object;

  [[nodiscard]] bool contains(const std::string& name) const;
  /// In the order of their creation.
  [[nodiscard]] std::vector<std::string> members() const;

  [[nodiscard]] Group create_group(const std::string& name) const;
  [[nodiscard]] Group group(const std::string& name) const;

  /// An empty `shape` makes a scalar. With `chunk`, numbers are shuffled and deflated.
  [[nodiscard]] Dataset create_dataset(const std::string& name, Type type, const Shape& shape,
                                       const Shape& chunk = {}) const;
  [[nodiscard]] Dataset dataset(const std::string& name) const;
  /// A group or a dataset.
  [[nodiscard]] Object object(const std::string& name) const;

  template <class Value>
  [[nodiscard]] Dataset create_list(const std::string& name,
                                    const std::vector<Value>& values) const {
    Dataset list = create_dataset(name, type_of<Value>, {values.size()});
    if constexpr (type_of<Value> == Type::text) {
      list.write_texts(0, values);
    } else {
      list.write(0, values.size(), type_of<Value>, values.data());
    }
    return list;
  }

  /// A compressed, one-dimensional dataset of structs of `row_bytes`, which starts empty.
  [[nodiscard]] Dataset create_table(const std::string& name, const std::vector<Field>& fields,
                                     std::size_t row_bytes) const;
};

/// Adds `count` structs to the end of a table.
void append_rows(const Dataset& table, const void* rows, std::uint64_t count);

class File : public Group {
 public:
  /// Replaces what is there. To replace it safely, create a `PendingFile::path` (files/files.h).
  static File create(const std::filesystem::path& path);
  /// For reading.
  static File open(const std::filesystem::path& path);
  /// For adding to a draft.
  static File amend(const std::filesystem::path& path);

  /// A full disk may show only here, so every writer must call it, once its other handles are gone.
  void close();

 private:
  using Group::Group;
};

/// Of the library that this program was built with.
std::string version();

}  // namespace throng::hdf5
