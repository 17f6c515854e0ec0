#include "journal/journal.h"

#include <fcntl.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace throng {
namespace {

// Most values are small counts, so a value starts with a varint: twice a count, or an odd code.
constexpr std::uint64_t code_double = 1;  // eight bytes follow
constexpr std::uint64_t code_nan = 3;     // one code, since CPUs disagree on a NaN's sign

constexpr std::size_t checked_from = offsetof(BatchHeader, gaps);
constexpr auto sync_interval = std::chrono::seconds(5);

char* put_value(char* to, double value) {
  if (!std::signbit(value) && value < 0x1p53) {
    const auto count = static_cast<std::int64_t>(value);
    if (static_cast<double>(count) == value) return put_varint(to, 2 * count);
  }
  if (std::isnan(value)) return put_varint(to, code_nan);
  to = put_varint(to, code_double);
  std::memcpy(to, &value, sizeof value);
  return to + sizeof value;
}

double get_value(Decoder& from) {
  const std::uint64_t code = from.varint();
  if (code % 2 == 0) return static_cast<double>(static_cast<std::int64_t>(code >> 1));
  if (code == code_nan) return std::numeric_limits<double>::quiet_NaN();
  double value = 0;
  std::memcpy(&value, from.raw(sizeof value).data(), sizeof value);
  return value;
}

std::span<char> bytes_of(BatchHeader& header) {
  return {reinterpret_cast<char*>(&header), sizeof header};
}

std::uint32_t batch_checksum(BatchHeader header, std::string_view payload) {
  const std::span<char> covered = bytes_of(header).subspan(checked_from);
  return checksum(payload, checksum({covered.data(), covered.size()}));
}

enum class HeaderState { fits, cut_short, foreign };

HeaderState read_header(const OpenFile& journal, std::uint64_t offset, std::uint64_t limit,
                        BatchHeader& header) {
  if (limit - offset < sizeof header || journal.read_at(offset, bytes_of(header)) < sizeof header) {
    return HeaderState::cut_short;
  }
  if (std::string_view(header.start, sizeof header.start) != BatchHeader::mark) {
    return HeaderState::foreign;
  }
  const std::uint64_t room = limit - offset - sizeof header;
  const bool fits = header.record_bytes <= room && header.map_bytes <= room - header.record_bytes;
  return fits ? HeaderState::fits : HeaderState::cut_short;
}

/// The offset of the first mark from `offset` on, or else `limit`.
std::uint64_t find_mark(const OpenFile& journal, std::uint64_t offset, std::uint64_t limit) {
  std::string window(std::size_t{1} << 16, '\0');
  for (; offset < limit; offset += window.size() - BatchHeader::mark.size()) {
    const std::string_view seen(window.data(), journal.read_at(offset, window));
    const std::size_t at = seen.find(BatchHeader::mark);
    if (at != std::string_view::npos) return std::min(offset + at, limit);
  }
  return limit;
}

}  // namespace

BatchBuilder::BatchBuilder(const StoredStudy& study) : study_(&study) {}

char* BatchBuilder::make_room(std::size_t values) {
  const std::size_t needed = used_ + values * longest_varint;
  if (buffer_.size() < needed) buffer_.resize(needed + (std::size_t{1} << 16));
  return buffer_.data() + used_;
}

void BatchBuilder::add(std::uint64_t run, const RunRecord& record) {
  const std::vector<OutputSpec>& outputs = study_->schema.outputs;
  if (record.ends.size() != outputs.size()) {
    throw std::logic_error("a run recorded other outputs than its study declares");
  }
  char* to = make_room(record.values.size() + outputs.size());
  for (std::size_t index = 0; index < outputs.size(); ++index) {
    const OutputSpec& output = outputs[index];
    const std::span<const double> values = record.output(index);
    const auto length = static_cast<std::uint32_t>(values.size());
    if (output.axis != Axis::none) {
      to = put_varint(to, length);
    } else if (length != 1 || (output.whole && !std::isfinite(values[0]))) {
      throw std::logic_error(output.name + " is not what its declaration says");
    }
    for (const double value : values) to = put_value(to, value);

    if (output.axis == Axis::time) {
      header_.samples = std::max(header_.samples, length);
    } else if (output.axis == Axis::person) {
      header_.people = std::max(header_.people, length);
    } else if (output.whole) {
      for (const double value : values) header_.gaps |= std::isfinite(value) ? 0U : 1U;
    }
  }
  used_ = static_cast<std::size_t>(to - buffer_.data());
  if (header_.runs.count++ == 0) header_.runs.first = run;
}

