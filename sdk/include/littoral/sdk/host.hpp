#pragma once

#include <memory>
#include <stdexcept>

#include "littoral/sdk/arguments.hpp"

namespace littoral::sdk {

/// Ability of the Arguments that a constructor gets: it makes the components of other plugins, to build on.
class Host : public Arguments {
 public:
  static constexpr std::string_view id = "littoral.host/1";

  /// The first entry of that kind and name other than the asker's own, made with its defaults. It may be kept.
  [[nodiscard]] virtual std::shared_ptr<const Component> create(Kind kind, std::string_view name) const = 0;
};

/// Ability of the same Arguments: they give files that are not text.
class BinaryFiles : public Host {
 public:
  static constexpr std::string_view id = "littoral.binary-files/1";

  [[nodiscard]] virtual std::string_view bytes(std::string_view name) const = 0;
};

/// The contents of a parameter of the type `file`, as they are stored. They last as long as the arguments.
inline std::string_view file_bytes(const Arguments& arguments, std::string_view name) {
  if (arguments.word(BinaryFiles::id) != "true") throw std::logic_error("its arguments give files only as text");
  return static_cast<const BinaryFiles&>(arguments).bytes(name);
}

/// Such as borrow<Kernel>(arguments, "helmholtz").
template <class Interface>
std::shared_ptr<const Interface> borrow(const Arguments& arguments, std::string_view name) {
  if (arguments.word(Host::id) != "true") throw std::logic_error("its arguments cannot make other components");
  return std::static_pointer_cast<const Interface>(static_cast<const Host&>(arguments).create(Interface::kind, name));
}

}  // namespace littoral::sdk
