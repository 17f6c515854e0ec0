#include "unit/values/messages.h"
#include "values/value.h"
#include "values/words.h"

namespace throng {
namespace {

TEST(Toml, TextReadsBackAsTheSameValue) {
  for (const char* text : {"0.1", "9007199254740993", "true", R"("a \"b\"\n\u0001")",
                           "[1, [2.5, \"x\"]]", "{ \"b c\" = 1, a = [] }"}) {
    EXPECT_EQ(toml_text(parse_toml_value(text, 0)), text);
  }
}

TEST(Toml, AHashFollowsTheContentAlone) {
  const auto hash = [](const char* text) { return hash_of(parse_toml_value(text, 0)); };
  EXPECT_EQ(hash("{ a = 1, b = 2 }"), hash("{b=2.0,a=1e0}"));
  EXPECT_NE(hash("{ a = 1, b = 2 }"), hash("{ a = 2, b = 1 }"));
  EXPECT_NE(hash("[1, 2]"), hash("[2, 1]"));
}

TEST(Words, OnlyALikelySlipIsSuggested) {
  EXPECT_EQ(nearest_word("frictoin", {"fraction", "friction"}), "friction");
  EXPECT_EQ(nearest_word("speed", {"fraction", "friction"}), "");
}

}  // namespace
}  // namespace throng
