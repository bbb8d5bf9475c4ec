// What is asked of a list again and again. A `key` is a member or a function of an entry.
#pragma once

#include <algorithm>
#include <functional>
#include <iterator>
#include <type_traits>
#include <vector>

namespace drivecheck {

/// The first entry that matches, or null.
auto first_that(auto& list, const auto& matches) -> decltype(&*std::begin(list)) {
  for (auto& entry : list) {
    if (std::invoke(matches, entry)) return &entry;
  }
  return nullptr;
}

template <typename Key = std::identity>
auto find_in(auto& list, const auto& wanted, Key key = {}) {
  return first_that(list, [&](const auto& entry) { return std::invoke(key, entry) == wanted; });
}

template <typename Key = std::identity>
bool contains(const auto& list, const auto& wanted, Key key = {}) {
  return std::ranges::find(list, wanted, key) != std::end(list);
}

template <typename Entry>
void add_once(std::vector<Entry>& list, std::type_identity_t<Entry> entry) {
  if (!contains(list, entry)) list.push_back(std::move(entry));
}

void append(auto& list, const auto& more) {
  list.insert(list.end(), std::begin(more), std::end(more));
}

/// The key of each entry.
auto mapped(auto&& list, const auto& key) {
  std::vector<std::decay_t<std::invoke_result_t<decltype(key), decltype(*std::begin(list))>>> keys;
  keys.reserve(std::size(list));
  for (auto& entry : list) keys.push_back(std::invoke(key, entry));
  return keys;
}

}  // namespace drivecheck
