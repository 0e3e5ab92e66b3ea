// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "arrays.h"

#include <functional>

namespace gr::irs {

//! True for the lists that Python gets as arrays.
template <typename Field>
constexpr bool is_numeric =
    std::is_same_v<Field, Configuration> || std::is_same_v<Field, std::vector<double>> ||
    std::is_same_v<Field, std::vector<std::complex<double>>>;

template <typename Row>
constexpr bool is_numeric<std::vector<std::vector<Row>>> = is_numeric<std::vector<Row>>;

/*!
 * Binds a plain struct so that it pickles and copies. Use it in place of py::class_.
 *
 * Each field that def_readonly() or def_readwrite() binds is stored under its name, and
 * a list of numbers is an array. Any other property is taken to follow from those, unless
 * restore() says how to put it back.
 */
template <typename T>
class Value : public py::class_<T>
{
public:
    using Base = py::class_<T>;
    using Restore = std::function<void(T&, py::handle)>;

    Value(py::handle scope, const char* name, const char* doc) : Base(scope, name, doc)
    {
        Base::def(py::pickle(&state_of, &from_state));
        // Pickle's oldest protocols cannot make a pybind11 object by themselves.
        Base::def("__reduce__", [](const py::object& self) {
            return py::make_tuple(py::module::import("copyreg").attr("__newobj__"),
                                  py::make_tuple(py::type::of(self)),
                                  state_of(self));
        });
    }

    template <typename Field>
    Value& def_readonly(const char* name, Field T::*field, const char* doc)
    {
        if constexpr (is_numeric<Field>) {
            Base::def_property_readonly(
                name, [field](const T& value) { return to_array(value.*field); }, doc);
        } else {
            Base::def_readonly(name, field, doc);
        }
        return restore(name, field);
    }

    template <typename Field>
    Value& def_readwrite(const char* name, Field T::*field, const char* doc)
    {
        Base::def_readwrite(name, field, doc);
        return restore(name, field);
    }

    //! Stores the property `name` as well, and puts it back into that field.
    template <typename Field>
    Value& restore(const char* name, Field T::*field)
    {
        return restore(name, [field](T& value, py::handle stored) {
            value.*field = stored.cast<Field>();
        });
    }

    Value& restore(const char* name, Restore how)
    {
        stored_fields()[name] = std::move(how);
        return *this;
    }

    // These only keep a chain of calls in this class.
    template <typename... Args>
    Value& def(Args&&... args)
    {
        Base::def(std::forward<Args>(args)...);
        return *this;
    }
    template <typename... Args>
    Value& def_property(Args&&... args)
    {
        Base::def_property(std::forward<Args>(args)...);
        return *this;
    }
    template <typename... Args>
    Value& def_property_readonly(Args&&... args)
    {
        Base::def_property_readonly(std::forward<Args>(args)...);
        return *this;
    }

private:
    static std::map<std::string, Restore>& stored_fields()
    {
        static std::map<std::string, Restore> fields;
        return fields;
    }

    static py::dict state_of(const py::object& self)
    {
        py::dict state;
        for (const auto& [name, how] : stored_fields()) {
            state[name.c_str()] = self.attr(name.c_str());
        }
        return state;
    }

    //! A field that an earlier release did not store keeps its default.
    static T from_state(const py::dict& state)
    {
        T value = {};
        for (const auto& [name, stored] : state) {
            const auto field = stored_fields().find(py::str(name));
            if (field == stored_fields().end()) {
                throw py::value_error(
                    py::str("the pickle has the unknown field '{}'; update gr-irs")
                        .format(name));
            }
            field->second(value, stored);
        }
        return value;
    }
};

} // namespace gr::irs
