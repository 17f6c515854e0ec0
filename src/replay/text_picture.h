#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/frame.h"

namespace throng {

/// What lies beneath the people of a frame.
struct Backdrop {
  /// Keeps the cells on which a rule has removed someone. It must see every frame of a run.
  void note_removals(const Frame& frame);
  /// Reads the field, if one is named.
  void read(const RunView& run);

  std::string field;
  std::vector<float> values;  ///< for each cell, or NaN
  float low = 0;              ///< of the values, which span the shades
  float high = 0;
  Cells removals;
};

/// Draws frames with characters, north up. A plan that is too large shrinks, and a character then
/// shows the most notable thing in its block of cells.
class TextPicture {
 public:
  enum class Style {
    letters,  ///< ASCII, a cell to a character
    colours,  ///< half blocks in 256 colours, so that cells are square; small plans grow
  };

  /// The picture fits in `columns` by `rows` characters. `scenario` must outlive it.
  TextPicture(const Scenario& scenario, Style style, int columns, int rows);

  /// One string for each line.
  [[nodiscard]] std::vector<std::string> draw(const Frame& frame,
                                              const Backdrop& backdrop = {}) const;
  /// What the characters or colours mean; only those that this scenario can show.
  [[nodiscard]] std::string legend() const;
  /// The field's shades, between its lowest and its highest value. Empty without a field.
  [[nodiscard]] std::string scale(const Backdrop& backdrop) const;

 private:
  /// Indices into the table of marks, in which the more notable comes later.
  using Pixels = std::vector<std::uint8_t>;

  [[nodiscard]] std::string swatch(std::uint8_t what) const;
  void mark(Pixels& pixels, CellIndex cell, std::uint8_t what) const;
  [[nodiscard]] std::vector<std::string> as_letters(const Pixels& pixels) const;
  [[nodiscard]] std::vector<std::string> as_colours(const Pixels& pixels) const;

  const Scenario* scenario_;
  Style style_;
  int shrink_ = 1;  ///< cells to a pixel's side
  int zoom_ = 1;    ///< screen dots to a pixel's side
  int width_ = 0;   ///< in pixels
  int height_ = 0;
  Pixels background_;
};

}  // namespace throng
