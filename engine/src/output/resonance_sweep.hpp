// What the runner needs to share out and resume a sweep of resonances. It is not part of the public interface.
#pragma once

#include "littoral/resonances.hpp"

namespace littoral {

/// Its searches have places, from 0. The record of one has its poles without their modes, as bytes for this very build.
class LITTORAL_API ResonanceSweep {
 public:
  /// If there is a folder, finished searches are kept there. Throws InputError.
  ResonanceSweep(const Solver& solver, const std::optional<std::filesystem::path>& folder);

  [[nodiscard]] std::size_t size() const;
  /// Hands over each record as it is done: in any order and on any thread, but one at a time.
  void search(std::span<const std::size_t> places, const std::function<void(std::size_t, std::string)>& take);
  [[nodiscard]] std::optional<std::string> saved(std::size_t place) const;
  void save(std::size_t place, const std::string& record) const;
  /// Given every record. Only the modes that write_resonances draws may be used, and only if there is a folder.
  [[nodiscard]] Resonances collect(const std::map<std::size_t, std::string>& records);
  /// Removes what was saved.
  void discard() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

}  // namespace littoral
