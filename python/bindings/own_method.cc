// SPDX-License-Identifier: GPL-3.0-or-later

// A Python object as an OwnMethod. C++ copies, calls and drops it on any thread.

#include "own_method.h"

#include "signals.h"

#include <gnuradio/irs/own_method.h>

#include <condition_variable>
#include <future>
#include <mutex>
#include <thread>

namespace gr::irs {
namespace {

//! Counts the threads of ours that are in the interpreter, or on their way in. Python
//! kills a thread that enters while it exits, so it waits for these and admits no more.
class Door
{
public:
    //! Never destroyed, since a thread may knock while the process ends.
    static Door& get()
    {
        static Door* const door = new Door;
        return *door;
    }

    bool enter()
    {
        const std::lock_guard lock(d_mutex);
        d_inside += d_closed ? 0 : 1;
        return !d_closed;
    }
    void leave()
    {
        const std::lock_guard lock(d_mutex);
        --d_inside;
        d_changed.notify_all();
    }
    void close()
    {
        std::unique_lock lock(d_mutex);
        d_closed = true;
        d_changed.wait(lock, [&] { return d_inside == 0; });
    }

private:
    std::mutex d_mutex;
    std::condition_variable d_changed;
    int d_inside = 0;
    bool d_closed = false;
};

bool on_python_thread() { return PyGILState_GetThisThreadState() != nullptr; }

//! Makes `call` with the interpreter's lock, on a thread that nobody needs to wait for.
//! Once Python exits it is not made, and the future is not valid.
std::future<void> start_call(std::function<void()> call)
{
    if (!Door::get().enter()) {
        return {};
    }
    std::packaged_task<void()> task([call = std::move(call)] {
        const py::gil_scoped_acquire interpreter;
        try {
            call();
        } catch (const py::error_already_set& error) {
            const std::string text = error.what();
            throw std::runtime_error(text.substr(0, text.find_last_not_of('\n') + 1));
        }
    });
    std::future<void> done = task.get_future();
    std::thread([task = std::move(task)]() mutable {
        task();
        Door::get().leave();
    }).detach();
    return done;
}

//! `call` must own all that it uses, since it may outlive this.
void call_python(Host host, std::function<void()> call)
{
    if (host == Host::call || on_python_thread()) {
        const py::gil_scoped_acquire interpreter;
        try {
            return call();
        } catch (const py::error_already_set& error) {
            throw Raised{ {}, error };
        }
    }
    // Python destroys a running flowgraph with its lock held, and waits for this thread.
    // So this one never takes that lock, and gives up if no other thread can get it.
    constexpr auto patience = std::chrono::seconds(10);
    std::future<void> done = start_call(std::move(call));
    if (!done.valid()) {
        throw std::runtime_error("Python is exiting");
    }
    while (done.wait_for(patience / 20) == std::future_status::timeout) {
        const std::future<void> knock = start_call([] {});
        if (knock.valid() && knock.wait_for(patience) == std::future_status::timeout) {
            throw std::runtime_error(
                "another thread has held Python's lock for 10 s; "
                "stop() and wait() for a flowgraph before it is deleted");
        }
    }
    done.get();
}

//! A Python object that any thread may copy and drop.
using Held = std::shared_ptr<py::object>;

Held hold(py::object given, Host host)
{
    return { new py::object(std::move(given)), [host](py::object* object) {
                if (Py_IsInitialized() == 0) {
                    object->release();
                    delete object;
                } else if (host == Host::call || on_python_thread()) {
                    const py::gil_scoped_acquire interpreter;
                    delete object;
                } else {
                    start_call([object] { delete object; });
                }
            } };
}

Numbers states_in(const py::object& returned)
{
    Numbers states = Numbers::from(returned);
    if (!states || returned.is_none()) {
        throw py::type_error(py::str("it returned {:.60}, expected state indices")
                                 .format(py::repr(returned)));
    }
    return states;
}

struct PythonMethod {
    Held object;
    Host host;
    int receivers;
    int bands;

    std::vector<Configuration> ask() const
    {
        const auto probes = std::make_shared<std::vector<Configuration>>();
        call_python(host, [object = object, probes] {
            if (const py::object returned = object->attr("ask")(); !returned.is_none()) {
                *probes = to_configurations(states_in(returned));
            }
        });
        return std::move(*probes);
    }

    void tell(const Configuration& configuration, const std::vector<double>& powers) const
    {
        call_python(host, [self = *this, configuration, powers] {
            const py::object power =
                powers.size() == 1
                    ? py::object(py::float_(powers[0]))
                    : py::array_t<double>({ self.receivers, self.bands }, powers.data());
            self.object->attr("tell")(to_array(configuration), power);
        });
    }

    Configuration best() const
    {
        const auto answer = std::make_shared<Configuration>();
        call_python(host, [object = object, answer] {
            const py::object returned = object->attr("best")();
            *answer = to_configuration(
                states_in(py::getattr(returned, "configuration", returned)));
        });
        return *answer;
    }
};

bool is_maker(const py::object& given)
{
    return py::isinstance<py::type>(given) ||
           (!py::hasattr(given, "ask") && py::isinstance<py::function>(given));
}

void check_is_method(const py::object& object)
{
    for (const char* const name : { "ask", "tell", "best" }) {
        if (!py::hasattr(object, name)) {
            throw py::type_error(py::str("{:.80} has no {}(); a method is a name, or has "
                                         "ask(), tell() and best()")
                                     .format(py::repr(object), name));
        }
    }
}

struct PythonMaker {
    Held given;
    Host host;

    OwnMethod operator()(const SearchSettings& settings) const
    {
        const auto made = std::make_shared<Held>();
        call_python(host, [self = *this, settings, made] {
            const py::object& source = *self.given;
            py::object object = is_maker(source)
                                    ? source(py::cast(settings))
                                    : py::module::import("copy").attr("deepcopy")(source);
            check_is_method(object);
            *made = hold(std::move(object), self.host);
        });
        return PythonMethod{ *made, host, settings.receivers, settings.bands };
    }
};

} // namespace

std::string add_method(const py::object& method, SearchSettings& settings, Host host)
{
    if (py::isinstance<py::str>(method)) {
        return method.cast<std::string>();
    }
    const bool named = py::isinstance<py::tuple>(method) && py::len(method) == 2;
    const py::object given = named ? method[py::int_(1)] : method;
    if (!is_maker(given)) {
        check_is_method(given);
    }
    // A functools.partial has the name of its function.
    const py::object titled =
        is_maker(given) ? py::getattr(given, "func", given) : py::type::of(given);
    std::string name = py::str(named ? method[py::int_(0)]
                                     : py::getattr(titled, "__name__", py::str("own")));
    settings.own_methods[name] = PythonMaker{ hold(given, host), host };
    return name;
}

py::dict own_methods_of(const SearchSettings& settings)
{
    py::dict methods;
    for (const auto& [name, make] : settings.own_methods) {
        if (const auto* const maker = make.target<PythonMaker>()) {
            methods[py::str(name)] = *maker->given;
        }
    }
    return methods;
}

void bind_own_method(py::module& /*module*/)
{
    py::register_local_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (Raised& raised) {
            raised.error.restore();
        }
    });
    py::module::import("atexit").attr("register")(py::cpp_function(
        [] { Door::get().close(); }, py::call_guard<py::gil_scoped_release>()));
}

} // namespace gr::irs
