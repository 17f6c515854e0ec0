#pragma once

#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "results/variables.h"

// A short list of structs, stored as one variable for each member. A function
// `columns(visit)` describes the table to both directions, by calling for each member
//   visit({name, units, long_name}, [](auto& row) -> auto& { return row.member; });
// or the same with a pointer to the member.
namespace throng {

template <class Row, class Columns>
void write_table(Variables& variables, const VariableLabel& dimension, const std::vector<Row>& rows,
                 const Columns& columns) {
  variables.add_dimension(dimension, rows.size());
  columns([&](const VariableLabel& label, auto member) {
    std::vector<std::decay_t<std::invoke_result_t<decltype(member), const Row&>>> values;
    values.reserve(rows.size());
    for (const Row& row : rows) values.push_back(std::invoke(member, row));
    variables.add_list(label, dimension.name, values);
  });
}

template <class Row, class Columns>
std::vector<Row> read_table(const hdf5::Group& group, const std::string& dimension,
                            const Columns& columns) {
  std::vector<Row> rows(group.dataset(dimension).shape().at(0));
  columns([&](const VariableLabel& label, auto member) {
    using Value = std::decay_t<std::invoke_result_t<decltype(member), Row&>>;
    const auto values = group.dataset(label.name).template read_rows<Value>(0, rows.size(), 1);
    for (std::size_t row = 0; row < rows.size(); ++row)
      std::invoke(member, rows[row]) = values.at(row);
  });
  return rows;
}

}  // namespace throng