std::string_view BatchBuilder::seal(std::span<const MapSum> maps) {
  header_.record_bytes = used_ - sizeof header_;
  for (const MapSum& map : maps) {
    char* to = put_varint(put_varint(make_room(2), map.weight), map.sums.size());
    for (const std::uint64_t sum : map.sums) {
      used_ = static_cast<std::size_t>(to - buffer_.data());
      to = put_varint(make_room(1), sum);
    }
    used_ = static_cast<std::size_t>(to - buffer_.data());
  }
  header_.map_bytes = used_ - sizeof header_ - header_.record_bytes;
  header_.fingerprint = study_->fingerprint;
  BatchHeader::mark.copy(header_.start, sizeof header_.start);

  make_room(0);
  const std::string_view batch(buffer_.data(), used_);
  header_.checksum = batch_checksum(header_, batch.substr(sizeof header_));
  std::memcpy(buffer_.data(), &header_, sizeof header_);
  header_ = {};
  used_ = sizeof header_;
  return batch;
}

JournalWriter::JournalWriter(const std::filesystem::path& path)
    : file_(path, O_WRONLY | O_CREAT | O_EXCL) {}

void JournalWriter::append(std::string_view batch) {
  const std::lock_guard lock(appending_);
  file_.write(batch);
  auto nothing_due = Clock::time_point::max();
  due_.compare_exchange_strong(nothing_due, Clock::now() + sync_interval);
}

void JournalWriter::sync() {
  if (due_.exchange(Clock::time_point::max()) == Clock::time_point::max()) return;
  file_.sync();
  if (!named_.exchange(true)) sync_folder_of(file_.path());
}

void JournalWriter::sync_if_due() {
  if (Clock::now() >= due_.load(std::memory_order_relaxed)) sync();
}

void JournalWriter::close() {
  sync();
  file_.close();
}

bool BatchReader::load(const OpenFile& journal, std::uint64_t offset, std::uint64_t limit) {
  if (read_header(journal, offset, limit, header_) != HeaderState::fits) return false;
  payload_.resize(header_.record_bytes + header_.map_bytes);
  if (journal.read_at(offset + sizeof header_, payload_) != payload_.size()) return false;
  records_ = Decoder({payload_.data(), header_.record_bytes});
  position_ = header_.runs.first;
  return batch_checksum(header_, payload_) == header_.checksum;
}

void BatchReader::next(const Schema& schema, RunRecord& record) {
  record.values.clear();
  record.ends.clear();
  for (const OutputSpec& output : schema.outputs) {
    const std::size_t length = output.axis == Axis::none ? 1 : records_.count();
    for (std::size_t i = 0; i < length; ++i) record.values.push_back(get_value(records_));
    record.ends.push_back(static_cast<std::uint32_t>(record.values.size()));
  }
  ++position_;
}

void BatchReader::add_maps(std::vector<MapSum>& maps) const {
  Decoder from(std::string_view(payload_).substr(header_.record_bytes));
  for (MapSum& map : maps) {
    map.weight += from.varint();
    const std::size_t cells = from.count();
    if (map.sums.empty()) map.sums.resize(cells);
    if (map.sums.size() != cells) throw std::runtime_error("a journal's map has another size");
    for (std::uint64_t& sum : map.sums) sum += from.varint();
  }
}

JournalDamage scan_journal(const OpenFile& journal,
                           const std::function<void(const BatchHeader&, std::uint64_t)>& visit,
                           const std::function<bool(const BatchHeader&)>& wanted) {
  JournalDamage damage;
  BatchReader batch;
  const std::uint64_t limit = journal.size();
  for (std::uint64_t offset = 0; offset < limit;) {
    BatchHeader header;
    if (wanted && read_header(journal, offset, limit, header) == HeaderState::fits &&
        !wanted(header)) {
      offset += header.bytes();
      continue;
    }
    if (batch.load(journal, offset, limit)) {
      visit(batch.header(), offset);
      offset += batch.header().bytes();
      continue;
    }
    const std::uint64_t next = find_mark(journal, offset + 1, limit);
    const bool torn =
        next == limit && read_header(journal, offset, limit, header) == HeaderState::cut_short;
    (torn ? damage.torn_bytes : damage.skipped_bytes) += next - offset;
    offset = next;
  }
  return damage;
}

}  // namespace throng
