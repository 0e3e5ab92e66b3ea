// SPDX-License-Identifier: GPL-3.0-or-later

#include "search/tallying.h"

namespace gr::irs {

//! The majority vote of Xu et al., arXiv:2407.12648: `csm` for each power, and then each
//! element takes the state that most of them chose. With one power it is `csm`.
std::unique_ptr<Method> make_mv_csm(const Task& task)
{
    MethodEntry entry = find_method("csm");
    entry.name = "mv-csm";
    return make_tallying(entry, task, Pooling::vote);
}

} // namespace gr::irs
