#include "fuzz/readers.hpp"
#include "support/helpers.hpp"

TEST_CASE("seeds are read, and what fuzzing once broke is refused cleanly") {
  for (const auto& file : std::filesystem::directory_iterator(LITTORAL_SOURCE "/tests/fuzz/corpus")) {
    INFO(file.path());
    const int readers = read_every_way(testing::read_bytes(file.path()));
    CHECK((file.path().filename().string().starts_with("seed") ? readers >= 2 : readers <= 1));
  }
}
