#include <cmath>

#include "settings/tables.h"
#include "unit/values/messages.h"
#include "values/words.h"

namespace throng {
namespace {

TEST(Limits, EveryRangeAcceptsItsEndsAndNothingBeyond) {
  for (const TableSpec& table : setting_tables) {
    for (const SettingSpec& spec : table.settings) {
      if (spec.type != SettingType::number && spec.type != SettingType::whole) continue;
      const auto accepted = [&](double number) {
        return message_of([&] { check_value(spec, Value::of_number(number), "key"); }) ==
               "accepted";
      };
      EXPECT_EQ(accepted(spec.range.low), !spec.range.above_low) << spec.name;
      EXPECT_EQ(accepted(spec.range.high), !spec.range.below_high) << spec.name;
      EXPECT_FALSE(accepted(std::nextafter(spec.range.low, -INFINITY))) << spec.name;
      EXPECT_FALSE(accepted(std::nextafter(spec.range.high, INFINITY))) << spec.name;
      EXPECT_FALSE(accepted(NAN)) << spec.name;
    }
  }
}

// Otherwise the order of the lines would decide, and a stored study has them in another.
TEST(Rivals, NameEachOther) {
  for (const TableSpec& table : setting_tables) {
    for (const SettingSpec& spec : table.settings) {
      for (const std::string& name : split(spec.rivals, '|')) {
        const SettingSpec* rival = table.find(name);
        ASSERT_NE(rival, nullptr) << name;
        EXPECT_GE(index_in(rival->rivals, spec.name), 0) << name << " lacks " << spec.name;
      }
    }
  }
}

TEST(Presets, AreTheWordsOfTheirSetting) {
  const std::vector<std::string> words = split(Setting<Table::model>("preset").spec().words, '|');
  ASSERT_EQ(words.size(), presets().size());
  for (const std::string& word : words) EXPECT_LT(preset_index(word), presets().size()) << word;
}

}  // namespace
}  // namespace throng
