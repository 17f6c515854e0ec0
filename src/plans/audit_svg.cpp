// Drawn in cells from the grid's north-west corner: a viewer's floats are too coarse for
// coordinates that lie far from the origin.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "plans/audit.h"
#include "plans/building_plan.h"
#include "plans/drawing.h"
#include "plans/raster.h"
#include "space/routes.h"
#include "space/true_floor.h"

namespace throng {
namespace plans {
namespace {

// From the palette of Okabe and Ito, which colour-blind readers can tell apart.
constexpr const char* wall_colour = "#c9c9c9";
constexpr const char* exit_colour = "#009e73";
constexpr const char* sealed_colour = "#f0e442";
constexpr const char* area_colour = "#bfe3f7";
constexpr const char* thin_wall_colour = "#0072b2";
constexpr const char* closed_colour = "#d55e00";
constexpr const char* distorted_colour = "#e69f00";
constexpr const char* opening_colour = "#7b3294";
constexpr const char* diagonal_colour = "#cc79a7";

constexpr double page_width = 1100;
constexpr double margin_left = 90;
constexpr double margin_top = 50;
constexpr double plot_width = 960;
constexpr double plot_height = 760;

std::string xml_escaped(const std::string& text) {
  std::string safe;
  for (const char letter : text) {
    if (letter == '<' || letter == '>' || letter == '&') {
      safe += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      safe += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return safe;
}

class Picture {
 public:
  Picture(const Plan& plan, const Audit& audit)
      : plan_(plan),
        grid_(*plan.grid),
        audit_(audit),
        zoom_(std::min(plot_width / grid_.width, plot_height / grid_.height)),
        bottom_(margin_top + zoom_ * grid_.height) {}

  [[nodiscard]] double page_height() const {
    return std::nearbyint(bottom_ + (audit_.openings.empty() ? 115 : 141));
  }

  std::string draw(const std::string& subject) && {
    svg_ = fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {:.0f}" font-family="sans-serif" font-size="13">)"
        "\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        page_width, page_height());
    label({margin_left, 28},
          fmt::format("The grid over {}: {} x {} cells of {} m", subject, grid_.width, grid_.height,
                      grid_.cell_size),
          "start", 17);
    svg_ += fmt::format("<g transform=\"translate({} {}) scale({})\" fill-rule=\"evenodd\">\n",
                        margin_left, margin_top, zoom_);
    draw_cells();
    draw_lines();
    svg_ += "</g>\n";
    draw_openings();
    draw_findings();
    draw_axes();
    draw_legend();
    return svg_ + "</svg>\n";
  }

 private:
  [[nodiscard]] Point in_cells(Point metres) const {
    return {(metres.x - grid_.origin_x) / grid_.cell_size,
            grid_.height - (metres.y - grid_.origin_y) / grid_.cell_size};
  }
  [[nodiscard]] Point on_page(Point metres) const {
    return in_cells(metres) * zoom_ + Point{margin_left, margin_top};
  }

  [[nodiscard]] std::string path_of(const Shape& shape) const {
    std::string path;
    for (const Polygon& polygon : shape) {
      for (const Ring& ring : polygon) {
        for (const Point& corner : ring) {
          path += fmt::format("{}{:.7g} {:.7g}", &corner == ring.data() ? 'M' : 'L',
                              in_cells(corner).x, in_cells(corner).y);
        }
        path += "Z\n";
      }
    }
    return path;
  }

  void fill(const std::string& path, const char* colour) {
    if (!path.empty()) svg_ += fmt::format("<path fill=\"{}\" d=\"{}\"/>\n", colour, path);
  }

  /// Lines thin out on a large plan, so that they still mean something when it is enlarged.
  void stroke(const std::string& path, const char* colour, double pixels) {
    if (path.empty()) return;
    svg_ += fmt::format("<path fill=\"none\" stroke=\"{}\" stroke-width=\"{:.4g}\" d=\"{}\"/>\n",
                        colour, pixels / std::max(zoom_, 6.0), path);
  }

  void fill(const Cells& cells, const char* colour) {
    std::string path;
    for (std::size_t first = 0, end = 1; first < cells.size(); first = end++) {
      while (end < cells.size() && cells[end] == cells[end - 1] + 1 && grid_.x_of(cells[end]) > 0)
        ++end;
      path += fmt::format("M{0} {1}h{2}v1h-{2}Z\n", grid_.x_of(cells[first]),
                          grid_.height - 1 - grid_.y_of(cells[first]), end - first);
    }
    fill(path, colour);
  }

  void label(Point at, const std::string& text, const char* anchor, double size = 13,
             const char* colour = "black") {
    svg_ += fmt::format(
        R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" font-size="{:.3g}" fill="{}">{}</text>)"
        "\n",
        at.x, at.y, anchor, size, colour, xml_escaped(text));
  }

  void ring(Point at, double radius, const char* colour, const std::string& tip) {
    svg_ += fmt::format(
        R"(<circle cx="{:.2f}" cy="{:.2f}" r="{:.2f}" fill="none" pointer-events="all" stroke="{}" )"
        R"(stroke-width="{:.2f}"><title>{}</title></circle>)"
        "\n",
        at.x, at.y, radius, colour, std::min(radius / 4, 2.0), tip);
  }

  void draw_cells() {
    fill(fmt::format("M0 0H{}V{}H0Z", grid_.width, grid_.height), wall_colour);
    fill(path_of(outline_of_cells(grid_)), "white");
    for (const NamedCells& area : plan_.areas) fill(area.cells, area_colour);
    if (!audit_.sealed.empty()) {
      const std::vector<std::uint8_t> reached = reaches(grid_, exit_cells(grid_));
      Cells sealed = floor_cells(grid_);
      std::erase_if(sealed, [&](CellIndex cell) { return reached[cell] != 0; });
      fill(sealed, sealed_colour);
    }
    for (const PlanExit& exit : grid_.exits) fill(exit.cells, exit_colour);
  }

  void draw_lines() {
    std::string lines;
    for (int x = 0; x <= grid_.width; ++x) lines += fmt::format("M{} 0V{}\n", x, grid_.height);
    for (int y = 0; y <= grid_.height; ++y) lines += fmt::format("M0 {}H{}\n", y, grid_.width);
    stroke(lines, "#b0b0b0", zoom_ < 4 ? 0.1 : 0.4);
    std::string thin;
    for (const ThinWall& wall : thin_walls(grid_)) {
      thin += fmt::format("M{} {}L{} {}\n", wall.from.x, grid_.height - wall.from.y, wall.to.x,
                          grid_.height - wall.to.y);
    }
    stroke(thin, thin_wall_colour, 2.5);
    const Drawing& drawing = *plan_.drawing;
    stroke(path_of(drawing.floor) + path_of(drawing.obstacles), "black", 1);
    for (const DrawnExit& exit : drawing.exits) stroke(path_of(exit.shape), "#00543d", 1.5);
  }

  void segment(Point from, Point to, double width, const char* colour, const std::string& tip) {
    svg_ +=
        fmt::format(R"(<path d="M{:.2f} {:.2f}L{:.2f} {:.2f}" stroke="{}" stroke-width="{:.2f}" )"
                    R"(stroke-linecap="round"><title>{}</title></path>)"
                    "\n",
                    from.x, from.y, to.x, to.y, colour, width, xml_escaped(tip));
  }

  /// Doors stand out against the wider gaps of open floor, and have a label where it fits.
  void draw_openings() {
    constexpr double widest_door = 3;
    constexpr std::size_t most_labels = 1000;
    const double width = std::min(zoom_ / 4, 3.0);
    const double size = std::min(0.7 * zoom_, 12.0);
    std::vector<std::pair<Point, std::string>> labels;
    for (const Opening& opening : audit_.openings) {
      const Point from = on_page({opening.from[0], opening.from[1]});
      const Point to = on_page({opening.to[0], opening.to[1]});
      const std::string figures =
          fmt::format("{:.2f} m, {:.3g}/s", opening.width, opening.capacity);
      const bool is_minor = opening.width > widest_door && opening.name.starts_with("passage ");
      segment(from, to,
              from == to ? 2.5 * width
              : is_minor ? width / 4
                         : width,
              opening_colour, opening.name + ": " + figures);
      const Point at = (from + to) * 0.5 + Point{0, size / 3};
      const auto collides = [&](const auto& other) {
        return std::abs(other.first.x - at.x) < 7 * size &&
               std::abs(other.first.y - at.y) < 1.2 * size;
      };
      if (!is_minor && labels.size() < most_labels &&
          std::none_of(labels.begin(), labels.end(), collides)) {
        labels.emplace_back(at, figures);
      }
    }
    svg_ += fmt::format("<g stroke=\"white\" stroke-width=\"{:.2f}\" paint-order=\"stroke\">\n",
                        size / 4);
    for (const auto& [at, figures] : labels) label(at, figures, "middle", size, opening_colour);
    svg_ += "</g>\n";
    if (!grid_.true_floor) return;
    for (const Narrows& gap : grid_.true_floor->cracks) {
      segment(on_page({gap.from[0], gap.from[1]}), on_page({gap.to[0], gap.to[1]}), width,
              closed_colour, fmt::format("{:.2f} m: nobody fits through", gap.width));
    }
  }

  /// On a large plan the rings are specks, and these show where to enlarge it.
  void draw_halos() {
    svg_ += fmt::format("<g opacity=\"0.25\" fill=\"{}\">\n", distorted_colour);
    for (const Passage& passage : audit_.passages) {
      if (!is_distorted(passage.requested, passage.effective)) continue;
      const Point at = on_page({passage.at[0], passage.at[1]});
      svg_ += fmt::format("<circle cx=\"{:.2f}\" cy=\"{:.2f}\" r=\"6\"/>\n", at.x, at.y);
    }
    svg_ += "</g>\n";
  }

  void draw_findings() {
    const double radius = std::min(0.7 * zoom_, 12.0);
    if (zoom_ < 4) draw_halos();
    for (const Passage& passage : audit_.passages) {
      const Point at = on_page({passage.at[0], passage.at[1]});
      const std::string tip =
          fmt::format("{:.2f} m drawn, {:.2f} m on the grid", passage.requested, passage.effective);
      if (passage.diagonal) ring(at, 1.4 * radius, diagonal_colour, tip);
      if (!is_distorted(passage.requested, passage.effective)) continue;
      ring(at, radius, passage.effective == 0 ? closed_colour : distorted_colour, tip);
      if (passage.effective == 0) ring(at, radius / 4, closed_colour, tip);
    }
    for (const std::array<double, 2>& at : audit_.lost_obstacles) {
      ring(on_page({at[0], at[1]}), radius / 2, "black", "too small to block anything");
    }
    for (const PlanExit& exit : grid_.exits) {
      const Point at = on_page(centre_of(grid_, exit.cells[exit.cells.size() / 2]));
      const bool eastern = at.x > margin_left + zoom_ * grid_.width / 2;
      const bool northern = at.y < (margin_top + bottom_) / 2;
      const double gap = zoom_ + 4;
      label(at + Point{eastern ? -gap : gap, northern ? gap + 10 : -gap}, exit.name,
            eastern ? "end" : "start", 14, "#00543d");
    }
  }

  /// In the study's units, at a round spacing.
  void draw_axes() {
    const double least = 95 / zoom_ * grid_.cell_size / plan_.unit;
    double spacing = 1e-6;
    for (int index = 0; spacing < least; ++index) spacing *= index % 3 == 1 ? 2.5 : 2;
    const double step = spacing * plan_.unit;
    const Point low{grid_.origin_x, grid_.origin_y};
    const Point high = low + Point{1.0 * grid_.width, 1.0 * grid_.height} * grid_.cell_size;
    for (auto tick = std::llround(std::ceil(low.x / step)); 1.0 * tick * step <= high.x; ++tick) {
      const Point at = on_page({1.0 * tick * step, low.y});
      svg_ += fmt::format("<path stroke=\"black\" d=\"M{:.1f} {:.1f}v5\"/>\n", at.x, at.y);
      label(at + Point{0, 19}, fmt::format("{:.10g}", 1.0 * tick * spacing), "middle");
    }
    for (auto tick = std::llround(std::ceil(low.y / step)); 1.0 * tick * step <= high.y; ++tick) {
      const Point at = on_page({low.x, 1.0 * tick * step});
      svg_ += fmt::format("<path stroke=\"black\" d=\"M{:.1f} {:.1f}h-5\"/>\n", at.x, at.y);
      label(at + Point{-8, 4}, fmt::format("{:.10g}", 1.0 * tick * spacing), "end");
    }
    label({margin_left + zoom_ * grid_.width / 2, bottom_ + 40},
          plan_.grid_units ? "x and y in cells" : "x and y in metres", "middle");
  }

  void draw_legend() {
    using Entry = std::array<const char*, 2>;
    Point at{margin_left, bottom_ + 68};
    const auto caption = [&](const char* text) {
      label(at + Point{22, 5}, text, "start");
      at.x += 195;
    };
    for (const Entry& entry :
         {Entry{wall_colour, "wall cell"}, Entry{exit_colour, "exit cell"},
          Entry{sealed_colour, "no route to an exit"}, Entry{area_colour, "named area"}}) {
      fill(fmt::format("M{} {:.1f}h16v16h-16Z", at.x, at.y - 8), entry[0]);
      caption(entry[1]);
    }
    fill(fmt::format("M{} {:.1f}h16v1h-16Z", at.x, at.y), "black");
    caption("the plan as drawn");
    at = {margin_left, at.y + 26};
    fill(fmt::format("M{} {:.1f}h16v3h-16Z", at.x, at.y - 1), thin_wall_colour);
    caption("thin wall between cells");
    ring(at + Point{8, 0}, 2, closed_colour, "");
    for (const Entry& entry :
         {Entry{closed_colour, "passage closed"}, Entry{distorted_colour, "width off by over 10%"},
          Entry{diagonal_colour, "narrow and slanted"}, Entry{"black", "obstacle lost"}}) {
      ring(at + Point{8, 0}, 7, entry[0], "");
      caption(entry[1]);
    }
    if (audit_.openings.empty()) return;
    at = {margin_left, at.y + 26};
    for (const Entry& entry :
         {Entry{closed_colour, "gap that nobody fits through"},
          Entry{opening_colour, "opening: its width, and the people that it passes each second"}}) {
      segment(at, at + Point{16, 0}, 3, entry[0], "");
      caption(entry[1]);
      at.x += 45;
    }
  }

  const Plan& plan_;
  const FloorPlan& grid_;
  const Audit& audit_;
  double zoom_;    ///< pixels of the page for one cell
  double bottom_;  ///< of the plan on the page
  std::string svg_;
};

}  // namespace
}  // namespace plans

std::string audit_svg(const Plan& plan, const Audit& audit) {
  return plans::Picture(plan, audit).draw("the plan");
}

std::string storeys_svg(const std::vector<StoreyAudit>& storeys) {
  if (storeys[0].name.empty()) return audit_svg(*storeys[0].plan, storeys[0].audit);
  std::string pictures;
  double height = 0;
  for (auto storey = storeys.rbegin(); storey != storeys.rend(); ++storey) {
    plans::Picture picture(*storey->plan, storey->audit);
    const double own_height = picture.page_height();
    pictures += fmt::format("<svg y=\"{}\" width=\"{}\" height=\"{}\">\n{}</svg>\n", height,
                            plans::page_width, own_height, std::move(picture).draw(storey->name));
    height += own_height;
  }
  return fmt::format("<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {} {}\">\n{}</svg>\n",
                     plans::page_width, height, pictures);
}

}  // namespace throng
