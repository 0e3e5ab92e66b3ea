// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The reader of each container. open_table() chooses among them.

#include "files/text_file.h"
#include "import/containers/arrays.h"
#include "import/table.h"

namespace gr::irs {

//! `bytes` are a whole .npy or .npz file.
Arrays read_numpy(std::string_view bytes, Unpacking& unpacking);
//! The frequencies in hertz, and each S-parameter.
Arrays read_touchstone(TextFile& file, int ports);
//! From a name that ends in .s2p or the like; 0 for .ts, and nothing for other names.
std::optional<int> touchstone_ports(const std::string& path);

//! The variables of a NumPy or MATLAB file, or those that "FILE:A,B" names.
Arrays open_arrays(const std::string& path);

//! Nothing if the file holds no JSON.
std::optional<Container> json_container(TextFile& file);

std::unique_ptr<Table> text_table(TextFile file);
std::unique_ptr<Table>
json_table(TextFile file, Container container, const Wanted& wanted);
std::unique_ptr<Table>
array_table(const std::string& name, Arrays arrays, const Wanted& wanted);
std::unique_ptr<Table> folder_table(const std::string& path, const Wanted& wanted);

//! "2 lines above the table ('Hall 2' ...)".
std::string
some(std::size_t count, const char* noun, const char* where, std::string_view first);

} // namespace gr::irs
