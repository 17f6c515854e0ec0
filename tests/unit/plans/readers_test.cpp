#include <bit>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "unit/plans/specs.h"

namespace throng::specs {
namespace {

std::string little_endian(std::uint64_t value, int size) {
  std::string bytes;
  for (int index = 0; index < size; ++index) bytes += static_cast<char>(value >> 8 * index);
  return bytes;
}

std::string reversed(const std::string& bytes) { return {bytes.rbegin(), bytes.rend()}; }

std::string npy(const std::string& type, const std::string& shape,
                const std::vector<double>& values, bool by_columns = false) {
  const std::string header = fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': {}, }}\n",
                                         type, by_columns ? "True" : "False", shape);
  std::string bytes =
      std::string("\x93NUMPY\x01\x00", 8) + little_endian(header.size(), 2) + header;
  for (const double value : values) {
    const std::string number =
        little_endian(type[1] != 'f'   ? static_cast<std::uint64_t>(std::llround(value))
                      : type[2] == '8' ? std::bit_cast<std::uint64_t>(value)
                                       : std::bit_cast<std::uint32_t>(static_cast<float>(value)),
                      type[2] - '0');
    bytes += type[0] == '>' ? reversed(number) : number;
  }
  return bytes;
}

std::string png_chunk(const std::string& type, const std::string& data) {
  std::uint32_t crc = 0xFFFFFFFF;
  for (const char byte : type + data) {
    crc ^= static_cast<unsigned char>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ ((crc & 1U) != 0 ? 0xEDB88320 : 0);
  }
  return reversed(little_endian(data.size(), 4)) + type + data + reversed(little_endian(~crc, 4));
}

/// Uncompressed, with a palette: `#` black, `.` white, `g` and `G` greens, `r` red, `+` dark grey,
/// and a space for transparent black.
std::string png(const std::vector<std::string>& rows) {
  std::string raw;
  for (const std::string& row : rows) {
    raw += '\0';
    for (const char code : row) raw += static_cast<char>(std::string(" #.gGr+").find(code));
  }
  std::uint32_t low = 1;
  std::uint32_t high = 0;
  for (const char byte : raw) {
    low = (low + static_cast<unsigned char>(byte)) % 65521;
    high = (high + low) % 65521;
  }
  std::string palette;
  for (const int colour : {0, 0, 0xFFFFFF, 0x00FF00, 0x00C800, 0xFF0000, 0x505050}) {
    palette += reversed(little_endian(colour, 3));
  }
  return "\x89PNG\r\n\x1A\n" +
         png_chunk("IHDR", reversed(little_endian(rows[0].size(), 4)) +
                               reversed(little_endian(rows.size(), 4)) + little_endian(0x0308, 5)) +
         png_chunk("PLTE", palette) + png_chunk("tRNS", {'\0'}) +
         png_chunk("IDAT", "\x78\x01\x01" + little_endian(raw.size(), 2) +
                               little_endian(~raw.size(), 2) + raw +
                               reversed(little_endian(high << 16 | low, 4))) +
         png_chunk("IEND", "");
}

constexpr const char* square = "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))";

TEST(TextMap, ReadsAsEditorsSaveIt) {
  for (const std::string& text :
       {std::string("#E#\n.p.\n"), std::string("\n  #_#\n  .p.  \n\n"),
        std::string("2 3\n#E#\n.p."), std::string("\xEF\xBB\xBF#E#\r\n.p.\r\n"),
        std::string("\xFF\xFE#\0E\0#\0\r\0.\0p\0.\0", 16)}) {
    const Plan plan = build_plan(from_file("map.txt", text));
    EXPECT_EQ(grid_text(*plan.grid), "#E#\n...\n");
    EXPECT_EQ(cells_in(plan, {{}, "people"}, "area"), Cells{1});
  }
}

TEST(TextMap, GroupsExitsInReadingOrder) {
  PlanSpec spec;
  spec.map = "#EE#E\nE...E\n.....\nE....";
  spec.exits.push_back({"exit_2"});
  const Plan plan = build_plan(spec);
  ASSERT_EQ(plan.grid->exits.size(), 3);
  EXPECT_EQ(plan.grid->exits[0].cells, (Cells{10, 16, 17}));
  EXPECT_EQ(plan.grid->exits[1].name, "exit_2");
  EXPECT_EQ(plan.grid->exits[1].cells, (Cells{14, 19}));
  spec.exits.push_back({"exit_4"});
  EXPECT_TRUE(is_refused(spec, "exits.exit_4"));
}

TEST(TextMap, NamesItsFaults) {
  EXPECT_TRUE(
      is_refused(from_file("m.txt", "###\n\n#x#"), "line 3 of m.txt has 'x' as its cell 2"));
  EXPECT_TRUE(is_refused(from_file("m.txt", "###\n#."), "line 2 of m.txt has 2 cells"));
  EXPECT_TRUE(is_refused(from_file("m.txt", "3 2\n..\n.."), "announces 3 rows of 2"));
  PlanSpec spec = from_file("m.txt", "..");
  spec.offset = {0.1, 0};
  EXPECT_TRUE(is_refused(spec, "plan.offset"));
  spec.scale = 1;
  EXPECT_TRUE(is_refused(spec, "plan.scale"));
}

TEST(MovingAi, ReadsItsHeaderAndTerrain) {
  const std::string header = "type octile\nheight 2\nwidth 4\nmap\n";
  EXPECT_EQ(picture(from_file("m.map", header + ".@TG\nS.WO\n")), ".##.\n..##\n");
  EXPECT_TRUE(is_refused(from_file("m.map", header + ".@TG\n"), "truncated"));
  EXPECT_TRUE(is_refused(from_file("m.map", "type octile\nheight 2\n"), "MovingAI header"));
}

TEST(NumPy, ReadsEveryTypeAndOrder) {
  for (const char* type : {"<f8", ">f8", "<f4", "<i4", ">i2", "<i8", "|u1"}) {
    const Plan plan = build_plan(from_file("m.npy", npy(type, "(2, 3)", {2, 3, 2, 4, 0, 0})));
    EXPECT_EQ(grid_text(*plan.grid), "#E#\n...\n");
    EXPECT_EQ(cells_in(plan, {{}, "inflow"}, "area"), Cells{0});
  }
  EXPECT_EQ(picture(from_file("m.npy", npy("<f8", "(2, 3)", {2, 4, 3, 0, 2, 0}, true))),
            "#E#\n...\n");
  EXPECT_TRUE(is_refused(from_file("m.npy", npy("<i4", "(1, 2)", {0, -1})), "code -1 at [0, 1]"));
  EXPECT_TRUE(is_refused(from_file("m.npy", npy("<i4", "(2,)", {0, 0})), "two dimensions"));
  EXPECT_TRUE(is_refused(from_file("m.npy", npy("<c8", "(1, 1)", {0})), "type <c8"));
  EXPECT_TRUE(is_refused(from_file("m.npy", npy("<f8", "(99999, 99999)", {})), "beyond the limit"));
}

TEST(Png, GuessesExitsAndSpawnAreas) {
  const Plan plan = build_plan(from_file("p.png", png({"#gg##", "+r. G", "#####"})));
  EXPECT_EQ(grid_text(*plan.grid), "#EE##\n#...E\n#####\n");
  EXPECT_EQ(plan.grid->exits.size(), 2);
  EXPECT_EQ(cells_in(plan, {{}, "spawn_1"}, "area"), Cells{6});
}

TEST(Png, FollowsAColourKey) {
  PlanSpec spec = from_file("p.png", png({"#gG##", "+r..."}));
  spec.colours = {{"exit_main", "#FF0000"}, {"stage", "#00f000"}, {"floor_2", "#505050"}};
  const Plan plan = build_plan(spec);
  EXPECT_EQ(grid_text(*plan.grid), "#..##\n.E...\n");
  EXPECT_EQ(plan.grid->exits[0].name, "exit_main");
  EXPECT_EQ(cells_in(plan, {{}, "stage"}, "area").size(), 2);
  spec.colours.push_back({"pool", "#0000ff"});
  EXPECT_TRUE(is_refused(spec, "plan.colours.pool: no pixel"));
  spec.colours.back().colour = "blue";
  EXPECT_TRUE(is_refused(spec, "is no colour"));
}

TEST(Png, LinesOfOnePixelStillCount) {
  for (int shift = 0; shift < 8; ++shift) {
    std::vector<std::string> rows(40, "g" + std::string(79, '.'));
    for (int y = 0; y < 40; ++y) rows[y][16 + shift + y] = '#';
    PlanSpec spec = from_file("p.png", png(rows));
    spec.scale = 0.05;
    const Plan plan = build_plan(spec);
    EXPECT_EQ(plan.grid->exits.at(0).cells.size(), 5);
    const std::vector<std::uint8_t> reached = reaches(*plan.grid, exit_cells(*plan.grid));
    EXPECT_EQ(reached[plan.grid->cell(3, 0)], 1);
    EXPECT_EQ(reached[plan.grid->cell(9, 4)], 0);
  }
}

TEST(Png, AThinExitStaysOnItsSideOfAThinWall) {
  for (int shift = 0; shift < 8; ++shift) {
    std::string row(40, '.');
    row.replace(16 + shift, 2, "#g");
    PlanSpec spec = from_file("p.png", png(std::vector<std::string>(16, row)));
    spec.scale = 0.05;
    const Plan plan = build_plan(spec);
    const std::vector<std::uint8_t> reached = reaches(*plan.grid, exit_cells(*plan.grid));
    EXPECT_EQ(reached[plan.grid->cell(0, 0)], 0);
    EXPECT_EQ(reached[plan.grid->cell(4, 0)], 1);
  }
}

TEST(Wkt, JoinsPolygonsThatTouchAndKeepsHoles) {
  const std::string west =
      "POLYGON ((0 0, 1.2 0, 1.2 1.2, 0 1.2, 0 0), (.4 .4, .8 .4, .8 .8, .4 .8, .4 .4))";
  const std::string east = "polygon z ((1.2 0 5, 2 0 5, 2 .4 5, 1.2 .4 5, 1.2 0 5))";
  for (const std::string& text : {"GEOMETRYCOLLECTION (" + west + ", " + east + ")",
                                  "\xEF\xBB\xBFSRID=25832;" + west + "\r\n" + east + "\r\n"}) {
    EXPECT_EQ(picture(from_file("a.wkt", text)), "...##\n.#.##\n.....\n");
  }
}

TEST(Wkt, AFarOriginChangesNothing) {
  const auto at = [](double x, double y) {
    return picture(from_file(
        "a.wkt", fmt::format("POLYGON (({0:.1f} {1:.1f}, {2:.1f} {1:.1f}, {2:.1f} {3:.1f}, "
                             "{0:.1f} {4:.1f}, {0:.1f} {1:.1f}))",
                             x, y, x + 3, y + 1, y + 4)));
  };
  for (int step = 0; step < 20; ++step)
    EXPECT_EQ(at(395131.7 + step / 10.0, 5268347.1 + step * 0.3), at(0, 0));
}

TEST(Wkt, TheNestedFormBringsExitsAndSpawnAreas) {
  const Plan plan = build_plan(from_file(
      "a.wkt",
      fmt::format(
          "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION ({}), GEOMETRYCOLLECTION (POLYGON "
          "((1.9 0, 3 0, 3 .8, 1.9 .8, 1.9 0))), GEOMETRYCOLLECTION (POLYGON ((0 0, .8 0, "
          ".8 .8, 0 .8, 0 0))), GEOMETRYCOLLECTION (POINT (1 1)), GEOMETRYCOLLECTION EMPTY)",
          square)));
  EXPECT_EQ(grid_text(*plan.grid), ".....\n.....\n.....\n....E\n....E\n");
  EXPECT_EQ(cells_in(plan, {{}, "spawn_1"}, "area").size(), 4);
  EXPECT_NE(plan.notes.at(0).find("waypoints (1) are not used"), std::string::npos);
}

TEST(Wkt, NamesItsFaults) {
  const auto refused = [](const std::string& text, const char* expected) {
    return is_refused(from_file("a.wkt", text), expected);
  };
  EXPECT_TRUE(refused("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", "Self-intersection"));
  EXPECT_TRUE(refused("POLYGON ((0 0, 2 0, 2 2, 0 2))", "closed"));
  EXPECT_TRUE(refused("POLYGON ((0 0, 2 0, 2 nan, 0 0))", "a.wkt cannot be read"));
  EXPECT_TRUE(refused("POLYGON EMPTY", "no walkable area"));
  EXPECT_TRUE(refused("LINESTRING (0 0, 1 1)", "lines or points"));
  EXPECT_TRUE(refused(std::string(square) + " and more", "cannot be read"));
  EXPECT_TRUE(refused("POLYGON ((0 0, 50000 0, 0 30000, 0 0))", "unit of length"));
  EXPECT_TRUE(refused("POLYGON ((7 51, 7.001 51, 7 51.001, 7 51))", "degrees"));
  EXPECT_TRUE(refused("GEOMETRYCOLLECTION " + std::string(100'000, '('), "nest deeper"));
}

TEST(Files, EveryTruncationIsRefused) {
  for (const PlanFile& whole : {file("a.wkt", square), file("a.png", png({"#g", ".."})),
                                file("a.npy", npy("<i4", "(1, 2)", {0, 3})),
                                file("a.map", "type octile\nheight 2\nwidth 2\nmap\n..\n.@")}) {
    EXPECT_NO_THROW(build_plan(from_file(whole.name, *whole.bytes)));
    for (std::size_t size = 0; size < whole.bytes->size(); ++size) {
      const bool nearly_whole = size + 3 > whole.bytes->size();
      ASSERT_TRUE(is_refused(from_file(whole.name, whole.bytes->substr(0, size)),
                             size == 0      ? "is empty"
                             : nearly_whole ? "truncated"
                                            : whole.name));
    }
  }
}

TEST(Files, AWrongKindIsNamed) {
  EXPECT_TRUE(is_refused(from_file("a.png", "\xFF\xD8\xFF\xE0"), "is a JPEG image"));
  EXPECT_TRUE(is_refused(from_file("a.dxf", "  0\r\nSECTION\r\n"), "throng import"));
  EXPECT_TRUE(is_refused(from_file("a.scenario", "{\"name\": 1}"), "throng import"));
  EXPECT_TRUE(is_refused(from_file("a.WKT", png({"."})), "is not WKT: it seems to be a PNG"));
  EXPECT_TRUE(is_refused(from_file("a", std::string("\x7F"
                                                    "ELF\0",
                                                    5)),
                         "binary file"));
}

TEST(FieldValues, CoverTheGridOrARoomsFloor) {
  const Plan plan = build_plan(with_door(room(2, 2), Wall::west, 1));
  for (const PlanFile& values : {file("f.csv", "2.5,3\n1,2\n"), file("f.csv", "2.5,3,\n,,\n1,2,\n"),
                                 file("f.csv",
                                      "\xEF\xBB\xBF"
                                      "2,5;3\r\n\r\n1;\"2\"\r\n"),
                                 file("f.txt", "# field\n 2.5e0  +3\n1 2"),
                                 file("f.npy", npy("<f4", "(2, 2)", {2.5, 3, 1, 2})),
                                 file("f.csv", ",,,\nnan,2.5,3,\n0,1,2,inf\n,,,")}) {
    const std::vector<double> read = read_field_values(values, *plan.grid, "field");
    EXPECT_EQ(read[plan.grid->cell(0, 1)], 0);
    EXPECT_EQ(read[plan.grid->cell(2, 1)], 2);
    EXPECT_EQ(read[plan.grid->cell(1, 2)], 2.5);
  }
  const auto refused = [&](const char* text, const char* expected) {
    return throws_with([&] { read_field_values(file("f.csv", text), *plan.grid, "field"); },
                       expected);
  };
  EXPECT_TRUE(refused("x,y\n1,2\n", "field: line 1 of f.csv holds \"x\""));
  EXPECT_TRUE(refused("1,2,3\n1,2,3\n", "has 2 rows of 3 values"));
  EXPECT_TRUE(refused("1,2\n1,2,3\n", "line 2 of f.csv has 3 values"));
}

TEST(RealPlans, KeepTheirAreaAndTheirThinWalls) {
  const char* shared = std::getenv("THRONG_SHARED_DIR");
  const auto folder = std::filesystem::path(shared != nullptr ? shared : "") / "data/plans/wkt";
  if (!std::filesystem::is_directory(folder)) GTEST_SKIP() << "THRONG_SHARED_DIR has no plans";
  struct Known {
    const char* name;
    double area;
    std::size_t thin_wall_edges;
    std::size_t exits;
  };
  for (const Known known :
       {Known{"BUW.wkt", 1378, 285, 0}, {"Geometrie_verwinkelt_v1.wkt", 38747, 15, 5}}) {
    std::ostringstream bytes;
    bytes << std::ifstream(folder / known.name).rdbuf();
    const Audit audit = audit_plan(build_plan(from_file(known.name, bytes.str())));
    EXPECT_NEAR(audit.requested_area, known.area, 0.5);
    EXPECT_NEAR(audit.effective_area / known.area, 1, 0.02);
    EXPECT_EQ(audit.thin_wall_edges, known.thin_wall_edges);
    EXPECT_EQ(audit.exits.size(), known.exits);
  }
}

}  // namespace
}  // namespace throng::specs
